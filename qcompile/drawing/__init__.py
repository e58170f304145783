"""Pictures of a result: its place on the chip, and its circuit. `charts/` has the figures of what was measured."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple, cast, get_args

from qcompile._support.files import check_path, check_writable, write_atomically
from qcompile.drawing import svg
from qcompile.drawing.circuit import draw_circuit, draw_program, is_readable
from qcompile.drawing.plotting import require_matplotlib
from qcompile.drawing.roles import Roles, cycle_roles, encoder_roles, placed_roles
from qcompile.errors import InputError
from qcompile.experiments.analysis import Analysis, BatchAnalysis
from qcompile.experiments.bare import BareMemory
from qcompile.experiments.batch import Batch
from qcompile.experiments.memory import Memory
from qcompile.io.results import AnyResult, encoder_of
from qcompile.ir.placed import PlacedCircuit
from qcompile.ir.program import Program
from qcompile.ir.result import Result

Part = Literal["both", "chip", "circuit"]

PICTURE_SUFFIXES = (".svg", ".png", ".pdf")
_LONGEST_NAME = 40


def draw(
    result: Result | Analysis | BatchAnalysis,
    path: str | os.PathLike[str] | None = None,
    *,
    part: Part = "both",
    predicted: Analysis | BatchAnalysis | None = None,
) -> str:
    """Return a picture of any result as SVG text. Of a memory it shows one cycle, and of a batch the first result.

    Args:
        result: What to draw. It is verified first. What `analyze` or `simulate` returned gives a figure of it.
        path: Also write the picture here, as SVG, PNG or PDF according to the name's ending.
        part: The `chip`, the `circuit`, or `both`, which leaves out a circuit that is too large to read.
        predicted: For an analysis, what `simulate` gives for the same experiment, to be drawn beside it.
    """
    if isinstance(result, Analysis | BatchAnalysis):
        if part != "both":
            raise InputError("the figure of an analysis has no parts. Leave out part.")
        return draw_analysis(result, path, predicted)
    if predicted is not None:
        raise InputError("predicted goes beside an analysis. Give what `analyze` returned as the first argument.")
    if not isinstance(result, AnyResult):
        raise InputError(f"cannot draw {result!r:.60}. Give the result of compile_encoder or load_result.")
    if part not in get_args(Part):
        raise InputError(f"part cannot be {part!r}. Choose among {', '.join(get_args(Part))}.")
    suffix = None if path is None else check_picture_path(path)
    result.verify()
    picture = _compose(_subject(result.first if isinstance(result, Batch) else result), part)
    if path is not None:
        write_atomically(path, _converted(picture, suffix))
    return picture


def draw_analysis(
    found: Analysis | BatchAnalysis, path: str | os.PathLike[str] | None, predicted: object = None, title: str = ""
) -> str:
    """`draw`, for an analysis."""
    from qcompile.drawing.charts.analysis import analysis_chart
    from qcompile.drawing.charts.canvas import render

    format = "svg" if path is None else check_picture_path(path)[1:]
    chart = analysis_chart(found, predicted, title)
    picture = render(chart, "svg")
    if path is not None:
        write_atomically(path, picture if format == "svg" else render(chart, format))
    return picture.decode()


def repr_svg(result: Result) -> str:
    """The picture that Jupyter shows for a result."""
    return draw(result)


def check_picture_path(path: str | os.PathLike[str]) -> str:
    """The name's ending, once it is known to be that of a picture and the file can be written."""
    check_path(path)
    if (suffix := Path(path).suffix.lower()) not in PICTURE_SUFFIXES:
        name = os.fspath(path)
        raise InputError(f"a picture is written as SVG, PNG or PDF: end the name {name!r} in .svg, .png or .pdf.")
    check_writable(path)
    return suffix


def shorten(name: str) -> str:
    """A user's name for something, cut to fit a title."""
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _converted(picture: str, suffix: str | None) -> str | bytes:
    if suffix == ".png":
        from qcompile.drawing.raster import to_png

        return to_png(picture)
    if suffix == ".pdf":
        require_matplotlib()
        from qcompile.drawing.pdf import to_pdf

        return to_pdf(picture)
    return picture


class _Subject(NamedTuple):
    """What differs between the kinds of result. `circuit` draws `program`, and `size` tells it in words."""

    name: str
    counts: str
    roles: Roles
    program: Program
    circuit: Callable[[], svg.Panel]
    size: str


def _subject(result: Result) -> _Subject:
    if isinstance(result, BareMemory):
        return _subject(result.experiment)
    if isinstance(result, PlacedCircuit):
        return _of_placed(result)
    if isinstance(result, Memory):
        return _of_memory(result)
    encoder, program = encoder_of(cast("AnyResult", result)), result.program()
    circuit = program.circuit
    counts = (
        f"{type(result).__name__}: {circuit.two_qubit_gates} two-qubit gates, "
        f"two-qubit depth {circuit.two_qubit_depth}, {len(program.qubits)} qubits"
    )
    if result is encoder and encoder.fault_tolerance:
        flags = len(encoder.flags)
        counts += f", {flags} flag{'s' * (flags != 1)}, fault tolerant to order {encoder.fault_tolerance.order}"
    name, roles = f"{shorten(encoder.code.name)} {encoder.code.label}", encoder_roles(encoder, circuit)
    return _Subject(name, counts, roles, program, lambda: draw_circuit(result, encoder), f"{len(circuit)} gates")


def _of_memory(memory: Memory) -> _Subject:
    cycle = memory.cycle_program()
    roles = cycle_roles(cycle, memory.outputs)
    gates = f"{roles.uses.total()} two-qubit gates"
    counts = (
        f"Memory of distance {memory.distance}. One cycle: {memory.rounds_per_cycle} round(s), {gates}, "
        f"{len(cycle.qubits)} qubits"
    )
    ends = dict.fromkeys(cycle.qubits, ("spare", svg.FLAG))
    ends |= {qubit: (f"code {index}", svg.CODE) for index, qubit in enumerate(memory.outputs)}
    name = f"{shorten(memory.code.name)} {memory.code.label}"
    return _Subject(name, counts, roles, cycle, lambda: draw_program(cycle, ends, ends), gates)


def _of_placed(placed: PlacedCircuit) -> _Subject:
    program, roles = placed.program(), placed_roles(placed)
    gates = f"{roles.uses.total():,} two-qubit gates"
    counts = f"Placed circuit: {gates}, {len(program.qubits)} qubits, {len(program.measured):,} measurements"
    starts = {
        qubit: (f"your {own}", svg.FLAG if qubit in roles.squares else svg.CODE)
        for own, qubit in placed.placement.items()
    }
    name = shorten(placed.name) or "Circuit"
    return _Subject(name, counts, roles, program, lambda: draw_program(program, starts), gates)


def _compose(subject: _Subject, part: Part) -> str:
    from qcompile.drawing.chip import draw_roles

    title = f"{subject.name} on {shorten(subject.roles.device.name)}".lstrip()
    panels = [svg.above([svg.caption(title, 18, svg.INK, bold=True), svg.caption(subject.counts)], 2)]
    if part != "circuit":
        panels.append(draw_roles(subject.roles))
    if part == "circuit" or (part == "both" and is_readable(subject.program)):
        panels.append(subject.circuit())
    elif part == "both":
        panels.append(svg.caption(f"The circuit has {subject.size}. To see it, draw the part 'circuit' alone."))
    return svg.above(panels, 16).document(title)
