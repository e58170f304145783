"""Signed Pauli rows that gates conjugate, and the two steps that shrink a row to one qubit."""

from __future__ import annotations

from collections.abc import Container, Sequence

import numpy as np

from qcompile.algebra.gf2 import transpose
from qcompile.algebra.pauli import Pauli
from qcompile.ir.circuit import Gate
from qcompile.ir.local_clifford import conjugate, gate_with_images

_TURNS = {"X": {"Z": "H", "Y": "S_DAG"}, "Z": {"X": "H", "Y": "SQRT_X"}}


class Table:
    """Rows kept by column, so that a gate costs a few integer operations. Bit i of each mask is row i.

    Attributes:
        gates: Those applied so far.
    """

    def __init__(self, rows: Sequence[Pauli], num_qubits: int) -> None:
        self.xs = transpose([row.x for row in rows], num_qubits)
        self.zs = transpose([row.z for row in rows], num_qubits)
        self.signs = sum(row.negative << index for index, row in enumerate(rows))
        self.gates: list[Gate] = []
        self._height = len(rows)
        self._letters, self._changed = np.zeros((num_qubits, (len(rows) + 7) // 8), np.uint8), set(range(num_qubits))

    def rows(self) -> list[Pauli]:
        halves = zip(transpose(self.xs, self._height), transpose(self.zs, self._height), strict=True)
        return [Pauli(len(self.xs), x, z, self.is_negative(index)) for index, (x, z) in enumerate(halves)]

    def is_negative(self, row: int) -> bool:
        return bool(self.signs >> row & 1)

    def letter(self, row: int, qubit: int) -> str:
        return "IXZY"[(self.xs[qubit] >> row & 1) + 2 * (self.zs[qubit] >> row & 1)]

    def support(self, row: int, among: Container[int]) -> list[int]:
        """In ascending order. It is read from a copy of the columns as bytes, in which a row is quick to find."""
        for qubit in self._changed:
            column = (self.xs[qubit] | self.zs[qubit]).to_bytes(self._letters.shape[1], "little")
            self._letters[qubit] = np.frombuffer(column, np.uint8)
        self._changed.clear()
        return [
            qubit for qubit in (self._letters[:, row >> 3] & 1 << (row & 7)).nonzero()[0].tolist() if qubit in among
        ]

    def apply(self, gate: Gate) -> None:
        """Conjugate every row by a CX or a one-qubit gate."""
        xs, zs = self.xs, self.zs
        self.gates.append(gate)
        self._changed.update(gate.qubits)
        if gate.name == "CX":
            control, target = gate.qubits
            self.signs ^= xs[control] & zs[target] & ~(xs[target] ^ zs[control])
            xs[target] ^= xs[control]
            zs[control] ^= zs[target]
            return
        (qubit,) = gate.qubits
        x, z = xs[qubit], zs[qubit]
        xs[qubit] = zs[qubit] = 0
        for before, rows in (("+X", x & ~z), ("+Y", x & z), ("+Z", z & ~x)):
            after = conjugate(gate.name, before)
            self.signs ^= rows * (after[0] == "-")
            xs[qubit] |= rows * (after[1] != "Z")
            zs[qubit] |= rows * (after[1] != "X")

    def turn(self, row: int, qubits: Sequence[int], letter: str) -> None:
        """Make the row X, or Z, on each of these qubits with one-qubit gates."""
        for qubit in qubits:
            if name := _TURNS[letter].get(self.letter(row, qubit)):
                self.apply(Gate(name, (qubit,)))

    def fan_out(self, pivot: int, qubits: Sequence[int]) -> None:
        """Take X on the pivot and these qubits to X on the pivot alone."""
        for qubit in qubits:
            if qubit != pivot:
                self.apply(Gate("CX", (pivot, qubit)))

    def best_pivot(self, qubits: Sequence[int]) -> int:
        """The qubit whose fan-out spreads the fewest other rows, and then shortens the most."""
        return min(qubits, key=lambda qubit: (self.xs[qubit].bit_count(), -self.zs[qubit].bit_count()))

    def isolate_pairs(self, count: int, wires: Sequence[int]) -> tuple[int, ...]:
        """Take rows i and `count` + i, a hyperbolic pair on these wires, to X and Z on a wire each. Return those."""
        free, found = set(wires), []
        for index in range(count):
            found.append(self._isolate_pair(index, count + index, free))
            free.remove(found[-1])
        return tuple(found)

    def _isolate_pair(self, x_row: int, z_row: int, wires: Container[int]) -> int:
        support = self.support(x_row, wires)
        if len(support) > 1 or self.support(z_row, wires) != support:
            self.turn(x_row, support, "X")
        clashing = [qubit for qubit in support if self.letter(z_row, qubit) not in ("I", self.letter(x_row, qubit))]
        pivot = self.best_pivot(clashing)
        self.fan_out(pivot, support)

        rest = [qubit for qubit in self.support(z_row, wires) if qubit != pivot]
        self.turn(z_row, rest, "Z")
        for qubit in rest:
            self.apply(Gate("CX", (qubit, pivot)))
        name = gate_with_images(*("+-"[self.is_negative(row)] + self.letter(row, pivot) for row in (x_row, z_row)))
        if name != "I":
            self.apply(Gate(name, (pivot,)).inverse())
        return pivot
