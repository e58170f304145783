"""Commutation structure of sets of Pauli operators."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qcompile.algebra.gf2 import Span, dependencies, set_bits, transpose
from qcompile.algebra.pauli import Pauli


def anticommutation_masks(rows: Sequence[Pauli], others: Sequence[Pauli]) -> list[int]:
    """For each row, a mask of the `others` that it anticommutes with. Time grows with the rows' total weight."""
    if not rows or not others:
        return [0] * len(rows)
    columns = _clash_columns(others, rows[0].num_qubits)
    masks = []
    for row in rows:
        mask = 0
        for column in set_bits(row.vector):
            mask ^= columns[column]
        masks.append(mask)
    return masks


def first_clash(rows: Sequence[Pauli], others: Sequence[Pauli]) -> tuple[int, int] | None:
    """The indices of the first row and other operator that anticommute, if any do."""
    for index, mask in enumerate(anticommutation_masks(rows, others)):
        if mask:
            return index, next(set_bits(mask))
    return None


def independent(rows: Iterable[Pauli], modulo: Iterable[Pauli] = ()) -> list[Pauli]:
    """The rows that are no product of earlier rows and `modulo`, signs aside."""
    span = Span(row.vector for row in modulo)
    return [row for row in rows if span.add(row.vector)]


def centralizer(rows: Sequence[Pauli], num_qubits: int) -> list[Pauli]:
    """A basis of the operators that commute with every row. For CSS rows: X-type ones, then Z-type ones."""
    return [Pauli.from_vector(num_qubits, vector) for vector in dependencies(_clash_columns(rows, num_qubits))]


def hyperbolic_pairs(generators: Sequence[Pauli]) -> tuple[list[tuple[Pauli, Pauli]], list[Pauli]]:
    """Symplectic Gram-Schmidt: regenerate a group as anticommuting pairs and central operators.

    Each pair commutes with every other result, and its first member stems from the earlier generator.
    The central operators may be dependent. X-type and Z-type generators give X-type and Z-type results.
    """
    rows = list(generators)
    clashes = anticommutation_masks(rows, rows)
    pairs, centre, paired = [], [], set()
    for first in range(len(rows)):
        if first in paired:
            continue
        if not clashes[first]:
            centre.append(rows[first])
            continue
        second = next(set_bits(clashes[first]))
        paired.add(second)
        pairs.append((rows[first], rows[second]))
        for member, partner in ((first, second), (second, first)):
            for other in set_bits(clashes[partner] ^ 1 << member):
                rows[other] *= rows[member]
                clashes[other] ^= clashes[member]
    return pairs, centre


def partners(operators: Sequence[Pauli], pool: Sequence[Pauli]) -> list[Pauli]:
    """Commuting products of the pool and the operators, the i-th anticommuting with `operators[i]` alone.

    The operators must commute and be independent, and the pool must be able to tell them apart.
    """
    span = Span(anticommutation_masks(pool, operators))
    found: list[Pauli] = []
    for index, operator in enumerate(operators):
        recipe = span.express(1 << index)
        if recipe is None:
            raise ValueError(f"nothing in the pool anticommutes with {operator} alone")
        partner = Pauli(operator.num_qubits)
        for member in set_bits(recipe):
            partner *= pool[member]
        for earlier, earlier_partner in zip(operators, found, strict=False):
            if not partner.commutes(earlier_partner):
                partner *= earlier
        found.append(Pauli(partner.num_qubits, partner.x, partner.z))
    return found


def _clash_columns(rows: Sequence[Pauli], num_qubits: int) -> list[int]:
    """For X on each qubit, then Z on each qubit, a mask of the rows that it anticommutes with."""
    return transpose([row.z | row.x << num_qubits for row in rows], 2 * num_qubits)
