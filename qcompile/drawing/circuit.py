"""The picture of a circuit: Stim draws the gates, and we fold them into rows and say what each wire is for."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence

import stim

from qcompile.drawing import svg
from qcompile.drawing.columns import Columns, Symbol
from qcompile.drawing.svg import Panel
from qcompile.experiments.states import MAGIC, is_rotated
from qcompile.ir.decoder import Decoder
from qcompile.ir.encoder import Encoder
from qcompile.ir.program import Program
from qcompile.ir.result import Result

Ends = Mapping[int, tuple[str, str]]
"""The words and their colour at one end of each wire."""

_CELL = 64  # Stim's pitch: wire i lies at y = 64 (i + 1), and the gates of column j at x = 64 j + 96.
_SCALE = 0.45
_FONT = 26
_COLUMNS_IN_A_ROW = 28
_HEAD, _SHADE = 44, "#eef4fb"  # The room for the count of a repeat, and its background.
_ZERO = ("|0⟩", svg.MUTED)


def is_readable(program: Program, most_cells: int = 2500) -> bool:
    """Whether the circuit's wires times its columns stay within a page or two."""
    return len(program.circuit) <= most_cells and len(program.qubits) * len(Columns(program).symbols) <= most_cells


def draw_circuit(result: Result, encoder: Encoder) -> Panel:
    """The circuit of an encoder, or of a result made from one, with the role of each wire."""
    program = result.program()
    return draw_program(program, *_wire_ends(result, encoder, program))


def draw_program(program: Program, starts: Ends | None = None, ends: Ends | None = None) -> Panel:
    """Any program in plain Clifford gates. A dashed line is a barrier, and a repeat is shaded and drawn once.

    Args:
        starts, ends: The words at the ends of the wires. By default |0> where a wire starts so, and none.
    """
    columns, starts = Columns(program), dict.fromkeys(program.zero_wires, _ZERO) if starts is None else starts
    names, total = {qubit: program.device.label(qubit)[:10] for qubit in program.qubits}, len(columns.symbols)
    # A tall circuit takes longer rows, so that the picture stays about square.
    longest = max(_COLUMNS_IN_A_ROW, math.isqrt(total * len(names)))
    count = max(1, math.ceil(total / longest))
    length = math.ceil(total / count)
    margin = 24 + max((svg.text_width(words, _FONT) for words, _ in starts.values()), default=0)
    rows = [
        _row(
            columns,
            range(i * length, min(total, (i + 1) * length)),
            names,
            starts if i == 0 else {},
            ends if ends and i == count - 1 else {},
            margin,
        )
        for i in range(count)
    ]
    return svg.above(rows, _CELL).scaled(_SCALE)


def _wire_ends(result: Result, encoder: Encoder, program: Program) -> tuple[Ends, Ends]:
    zeros = dict.fromkeys(program.qubits, _ZERO)
    data = {qubit: (f"in {index}", svg.INPUT) for index, qubit in enumerate(encoder.inputs)}
    gauge = dict.fromkeys(encoder.gauge_inputs, ("gauge", svg.GAUGE))
    encoded = zeros | {qubit: (f"code {index}", svg.CODE) for index, qubit in enumerate(encoder.outputs)}
    flags = {qubit: (f"flag {index}", svg.FLAG) for index, qubit in enumerate(encoder.flags)}
    if isinstance(result, Encoder):
        return zeros | data | gauge, encoded | flags
    if isinstance(result, Decoder):
        out = {qubit: (f"out {index}", svg.INPUT) for index, qubit in enumerate(encoder.inputs)}
        return encoded, dict.fromkeys(encoder.zero_wires, ("check", svg.MUTED)) | out | gauge
    bits = {qubit: (f"bit {index}", svg.INK) for index, qubit in enumerate(program.measured)}
    flag_bits = {
        qubit: (f"{bits[qubit][0]}, {words}", svg.FLAG) for qubit, (words, _) in flags.items() if qubit in bits
    }
    inputs = zip(encoder.inputs, program.prepare, strict=True)
    rotated = {qubit: ("|T⟩" if state == MAGIC else state, svg.INPUT) for qubit, state in inputs if is_rotated(state)}
    return zeros | rotated, (encoded if bits.keys() <= flags.keys() else {}) | bits | flag_bits


def _row(columns: Columns, shown: range, names: Mapping[int, str], starts: Ends, ends: Ends, margin: float) -> Panel:
    name_width = max(svg.text_width(name, _FONT) for name in names.values())
    left = name_width + margin + 12
    right = left + _CELL * len(shown) + 24
    height, head = _CELL * len(names), _HEAD * bool(columns.repeats)
    shapes = list(_marks(columns, shown, left + 12, height))
    for index, (qubit, name) in enumerate(names.items()):
        y = _CELL * (index + 0.5)
        shapes += [svg.text((name_width, y), name, _FONT, anchor="end"), svg.line((left, y), (right, y), "#7c8797", 2)]
        for labels, x, anchor in ((starts, left - 12, "end"), (ends, right + 12, "start")):
            if qubit in labels:
                words, colour = labels[qubit]
                shapes.append(svg.text((x, y), words, _FONT, colour, anchor=anchor, bold=colour != svg.MUTED))
    gates = Panel(0, 0, _stim_gates(columns.symbols[shown.start : shown.stop])).at(left + 12 - _CELL, -_CELL / 2)
    shapes.append(f'<g stroke-width="2">{gates}</g>')
    end_width = max((16 + 1.12 * svg.text_width(words, _FONT) for words, _ in ends.values()), default=0)
    return Panel(right + end_width, head + height, Panel(0, 0, "".join(shapes)).at(0, head))


def _marks(columns: Columns, shown: range, left: float, height: float) -> Iterator[str]:
    """What lies behind the gates of a row: the shade and the count of each repeat, and the barriers."""

    def x(column: int) -> float:
        return left + _CELL * (column - shown.start)

    counts: dict[int, list[str]] = {}
    for span, count in reversed(columns.repeats):  # An outer repeat ends after those inside it.
        if (first := max(span.start, shown.start)) < (stop := min(span.stop, shown.stop)):
            yield svg.box((x(first) + 2, -_HEAD), x(stop) - x(first) - 4, _HEAD + height, _SHADE, svg.MUTED)
            counts.setdefault(first, []).append(f"repeat {count}" if first == span.start else "continued")
    for first, words in counts.items():
        yield svg.text((x(first) + 12, -_HEAD / 2), ", ".join(words), _FONT, svg.CODE, anchor="start", bold=True)
    for column in sorted(columns.barriers.intersection(shown[1:])):
        yield svg.line((x(column), 0), (x(column), height), svg.MUTED, 2, dashed=True)


def _stim_gates(columns: Sequence[Sequence[Symbol]]) -> str:
    """Stim's drawing without its wires, which bear its own qubit numbers, or its names for measurements."""
    lines = ["\n".join(f"{name} {' '.join(map(str, wires))}" for name, wires in column) for column in columns]
    circuit = stim.Circuit("\nTICK\n".join(lines))
    drawing = str(circuit.diagram("timeline-svg"))
    gates = drawing.partition("</g>")[2].removesuffix("</svg>")
    return re.sub(r"<text[^>]*>rec\[\d+\]</text>", "", gates)
