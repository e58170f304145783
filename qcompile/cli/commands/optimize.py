"""qcompile optimize"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from qcompile._support.files import STANDARD_STREAM
from qcompile.cli import code_input
from qcompile.cli import compile_options as shared
from qcompile.cli.output import CliffordOption, FormatOption, OutputOption, VerboseOption, check_output, emit
from qcompile.cli.progress import show_progress
from qcompile.io.devices.loading import load_device
from qcompile.pipeline.from_circuit import optimize_circuit

_WIRES, _PINS = "Your circuit's wires", "Pins on the device"


def command(
    circuit: Annotated[
        str, Argument(metavar="CIRCUIT", help="A Clifford circuit: Stim, OpenQASM, or any format that is exported.")
    ],
    inputs: Annotated[
        str | None,
        Option(
            metavar="W,...", help="The wires that take the data, or none. Found from the code.", rich_help_panel=_WIRES
        ),
    ] = None,
    gauge_inputs: Annotated[
        str | None, Option(metavar="W,...", help="Wires that may start in any state.", rich_help_panel=_WIRES)
    ] = None,
    outputs: Annotated[
        str | None,
        Option(metavar="W,...", help="The wire of each code qubit; by default all, in order.", rich_help_panel=_WIRES),
    ] = None,
    code: Annotated[
        str | None, Option("--code", metavar="CODE", help="The code that it must encode; else stated or inferred.")
    ] = None,
    blocks: Annotated[int, Option("--blocks", metavar="N", help="It encodes so many copies of --code.")] = 1,
    state: Annotated[
        str | None,
        Option(
            metavar="STATES",
            help="The logical state that it prepares: 0 1 + - i -i, with a dot for an input; bell, ghz, or XX,ZZ.",
        ),
    ] = None,
    fault_tolerant: Annotated[
        str | None, Option(metavar="T|max", help="The order of fault tolerance that it has, and that is kept.")
    ] = None,
    device: shared.DeviceOption = "all-to-all",
    avoid: shared.AvoidOption = None,
    pin_inputs: Annotated[
        str | None, Option(metavar="Q,...", help="The device qubit that takes each input.", rich_help_panel=_PINS)
    ] = None,
    pin_outputs: Annotated[
        str | None,
        Option(metavar="Q,...", help="The device qubit on which each code qubit ends.", rich_help_panel=_PINS),
    ] = None,
    format: FormatOption = None,
    output: OutputOption = None,
    clifford: CliffordOption = False,
    verbose: VerboseOption = False,
    code_format: code_input.FromOption = None,
    gauge_group: code_input.GaugeGroupOption = False,
    hx: code_input.HxOption = None,
    hz: code_input.HzOption = None,
    lx: code_input.LxOption = None,
    lz: code_input.LzOption = None,
    mapper: shared.MapperOption = "auto",
    passes: shared.PassesOption = "default",
    logicals: shared.LogicalsOption = "keep",
    objective: shared.ObjectiveOption = "gates",
    effort: shared.EffortOption = "normal",
    time_limit: shared.TimeLimitOption = None,
    seed: shared.SeedOption = 0,
    jobs: shared.JobsOption = None,
    scheduler: shared.SchedulerOption = None,
) -> None:
    """Shorten your own encoding circuit, and fit it to a device."""
    describes_code = gauge_group or any(option is not None for option in (code, code_format, hx, hz, lx, lz))
    loaded = code_input.read_code(code, code_format, gauge_group, hx, hz, lx, lz) if describes_code else None
    chip = load_device(device).without(avoid)
    check_output(format, output, chip, native=not clifford, sources=(circuit, code, device, hx, hz, lx, lz))
    with shared.open_scheduler(scheduler) as executor, show_progress() as progress:
        encoder = optimize_circuit(
            circuit if circuit == STANDARD_STREAM else Path(circuit),
            inputs=shared.parse_qubits("--inputs", inputs),
            code=loaded,
            device=chip,
            gauge_inputs=shared.parse_qubits("--gauge-inputs", gauge_inputs),
            outputs=shared.parse_qubits("--outputs", outputs),
            blocks=blocks,
            state=state,
            fault_tolerant=fault_tolerant,
            pin_inputs=shared.parse_qubits("--pin-inputs", pin_inputs, chip),
            pin_outputs=shared.parse_qubits("--pin-outputs", pin_outputs, chip),
            mapper=mapper,
            passes=passes,
            logicals=logicals,
            objective=objective,
            effort=effort,
            time_limit=time_limit,
            seed=seed,
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    emit(encoder, format, output, native=not clifford, verbose=verbose)
