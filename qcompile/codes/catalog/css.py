"""Operators made of one letter, from their supports."""

from __future__ import annotations

from collections.abc import Iterable

from qcompile.algebra.pauli import Pauli
from qcompile.algebra.symplectic import independent
from qcompile.codes.code import Code

Supports = Iterable[Iterable[int]]
Pair = tuple[Supports, Supports]
"""The supports of some X operators, and of some Z operators."""


def css_code(n: int, checks: Pair, *, gauge: Pair = ((), ()), logicals: Pair = ((), ())) -> Code:
    """The CSS code with these supports, less the checks that earlier ones imply."""
    return Code(
        independent(_operators(n, *checks)),
        gauge=_operators(n, *gauge),
        logical_x=_operators(n, logicals[0], ()),
        logical_z=_operators(n, (), logicals[1]),
    )


def _operators(n: int, xs: Supports, zs: Supports) -> list[Pauli]:
    return [Pauli(n, x=_mask(support)) for support in xs] + [Pauli(n, z=_mask(support)) for support in zs]


def _mask(support: Iterable[int]) -> int:
    mask = 0
    for qubit in support:
        mask ^= 1 << qubit
    return mask
