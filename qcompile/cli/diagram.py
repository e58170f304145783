"""A small circuit as text, by Stim's drawer."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile.experiments.states import MAGIC, is_rotated
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.program import Program

_MOST_QUBITS, _MOST_GATES, _MOST_LINES = 20, 150, 70


def draw_small_circuit(program: Program, width: int) -> list[str]:
    """The lines of a diagram, folded to the width; none if it would be too large to read."""
    if len(program.qubits) > _MOST_QUBITS or not 0 < len(program.circuit) <= _MOST_GATES:
        return []
    row_of = {qubit: row for row, qubit in enumerate(program.qubits)}
    idle = Circuit(Gate("I", (qubit,)) for qubit in program.qubits if qubit not in program.circuit.qubits)
    circuit = _in_layers(idle + program.circuit).relabelled(row_of)
    drawn = str(circuit.to_stim().diagram("timeline-text")).splitlines()
    margin = drawn[0].index(":") + 2
    inputs = zip(program.roles.get("inputs", ()), program.prepare, strict=False)
    rotated = {qubit: f" in {'T' if state == MAGIC else 'its state'}" for qubit, state in inputs if is_rotated(state)}
    names = [""] * len(drawn)
    names[::2] = (f"{qubit}{rotated.get(qubit, '')}: " for qubit in program.qubits)
    indent = max(map(len, names))
    wires = [line[margin:].ljust(len(drawn[0]) - margin) for line in drawn]
    lines = []
    for start, stop in _folds(wires, width - indent):
        lines += [
            "",
            *((name.rjust(indent) + wire[start:stop]).rstrip() for name, wire in zip(names, wires, strict=True)),
        ]
    return lines[1:] if len(lines) <= _MOST_LINES else []


def _in_layers(circuit: Circuit) -> Circuit:
    """Stim starts a new column at each clash, so it draws less wide when gates come as early as they can."""
    busy_until: dict[int, int] = {}

    def next_layer(gate: Gate) -> int:
        layer = 1 + max(busy_until.get(qubit, 0) for qubit in gate.qubits)
        busy_until.update(dict.fromkeys(gate.qubits, layer))
        return layer

    layers = [next_layer(gate) for gate in circuit]
    return Circuit(gate for _, gate in sorted(zip(layers, circuit, strict=True), key=lambda item: item[0]))


def _folds(wires: list[str], width: int) -> Iterator[tuple[int, int]]:
    """Ranges of columns that fit the width where they can, cut between gates."""
    gaps = [column for column, letters in enumerate(zip(*wires, strict=True)) if set(letters) <= set("- ")]
    start = previous = 0
    for gap in gaps:
        if gap - start >= width and previous > start:
            yield start, previous + 1
            start = previous
        previous = gap
    yield start, previous + 1
