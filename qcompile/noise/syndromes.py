"""What a decoder is asked: from the flips of some stabilizers, those of some logical operators."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qcompile.algebra.gf2 import Span, dependencies, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.noise.effects import Faults, joined, merged

_MOST_PRODUCTS = 2_000_000
"""Where two sets of faults have more pairs than this, the least likely faults of the larger set are left out."""


class Part(NamedTuple):
    """Logical operators that are decoded together.

    Attributes:
        logicals: Their indices.
        stabilizers: An independent set that protects them, each as a mask of the given stabilizers to multiply.
    """

    logicals: tuple[int, ...]
    stabilizers: tuple[int, ...]

    def operators(self, stabilizers: Sequence[Pauli], logicals: Sequence[Pauli]) -> list[Pauli]:
        """The logical operators, then the stabilizers."""
        chosen = [logicals[index] for index in self.logicals]
        factors = ([stabilizers[index] for index in set_bits(recipe)] for recipe in self.stabilizers)
        return [*chosen, *(product(rows, chosen[0].num_qubits) for rows in factors)]


class Columns(NamedTuple):
    """The likeliest fault with each syndrome: the stabilizers and logical operators that it flips, and its log odds."""

    syndromes: list[int]
    flips: list[int]
    costs: list[float]


class Syndromes(NamedTuple):
    """Faults whose effects list the logical operators in their lowest bits, then the stabilizers, then any checks."""

    faults: Faults
    logicals: int
    stabilizers: int

    def columns(self) -> Columns:
        """The columns of a check matrix, from faults that make no check odd."""
        # Of equally likely faults, one that flips no logical operator comes last, and so is kept.
        order = np.lexsort((self.faults.effects & (1 << self.logicals) - 1 == 0, self.faults.rates))
        chances = self.faults.probabilities[order]
        faults = zip(self.faults.effects[order].tolist(), np.log((1 - chances) / chances).tolist(), strict=True)
        likeliest = {effect >> self.logicals: (effect & (1 << self.logicals) - 1, cost) for effect, cost in faults}
        likeliest.pop(0, None)
        return Columns(list(likeliest), *([fault[part] for fault in likeliest.values()] for part in (0, 1)))

    def kept(self, most: int) -> Faults:
        """Every way in which one to `most` faults leave all checks even, with its odds against a shot without any."""
        levels = [merged(self.faults)]
        while 2 * len(levels) < most:
            levels.append(_scaled(_products(levels[-1], levels[0]), len(levels) + 1))
        by_checks = [self.by_checks(level) for level in levels]
        found = [self.unflagged()]
        for count in range(2, most + 1):
            smaller, larger = by_checks[count // 2 - 1], by_checks[(count + 1) // 2 - 1]
            ways = math.comb(count, count // 2)
            found += [_scaled(_products(some, larger[odd]), ways) for odd, some in smaller.items() if odd in larger]
        return merged(joined(*found))

    def unflagged(self) -> Faults:
        effects, rates = merged(self.faults)
        even = effects >> self.logicals + self.stabilizers == 0
        return Faults(effects[even], rates[even])

    def unflagged_or_paired(self) -> Faults:
        """The faults that make no check odd, and as one fault each, the pairs that hide each other from the checks."""
        flagged = [faults for odd, faults in self.by_checks(merged(self.faults)).items() if odd]
        return merged(joined(self.unflagged(), *(_scaled(_products(some, some), 2) for some in flagged)))

    def by_checks(self, faults: Faults) -> dict[int, Faults]:
        """Merged faults under the mask of the checks that they make odd."""
        odd, starts = np.unique(faults.effects >> self.logicals + self.stabilizers, return_index=True)
        groups = map(Faults, np.split(faults.effects, starts[1:]), np.split(faults.rates, starts[1:]))
        return dict(zip(odd.tolist(), groups, strict=False))


def decoded_apart(stabilizers: Sequence[Pauli], logicals: Sequence[Pauli]) -> list[Part]:
    """In a CSS code, Z logicals need only the Z stabilizers and X logicals the X ones. Otherwise there is one part."""
    span = Span()
    basis = tuple(1 << index for index, row in enumerate(stabilizers) if span.add(row.vector))
    whole = Part(tuple(range(len(logicals))), basis)
    z_part = Part(tuple(i for i, row in enumerate(logicals) if not row.x), _members_without("x", stabilizers))
    x_part = Part(tuple(i for i, row in enumerate(logicals) if not row.z), _members_without("z", stabilizers))
    splits = all(len(of_z) + len(of_x) == len(of_all) for of_z, of_x, of_all in zip(z_part, x_part, whole, strict=True))
    return [part for part in ((z_part, x_part) if splits else (whole,)) if part.logicals]


def _members_without(letter: str, rows: Sequence[Pauli]) -> tuple[int, ...]:
    """A basis of the products that have no X bits, or no Z bits."""
    span = Span()
    recipes = dependencies(getattr(row, letter) for row in rows)
    members = (product((rows[index] for index in set_bits(recipe)), rows[0].num_qubits) for recipe in recipes)
    return tuple(recipe for recipe, member in zip(recipes, members, strict=True) if span.add(member.vector))


def _products(first: Faults, second: Faults) -> Faults:
    smaller, larger = sorted((first, second), key=lambda faults: len(faults.rates))
    smaller = _likeliest(smaller, math.isqrt(_MOST_PRODUCTS))
    larger = _likeliest(larger, _MOST_PRODUCTS // max(1, len(smaller.rates)))
    effects, rates = smaller.effects[:, None] ^ larger.effects, np.outer(smaller.rates, larger.rates)
    return merged(Faults(effects.ravel(), rates.ravel()))


def _likeliest(faults: Faults, most: int) -> Faults:
    if len(faults.rates) <= most:
        return faults
    best = np.argpartition(-faults.rates, most)[:most]
    return Faults(faults.effects[best], faults.rates[best])


def _scaled(faults: Faults, orderings: int) -> Faults:
    return Faults(faults.effects, faults.rates / orderings)
