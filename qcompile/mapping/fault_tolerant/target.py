"""The state to prepare, and how its errors are weighed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations, islice
from math import comb
from operator import or_, xor
from random import Random

from qcompile.algebra.gf2 import Span, set_bits, transpose
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.fixing import gauge_fixing
from qcompile.mapping.fault_tolerant.draft import X, Y, Z
from qcompile.options import GaugeFix

_HASH_BITS = 60
_MOST_LIGHT_ERRORS = 500_000
"""What the kernels' table holds."""


@dataclass(frozen=True)
class Target:
    """A state, as a code without logical qubits, and the order that its preparation must have.

    Attributes:
        code: Errors count only up to its stabilizers and gauge operators.
        fixed: Gauge operators that must read +1 as well. If there are none, any fixing will do.
        css: Whether X and Z errors are weighed apart, so that the circuit can keep to CNOTs.
        halved: X or Z, if half the order is enough against those errors because a second block will test for them.
    """

    code: Code
    fixed: tuple[Pauli, ...]
    order: int
    css: bool
    halved: int = 0

    @classmethod
    def of(cls, code: Code, order: int, gauge_fix: GaugeFix = "auto") -> Target:
        fixed = () if gauge_fix == "auto" else tuple(first for first, _ in gauge_fixing(code, gauge_fix))
        if fixed and code.n > _HASH_BITS:
            # One word cannot keep both kinds of row apart. Without the gauge's help the order is only harder to have.
            code, fixed = Code([*code.stabilizers, *fixed], blocks=code.blocks), ()
        # Rows that are CSS only in another basis are weighed jointly. That is the stricter way, so it meets both.
        css = all(not (row.x and row.z) for row in (*code.stabilizers, *fixed))
        return cls(code, fixed, min(order, _order_that_implies_all(code)) if css else order, css)

    @property
    def n(self) -> int:
        return self.code.n

    @property
    def rows(self) -> tuple[Pauli, ...]:
        """Independent operators that must read +1."""
        return (*self.code.stabilizer_basis, *self.fixed)

    @property
    def has_free_gauge(self) -> bool:
        return len(self.rows) < self.n

    @property
    def light_error_count(self) -> int:
        """At most how many errors have a weight up to the order."""
        return self._count_some_errors() if self._lists_some else self._count_light_errors(self.blocks)

    @cached_property
    def blocks(self) -> int:
        """The parts that are weighed apart. If their table would be too large, all count as one, which is stricter."""
        fits = self._count_light_errors(self.code.blocks) <= _MOST_LIGHT_ERRORS
        return self.code.blocks if fits or self._lists_some else 1

    @cached_property
    def _lists_some(self) -> bool:
        """At order 1, a table of only some of the light errors will do where all are too many: that too is stricter."""
        is_long = self._count_light_errors(self.code.blocks) > _MOST_LIGHT_ERRORS
        return self.order == 1 and is_long and self._count_some_errors() <= _MOST_LIGHT_ERRORS

    def _count_some_errors(self) -> int:
        blocks, in_block = self.code.blocks, self.n // self.code.blocks * (1 if self.css else 3)
        return (comb(blocks, 2) * in_block**2 + (in_block << blocks)) * (2 if self.css else 1)

    def _count_light_errors(self, blocks: int) -> int:
        letters = 1 if self.css else 3
        in_block = sum(comb(self.n // blocks, weight) * letters**weight for weight in range(self.order + 1))
        return int(in_block**blocks - 1) * (2 if self.css else 1)

    @cached_property
    def hashed_syndromes(self) -> tuple[list[dict[int, int]], int]:
        """For each qubit and letter the syndrome as one word, and the bits of it that decide an error's weight."""
        bits = _HASH_BITS - len(self.fixed)
        keys = hash_keys(len(self.code.stabilizer_basis), bits)
        keys += [1 << bit for bit in range(bits, _HASH_BITS)]
        columns = transpose([row.z | row.x << self.n for row in self.rows], 2 * self.n)
        words = [reduce(xor, (keys[row] for row in set_bits(column)), 0) for column in columns]
        return [{X: x, Z: z, Y: x ^ z} for x, z in zip(words[: self.n], words[self.n :], strict=True)], (1 << bits) - 1

    @property
    def light_errors(self) -> dict[int, int]:
        """The least weight of an error with each syndrome, from 1 up to the order."""
        kinds = self._layers.values() if self.css else [self._layers[X]]
        return {word: weight for layers in kinds for weight, layer in enumerate(layers[:-1], 1) for word in layer}

    def order_against(self, letter: int) -> int:
        """The most faults that need be tried. No more can break the order once they may leave any error at all."""
        heaviest = sum(map(bool, self._layers[letter]))
        return max(1, min(self.order // 2 if letter == self.halved else self.order, heaviest - 1))

    @cached_property
    def _layers(self) -> dict[int, list[set[int]]]:
        """For X and for Z errors, the syndromes of each least weight up to the order, then one heavier if there is."""
        (syndromes, weighed), found = self.hashed_syndromes, dict[int, list[set[int]]]()
        for letters in [(X,), (Z,)] if self.css else [(X, Y, Z)]:
            words = [{of_qubit[letter] & weighed for letter in letters} for of_qubit in syndromes]
            size, singles = self.n // self.blocks, set().union(*words)
            by_block = [set().union(*words[start : start + size]) for start in range(0, self.n, size)]
            known, layers = {0}, [{0}]
            if self._lists_some:
                copied = (
                    [of_qubit[letter] & weighed for of_qubit in syndromes[at::size]]
                    for at in range(size)
                    for letter in letters
                )
                layers.append(_some_errors(by_block, copied) - known)
                known |= layers[-1]
            for _ in range(0 if self._lists_some else self.order):
                # One more error in each block, or in some of them.
                grown = set(layers[-1])
                for in_block in by_block:
                    grown |= {lighter ^ single for lighter in grown for single in in_block}
                layers.append(grown - known)
                known |= layers[-1]
            heavier = (word for lighter in layers[-1] for one in singles if (word := lighter ^ one) not in known)
            layers.append(set(islice(heavier, 1)))
            found |= {letter: layers[1:] for letter in letters}
        return found


def _order_that_implies_all(code: Code) -> int:
    """For a CSS state. No error need cover more than half of the qubits that the stabilizers of its letter touch."""
    touched = (reduce(or_, (getattr(row, letter) for row in code.stabilizers), 0).bit_count() for letter in "xz")
    return max(1, code.n - (min(touched) + 1) // 2 - 1)


def _some_errors(by_block: Sequence[set[int]], copied: Iterable[Sequence[int]]) -> set[int]:
    """What one gate leaves on two blocks, and what transversal CNOTs make of one error: its copies in any blocks."""
    found = {one ^ other for first, second in combinations(by_block, 2) for one in first for other in second}
    for copies in copied:
        sums = {0}
        for word in copies:
            sums |= {word ^ earlier for earlier in sums}
        found |= sums
    return found


def hash_keys(count: int, bits: int) -> list[int]:
    """Random words, independent as far as their width allows, so that sums of them seldom or never collide."""
    rng, span, keys = Random(0), Span(), list[int]()
    while len(keys) < count:
        key = rng.getrandbits(bits)
        if span.add(key) or len(span) == bits:
            keys.append(key)
    return keys
