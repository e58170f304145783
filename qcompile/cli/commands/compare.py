"""qcompile compare"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Annotated, Any, get_args

from typer import Argument, Exit, Option

from qcompile._support.control import Control
from qcompile.cli import code_input
from qcompile.cli import compile_options as shared
from qcompile.cli.output import STANDARD_OUTPUT, check_destination, write_content
from qcompile.cli.progress import show_progress
from qcompile.cli.terminal import console, notice, table
from qcompile.codes.blocks import in_blocks
from qcompile.comparison import compile_cells, compile_memories
from qcompile.comparison.formats import Format, format_of, needs_simulation, render
from qcompile.comparison.plan import DEFAULT_DEVICES, DEFAULT_SHOTS, plan_cells, refuse_rows_of_one_code
from qcompile.comparison.rows import Row
from qcompile.comparison.table import table_lines
from qcompile.errors import InputError
from qcompile.options import Gauge, Mapper, Method, Options

_AXES, _OUTPUT = "What to compare (each may be repeated)", "Output"


def _describe(choices: object, default: str) -> str:
    return f"One of {', '.join(get_args(choices))}. By default {default}."


CodesArgument = Annotated[
    list[str] | None,
    Argument(metavar="CODE...", help="Catalog names, files, or lists such as XXXX,ZZZZ.", show_default=False),
]
DevicesOption = Annotated[
    list[str] | None,
    Option(
        "--device",
        "-d",
        metavar="DEVICE",
        help=f"A chip's name, a file or a topology. By default {', '.join(DEFAULT_DEVICES)}.",
        rich_help_panel=_AXES,
    ),
]
MethodsOption = Annotated[
    list[str] | None,
    Option(
        "--method",
        metavar="METHOD",
        help=_describe(Method, "all, or auto with --fault-tolerant"),
        rich_help_panel=_AXES,
    ),
]
MappersOption = Annotated[
    list[str] | None,
    Option(
        "--mapper",
        metavar="MAPPER",
        help=_describe(Mapper, "auto") + " A plug-in may be named too.",
        rich_help_panel=_AXES,
    ),
]
GaugesOption = Annotated[
    list[str] | None, Option("--gauge", metavar="GAUGE", help=_describe(Gauge, "zero"), rich_help_panel=_AXES)
]
StatesOption = Annotated[
    list[str] | None,
    Option("--state", metavar="STATES", help="A fixed logical state, as for compile.", rich_help_panel=_AXES),
]
OrdersOption = Annotated[
    list[str] | None,
    Option(
        "--fault-tolerant",
        metavar="T|max",
        help="An order of fault tolerance of the --state, 0 meaning plain. On a calibrated chip, each is simulated.",
        rich_help_panel=_AXES,
    ),
]
ShotsOption = Annotated[
    int, Option("--shots", metavar="N", help="The most shots in each simulation.", rich_help_panel=_OUTPUT)
]
FormatOption = Annotated[
    Format | None, Option("--format", "-f", help="In place of the table for the terminal.", rich_help_panel=_OUTPUT)
]
OutputOption = Annotated[
    str | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write to this file: .csv, .json, .md, .html, or a figure in .svg, .png or .pdf.",
        rich_help_panel=_OUTPUT,
    ),
]
ResultsOption = Annotated[
    str | None,
    Option(
        "--results",
        metavar="DIR",
        help="Save each finished cell here, and reuse those already saved.",
        rich_help_panel=_OUTPUT,
    ),
]
MemoryOption = Annotated[
    bool, Option("--memory", help="Compare memories, by distance, error per round and lifetime, in place of encoders.")
]
ResetOption = Annotated[bool, Option("--reset", help="With --memory: reset each qubit after its measurement.")]


def command(
    codes: CodesArgument = None,
    devices: DevicesOption = None,
    avoid: shared.AvoidOption = None,
    memory: MemoryOption = False,
    reset: ResetOption = False,
    methods: MethodsOption = None,
    mappers: MappersOption = None,
    gauges: GaugesOption = None,
    states: StatesOption = None,
    orders: OrdersOption = None,
    format: FormatOption = None,
    output: OutputOption = None,
    results: ResultsOption = None,
    shots: ShotsOption = DEFAULT_SHOTS,
    code_format: code_input.FromOption = None,
    gauge_group: code_input.GaugeGroupOption = False,
    hx: code_input.HxOption = None,
    hz: code_input.HzOption = None,
    lx: code_input.LxOption = None,
    lz: code_input.LzOption = None,
    blocks: shared.BlocksOption = 1,
    passes: shared.PassesOption = "default",
    gauge_fix: shared.GaugeFixOption = "auto",
    logicals: shared.LogicalsOption = "keep",
    outputs: shared.OutputsOption = None,
    inputs: shared.InputsOption = None,
    objective: shared.ObjectiveOption = "gates",
    effort: shared.EffortOption = "normal",
    time_limit: shared.TimeLimitOption = None,
    seed: shared.SeedOption = 0,
    jobs: shared.JobsOption = None,
    scheduler: shared.SchedulerOption = None,
) -> None:
    """Compare codes, devices, methods, mappers and orders of fault tolerance by gates and noise; or memories."""
    codes, to_file = codes or [], output not in (None, STANDARD_OUTPUT)
    if format is None and output is not None and to_file:
        format = format_of(output)
    check_destination(output, [*codes, *(devices or ()), hx, hz, lx, lz])
    refuse_rows_of_one_code(codes)
    has_matrices = hx is not None or hz is not None
    if (lx, lz) != (None, None) and not has_matrices and len(codes) > 1:
        raise InputError("--lx and --lz belong to one code. Name one, or put each code's logicals in its file.")
    own_x, own_z = (None, None) if has_matrices else (lx, lz)
    loaded = [code_input.read_code(code, code_format, gauge_group, lx=own_x, lz=own_z) for code in codes]
    if has_matrices:
        loaded.append(code_input.read_code(None, code_format, gauge_group, hx, hz, lx, lz))
    loaded = [in_blocks(code, blocks) for code in loaded]
    if not loaded:
        raise InputError("name at least one code, as in: qcompile compare steane five-qubit")
    options = {
        "passes": passes,
        "gauge_fix": gauge_fix,
        "logicals": logicals,
        "outputs": shared.parse_qubits("--outputs", outputs),
        "inputs": shared.parse_qubits("--inputs", inputs),
        "objective": objective,
        "effort": effort,
        "time_limit": time_limit,
        "seed": seed,
        "reset": reset,
    }
    defaults = Options().to_dict() | {"reset": False}
    options = {name: value for name, value in options.items() if value != defaults[name]}
    chips, rows = devices or DEFAULT_DEVICES, list[Any]()
    if not memory:
        axes = methods or None, mappers or "auto", gauges or "zero"
        cells = plan_cells(loaded, chips, *axes, options, orders or None, avoid=avoid, states=states or None)
        simulate = needs_simulation(format, cells) or bool(orders)
    with shared.open_scheduler(scheduler) as executor, show_progress() as progress:
        control = Control(jobs=jobs, executor=executor, progress=progress)
        if memory:
            given = {"method": methods, "mapper": mappers, "gauge": gauges, "state": states, "fault_tolerant": orders}
            unused = {name: values or None for name, values in given.items()}
            rows = compile_memories(loaded, chips, avoid, options, unused, results, control, shots)
        else:
            rows = compile_cells(cells, results, control, shots=shots, simulate=simulate)
    _present(rows, format, output, results, memory=memory)


def _present(
    rows: Sequence[Any], format: Format | None, output: str | None, results: str | None, *, memory: bool
) -> None:
    from qcompile.comparison.memory_formats import render_memories

    outcomes, to_file = rows if memory else [row.outcome for row in rows], output not in (None, STANDARD_OUTPUT)
    if reused := sum(outcome.reused for outcome in outcomes):
        notice(f"Reused {reused} of {len(rows)} cells from {results}.")
    if format is None or to_file:
        (_print_memories if memory else _print_table)(rows, beside_file=to_file)
    if format is not None:
        write_content((render_memories if memory else render)(rows, format), output)
    if to_file:
        notice(f"Wrote {output} ({format}).")
    if failed := [outcome for outcome in outcomes if outcome.status == "failed"]:
        notice(f"{len(failed)} cell(s) failed. The first: {failed[0].reason}")
        raise Exit(1)


def _print_memories(rows: Sequence[Any], *, beside_file: bool) -> None:
    from qcompile.comparison.memory_formats import memory_remarks, memory_table

    screen = console(stderr=beside_file)
    screen.print(table(*memory_table(rows)), "")
    screen.print(*memory_remarks(rows), sep="\n", soft_wrap=True)


def _print_table(rows: Sequence[Row], *, beside_file: bool) -> None:
    screen = console(stderr=beside_file)
    is_terminal = (sys.stderr if beside_file else sys.stdout).isatty()
    for line in table_lines(rows, screen.width if is_terminal else None):
        screen.print(line, soft_wrap=True)
