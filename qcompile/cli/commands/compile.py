"""qcompile compile"""

from __future__ import annotations

from qcompile.cli import code_input
from qcompile.cli import compile_options as shared
from qcompile.cli.output import (
    CliffordOption,
    DecoupleOption,
    FormatOption,
    NoMeasurementsOption,
    OutputOption,
    VerboseOption,
    check_output,
    emit,
)
from qcompile.cli.progress import show_progress
from qcompile.cli.variants import BaselineOption, DecodeOption, MeasureOption, PrepareOption, Variant
from qcompile.codes.blocks import in_blocks
from qcompile.codes.css_basis import css_basis
from qcompile.codes.fixing import parse_state
from qcompile.io.devices.loading import load_device
from qcompile.pipeline.from_code import compile_encoder


def command(
    code: code_input.CodeArgument = None,
    device: shared.DeviceOption = "all-to-all",
    avoid: shared.AvoidOption = None,
    format: FormatOption = None,
    output: OutputOption = None,
    clifford: CliffordOption = False,
    decouple: DecoupleOption = None,
    no_measurements: NoMeasurementsOption = False,
    verbose: VerboseOption = False,
    decode: DecodeOption = False,
    prepare: PrepareOption = None,
    measure: MeasureOption = None,
    baseline: BaselineOption = None,
    method: shared.MethodOption = "auto",
    mapper: shared.MapperOption = "auto",
    passes: shared.PassesOption = "default",
    gauge: shared.GaugeOption = "zero",
    gauge_fix: shared.GaugeFixOption = "auto",
    logicals: shared.LogicalsOption = "keep",
    blocks: shared.BlocksOption = 1,
    state: shared.StateOption = None,
    fault_tolerant: shared.FaultTolerantOption = None,
    css_gates: shared.CssGatesOption = False,
    outputs: shared.OutputsOption = None,
    inputs: shared.InputsOption = None,
    objective: shared.ObjectiveOption = "gates",
    effort: shared.EffortOption = "normal",
    time_limit: shared.TimeLimitOption = None,
    seed: shared.SeedOption = 0,
    jobs: shared.JobsOption = None,
    scheduler: shared.SchedulerOption = None,
    code_format: code_input.FromOption = None,
    gauge_group: code_input.GaugeGroupOption = False,
    hx: code_input.HxOption = None,
    hz: code_input.HzOption = None,
    lx: code_input.LxOption = None,
    lz: code_input.LzOption = None,
) -> None:
    """Compile a verified encoder of a code for a device."""
    variant, chip = Variant(decode, prepare, measure, baseline), load_device(device).without(avoid)
    check_output(
        format,
        output,
        chip,
        native=not clifford,
        decouple=decouple,
        measurements=not no_measurements,
        sources=(code, device, hx, hz, lx, lz),
        batch=variant.is_batch,
        any_angle=not variant.is_clifford,
    )
    given = code_input.read_code(code, code_format, gauge_group, hx, hz, lx, lz)
    # With a free basis the search may mix X and Z in a logical operator, which no transversal measurement reads.
    is_free = not given.logicals_given and logicals != "free"
    code_used = in_blocks((variant.is_experiment and is_free and css_basis(given)) or given, blocks)
    variant.check(
        code_used, parse_state(state, code_used.k, code_used.blocks), flagged=fault_tolerant not in (None, "0")
    )
    with shared.open_scheduler(scheduler) as executor, show_progress() as progress:
        encoder = compile_encoder(
            code_used,
            chip,
            method=method,
            mapper=mapper,
            passes=passes,
            gauge=gauge,
            gauge_fix=gauge_fix,
            logicals=logicals,
            state=state,
            fault_tolerant=fault_tolerant,
            css_gates=css_gates,
            objective=objective,
            effort=effort,
            time_limit=time_limit,
            seed=seed,
            outputs=shared.parse_qubits("--outputs", outputs, chip),
            inputs=shared.parse_qubits("--inputs", inputs, chip),
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    emit(
        variant.of(encoder),
        format,
        output,
        native=not clifford,
        decouple=decouple,
        measurements=not no_measurements,
        given=given if blocks == 1 else None,
        verbose=verbose,
    )
