"""Where each gate stands in the picture of a circuit."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from qcompile.ir.body import Barrier, Measure, Repeat, Step, Wait
from qcompile.ir.circuit import Circuit
from qcompile.ir.program import Program
from qcompile.ir.scheduling import moments


class Symbol(NamedTuple):
    """A gate, `M` or `R`, on wires counted from the top."""

    name: str
    qubits: tuple[int, ...]


class Columns:
    """The program from left to right, with the body of each repeat once.

    Two-qubit gates stand in the layers in which they run. A layer takes several columns where its gates would cross.

    Attributes:
        barriers: The columns that follow a barrier.
        repeats: The columns of each repeat, and its count.
    """

    def __init__(self, program: Program) -> None:
        self.symbols: list[list[Symbol]] = []
        self.barriers: set[int] = set()
        self.repeats: list[tuple[range, int]] = []
        self._program = program
        self._wire = {qubit: index for index, qubit in enumerate(program.qubits)}
        self._add(program.body)

    def _add(self, body: Iterable[Step]) -> None:
        layer: list[Symbol] = []
        for step in body:
            if isinstance(step, Circuit):
                layer += (Symbol(*gate) for gate in step.relabelled(self._wire))
                continue
            if isinstance(step, Barrier | Repeat) or not self._program.has_rounds:
                self._pack(layer)
                layer = []
            if isinstance(step, Barrier):
                self.barriers.add(len(self.symbols))
            elif isinstance(step, Repeat):
                first = len(self.symbols)
                self._add(step.body)
                self.repeats.append((range(first, len(self.symbols)), step.count))
            else:
                name = "M" if isinstance(step, Measure) else "I" if isinstance(step, Wait) else "R"
                layer += (Symbol(name, (self._wire[qubit],)) for qubit in step.qubits)
        self._pack(layer)

    def _pack(self, symbols: list[Symbol]) -> None:
        """Put these in new columns, each as far left as its layer and the wires that it spans allow."""
        columns: list[list[Symbol]] = []
        covered: list[int] = []
        free_from, layer_from = [0] * len(self._wire), 0
        for moment in moments(symbols, lambda symbol: len(symbol.qubits) - 1, latest=not self._program.has_rounds):
            is_layer, earliest = len(moment[0].qubits) == 2, layer_from
            for symbol in moment:
                span = (2 << max(symbol.qubits)) - (1 << min(symbol.qubits))
                column = max(earliest * is_layer, *(free_from[wire] for wire in symbol.qubits))
                while column < len(columns) and covered[column] & span:
                    column += 1
                if column == len(columns):
                    columns.append([])
                    covered.append(0)
                columns[column].append(symbol)
                covered[column] |= span
                layer_from = max(layer_from, (column + 1) * is_layer)
                for wire in symbol.qubits:
                    free_from[wire] = column + 1
        self.symbols += columns
