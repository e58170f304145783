"""qcompile compile"""

from __future__ import annotations

from qcompile.cli import compile_options as shared
from qcompile.cli.output import CliffordOption, FormatOption, OutputOption, check_output, emit
from qcompile.cli.progress import show_progress
from qcompile.codes.loading import load_code
from qcompile.hardware.loading import load_device
from qcompile.pipeline import compile_encoder


def command(
    code: str,
    device: shared.DeviceOption = "all-to-all",
    format: FormatOption = None,
    output: OutputOption = None,
    clifford: CliffordOption = False,
    method: shared.MethodOption = "auto",
    mapper: shared.MapperOption = "auto",
    passes: shared.PassesOption = "default",
    gauge: shared.GaugeOption = "zero",
    gauge_fix: shared.GaugeFixOption = "auto",
    logicals: shared.LogicalsOption = "keep",
    state: shared.StateOption = None,
    outputs: shared.OutputsOption = None,
    inputs: shared.InputsOption = None,
    objective: shared.ObjectiveOption = "gates",
    effort: shared.EffortOption = "normal",
    time_limit: shared.TimeLimitOption = None,
    seed: shared.SeedOption = 0,
    jobs: shared.JobsOption = None,
    scheduler: shared.SchedulerOption = None,
) -> None:
    """Compile a verified encoder of a code for a device."""
    loaded, chip = load_code(code), load_device(device)
    check_output(format, output, chip, sources=(code, device))
    with shared.open_scheduler(scheduler) as executor, show_progress() as progress:
        encoder = compile_encoder(
            loaded,
            chip,
            method=method,
            mapper=mapper,
            passes=passes,
            gauge=gauge,
            gauge_fix=gauge_fix,
            logicals=logicals,
            state=state,
            objective=objective,
            effort=effort,
            time_limit=time_limit,
            seed=seed,
            outputs=shared.parse_qubits("--outputs", outputs),
            inputs=shared.parse_qubits("--inputs", inputs),
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    emit(encoder, format, output, native=not clifford)
