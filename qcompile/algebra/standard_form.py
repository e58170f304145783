"""The standard form of a stabilizer matrix (Cleve and Gottesman), with signs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from qcompile.algebra.gf2 import set_bits, to_matrix
from qcompile.algebra.pauli import Pauli


@dataclass(frozen=True)
class StandardForm:
    """Generators of a stabilizer whose matrix, with its columns in the order of `permutation`, is

        [ I  A1  A2 | B  0  C ]    primary generators
        [ 0  0   0  | D  I  E ]    secondary generators

    The operators keep the code's own qubit order, and their signs.

    Attributes:
        primary_qubits: For each primary generator, the qubit on which it alone has an X or a Y.
        secondary_qubits: For each secondary generator, the qubit on which it alone has a Z or a Y.
        input_qubits: The rest: one for each pair of encoded operators.
    """

    primary: tuple[Pauli, ...]
    secondary: tuple[Pauli, ...]
    primary_qubits: tuple[int, ...]
    secondary_qubits: tuple[int, ...]
    input_qubits: tuple[int, ...]

    @property
    def permutation(self) -> tuple[int, ...]:
        """The qubit in each column of `matrix`."""
        return self.primary_qubits + self.secondary_qubits + self.input_qubits

    @property
    def matrix(self) -> NDArray[np.uint8]:
        """The X half, then the Z half, with permuted columns."""
        n = len(self.permutation)
        bits = to_matrix([row.vector for row in self.primary + self.secondary], 2 * n)
        return bits[:, [*self.permutation, *(n + qubit for qubit in self.permutation)]]

    @property
    def blocks(self) -> dict[str, NDArray[np.uint8]]:
        """A1, A2, B, C, D and E, by name."""
        n, middle = len(self.permutation), len(self.primary)
        last = middle + len(self.secondary)
        top, bottom = np.split(self.matrix, [middle])
        return {
            "A1": top[:, middle:last],
            "A2": top[:, last:n],
            "B": top[:, n : n + middle],
            "C": top[:, n + last :],
            "D": bottom[:, n : n + middle],
            "E": bottom[:, n + last :],
        }

    @cached_property
    def encoded_x(self) -> tuple[Pauli, ...]:
        """The rows [ 0  E^T  I | C^T  0  0 ]."""
        e = self._input_columns((row.z for row in self.secondary), self.secondary_qubits)
        c = self._input_columns((row.z for row in self.primary), self.primary_qubits)
        return tuple(Pauli(len(self.permutation), e[q] | 1 << q, c[q]) for q in self.input_qubits)

    @cached_property
    def encoded_z(self) -> tuple[Pauli, ...]:
        """The rows [ 0  0  0 | A2^T  0  I ]."""
        a2 = self._input_columns((row.x for row in self.primary), self.primary_qubits)
        return tuple(Pauli(len(self.permutation), 0, a2[q] | 1 << q) for q in self.input_qubits)

    def on_inputs(self, operators: Iterable[Pauli]) -> list[Pauli]:
        """What operators that commute with the stabilizer are on the input qubits, before encoding."""
        primary = _Pivots("x", dict(zip(self.primary_qubits, self.primary, strict=True)))
        secondary = _Pivots("z", dict(zip(self.secondary_qubits, self.secondary, strict=True)))
        inputs = _mask(self.input_qubits)
        reduced = (secondary.clear(primary.clear(operator)) for operator in operators)
        return [Pauli(row.num_qubits, row.x & inputs, row.z & inputs, row.negative) for row in reduced]

    def _input_columns(self, rows: Iterable[int], pivots: Sequence[int]) -> dict[int, int]:
        """For each input qubit, the pivots of the rows that have a one there."""
        inputs, columns = _mask(self.input_qubits), dict.fromkeys(self.input_qubits, 0)
        for row, pivot in zip(rows, pivots, strict=True):
            for qubit in set_bits(row & inputs):
                columns[qubit] |= 1 << pivot
        return columns


def reduce_to_standard_form(
    generators: Iterable[Pauli], num_qubits: int, subsystems: Iterable[Sequence[Pauli]] = ()
) -> StandardForm:
    """Row-reduce commuting generators, taking the leftmost pivots; redundant generators vanish.

    `subsystems` lists the operators of each encoded qubit, or set of them. The inputs are then the qubits whose
    encoded Z acts on the fewest of these, which keeps the change to the caller's basis short.

    >>> form = reduce_to_standard_form(map(Pauli.parse, ["XXXX", "-YYYY"]), 4)
    >>> print(*form.primary, *form.secondary, form.permutation)
    XXXX -ZZZZ (0, 1, 2, 3)
    """
    everything = (1 << num_qubits) - 1
    primary, z_rows = _eliminate(generators, "x", [everything])

    touched: Counter[int] = Counter()
    for operators in subsystems:
        support = 0
        for operator in operators:
            support |= primary.clear(operator).x
        touched.update(set_bits(support))
    tiers: dict[int, int] = {}
    for qubit in set_bits(everything ^ primary.mask):
        tiers[touched[qubit]] = tiers.get(touched[qubit], 0) | 1 << qubit
    secondary, _ = _eliminate(z_rows, "z", [tiers[count] for count in sorted(tiers, reverse=True)])

    primary_qubits, secondary_qubits = tuple(set_bits(primary.mask)), tuple(set_bits(secondary.mask))
    return StandardForm(
        primary=tuple(secondary.clear(primary.rows[qubit]) for qubit in primary_qubits),
        secondary=tuple(secondary.rows[qubit] for qubit in secondary_qubits),
        primary_qubits=primary_qubits,
        secondary_qubits=secondary_qubits,
        input_qubits=tuple(set_bits(everything ^ primary.mask ^ secondary.mask)),
    )


class _Pivots:
    """Rows by pivot qubit, each the only one with a one there in its X half, or in its Z half."""

    def __init__(self, half: Literal["x", "z"], rows: Mapping[int, Pauli]) -> None:
        self.half, self.rows, self.mask = half, dict(rows), _mask(rows)

    def clear(self, operator: Pauli) -> Pauli:
        """Multiply by the rows until no pivot has a one."""
        for pivot in set_bits(getattr(operator, self.half) & self.mask):
            operator *= self.rows[pivot]
        return operator

    def add(self, pivot: int, row: Pauli) -> None:
        self.rows[pivot] = self.clear(row)
        self.mask |= 1 << pivot


def _eliminate(rows: Iterable[Pauli], half: Literal["x", "z"], tiers: Sequence[int]) -> tuple[_Pivots, list[Pauli]]:
    """Gauss-Jordan on one half, with pivots from the earliest mask of `tiers`. Also return the rows that it empties."""
    echelon: dict[tuple[int, int], Pauli] = {}
    emptied = []
    # The order does not change the form. A heavy row that came first would fill in all the light ones.
    for row in sorted(rows, key=lambda row: row.weight):
        while (lead := _leading(getattr(row, half), tiers)) in echelon:
            row *= echelon[lead]
        if lead is None:
            emptied.append(row)
        else:
            echelon[lead] = row
    pivots = _Pivots(half, {})
    for tier, qubit in sorted(echelon, reverse=True):
        pivots.add(qubit, echelon[tier, qubit])
    return pivots, emptied


def _leading(bits: int, tiers: Sequence[int]) -> tuple[int, int] | None:
    for tier, mask in enumerate(tiers):
        if found := bits & mask:
            return tier, (found & -found).bit_length() - 1
    return None


def _mask(qubits: Iterable[int]) -> int:
    return sum(1 << qubit for qubit in qubits)
