"""qcompile memory"""

from __future__ import annotations

from typing import Annotated

from typer import Option

from qcompile.cli import code_input
from qcompile.cli import compile_options as shared
from qcompile.cli.output import CliffordOption, DecoupleOption, FormatOption, OutputOption, check_output, emit
from qcompile.cli.progress import show_progress
from qcompile.cli.variants import Variant, parse_rounds
from qcompile.codes.blocks import in_blocks
from qcompile.experiments.bare import check_can_wait
from qcompile.experiments.memory.settings import DEFAULT_ROUNDS
from qcompile.experiments.settings import MeasureOrBatch
from qcompile.experiments.sweep import BOTH, check_plan, is_sweep
from qcompile.experiments.tomography import TOMOGRAPHY
from qcompile.io.devices.loading import load_device
from qcompile.pipeline.memory import compile_memory

_EXPERIMENT, _CYCLE = "Experiment", "Cycle"


def _option(flag: str, metavar: str | None, help: str, panel: str = _EXPERIMENT) -> object:
    return Option(flag, metavar=metavar, help=help, rich_help_panel=panel)


def command(
    code: code_input.CodeArgument = None,
    device: shared.DeviceOption = "all-to-all",
    avoid: shared.AvoidOption = None,
    format: FormatOption = None,
    output: OutputOption = None,
    clifford: CliffordOption = False,
    decouple: DecoupleOption = None,
    rounds: Annotated[
        str, _option("--rounds", "N,...", "Layers of measurement. A cycle has two. Several numbers make a batch.")
    ] = str(DEFAULT_ROUNDS),
    prepare: Annotated[
        str,
        _option(
            "--prepare",
            "STATES",
            "For each logical qubit, or all: 0 1 + - i -i, T or bloch:THETA:PHI. both runs 0 and +.",
        ),
    ] = "0",
    measure: Annotated[
        MeasureOrBatch | None,
        _option("--measure", None, "The logical basis to read, or tomography; by default that of the state."),
    ] = None,
    baseline: Annotated[
        bool, _option("--baseline", None, "Add the same experiment on the best bare qubit, waiting equally long.")
    ] = False,
    postselect: Annotated[
        int, _option("--postselect", "N", "Discard the shots in which the first N rounds see anything.")
    ] = 0,
    fault_tolerant: Annotated[
        str | None, _option("--fault-tolerant", "T|max", "Start from a flagged preparation of this order.")
    ] = None,
    distance: Annotated[
        int | None, _option("--distance", "D", "Aim at this distance, not the code's, and fail short of it.", _CYCLE)
    ] = None,
    reset: Annotated[bool, _option("--reset", None, "Reset each qubit after its measurement.", _CYCLE)] = False,
    outputs: Annotated[
        str | None, _option("--outputs", "Q,...", "The device qubit of each code qubit between two cycles.", _CYCLE)
    ] = None,
    blocks: Annotated[int, _option("--blocks", "N", "So many copies of the code, block after block.", _CYCLE)] = 1,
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
    """Compile rounds of error correction that keep a logical state alive on a device."""
    chip = load_device(device).without(avoid)
    numbers, sources = parse_rounds(rounds), (code, device, hx, hz, lx, lz)
    variant = Variant(prepare=prepare, measure=measure, baseline=baseline)
    check_plan(numbers, prepare, measure, flagged=fault_tolerant not in (None, "0"))
    if baseline:
        check_can_wait(chip)
    check_output(
        format,
        output,
        chip,
        native=not clifford,
        decouple=decouple,
        sources=sources,
        mid_circuit=numbers[-1] > 1,
        reset=reset,
        batch=variant.is_batch or is_sweep(numbers, prepare),
        waits=baseline,
        any_angle=not variant.is_clifford,
    )
    given = in_blocks(code_input.read_code(code, code_format, gauge_group, hx, hz, lx, lz), blocks)
    with shared.open_scheduler(scheduler) as executor, show_progress() as progress:
        memory = compile_memory(
            given,
            chip,
            rounds=numbers[0],
            prepare="0" if prepare == BOTH else prepare,
            measure=None if measure == TOMOGRAPHY else measure,
            postselect=postselect,
            distance=distance,
            reset=reset,
            fault_tolerant=fault_tolerant,
            effort=effort,
            time_limit=time_limit,
            seed=seed,
            outputs=shared.parse_qubits("--outputs", outputs, chip),
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    emit(
        variant.of(memory, rounds),
        format,
        output,
        native=not clifford,
        decouple=decouple,
        given=given,
    )
