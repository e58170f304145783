"""Choosing a basis for each code qubit, so that one measurement reveals some logical operators.

A logical operator is revealed if stabilizers can bring it to the basis's letter on every qubit that it acts on. A
readout is checked if it takes part in a stabilizer that is revealed in the same way. The search goes for the most
logical operators, then the most checked readouts, then the fewest unchecked ones that count towards a logical
operator, and then the most stabilizers.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from random import Random

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.entangled import on_code_qubits
from qcompile.codes.sparse import sparse_form

_Score = tuple[int, int, int, int]

_WORK = 300_000
"""Bases tried, times the rows that each takes: a few tenths of a second."""
_MOST_TRIES, _STARTS = 6000, 12


@lru_cache(maxsize=128)
def choose_bases(code: Code, words: tuple[Pauli, ...]) -> str:
    """A letter for each code qubit. It reveals the first of these logical words, and as many others as were found.

    The choice depends on the arguments alone.

    >>> choose_bases(Code(["ZZI", "IZZ"], logical_x=["XXX"], logical_z=["ZII"]), (Pauli.parse("Z"),))
    'ZZZ'
    """
    search = _Search(sparse_form(code), words)
    uniform = _uniform_bases(code, words)
    for basis in uniform:
        # One letter for a whole block is what corrects errors best, where it checks every readout.
        if search.score(basis)[:2] == (len(words), code.n):
            return str(basis)
    tries = min(_WORK // (len(code.stabilizer_basis) + len(words) + 1), _MOST_TRIES, 3 ** min(code.n + 2, 10))
    starts = min(_STARTS, tries // code.n + 1)
    climbed = [search.climb(search.start(shuffled=index > 0), tries // starts // 2) for index in range(starts)]
    return str(max([*uniform, search.climb(max(climbed, key=search.score), tries // 2)], key=search.score))


def _uniform_bases(code: Code, words: Sequence[Pauli]) -> list[Pauli]:
    """Each block in the letter that the words first have on it, and then every qubit in Z, in X and in Y."""
    letters: dict[int, str] = {}
    for word in words:
        for qubit in word.support:
            letters.setdefault(qubit * code.blocks // code.k, word.letter(qubit))
    own = "".join(letters.get(block, "Z") * (code.n // code.blocks) for block in range(code.blocks))
    return [Pauli.parse(basis) for basis in dict.fromkeys([own, *(letter * code.n for letter in "ZXY")])]


class _Search:
    """A basis is a Pauli operator with a letter on every qubit."""

    def __init__(self, code: Code, words: Sequence[Pauli]) -> None:
        self._n, self._rows = code.n, code.stabilizer_basis
        self._wanted = [on_code_qubits(word, code) for word in words]
        self._rng = Random(0)

    def score(self, basis: Pauli) -> _Score:
        n, pivots = self._n, dict[int, int]()

        def reduced(row: Pauli) -> int:
            """The row's clashes with the basis, above the readouts that it takes, after the earlier rows."""
            vector = _clashes(row, basis) << n | row.x & basis.x | row.z & ~basis.x
            while pivot := pivots.get(vector.bit_length()):
                vector ^= pivot
            return vector

        checked = stabilizers = 0
        for vector in map(reduced, self._rows):
            pivots[vector.bit_length()] = vector
            if not vector >> n:
                checked, stabilizers = checked | vector, stabilizers + 1
        revealed = [bits for bits in map(reduced, self._wanted) if not bits >> n]
        return len(revealed), checked.bit_count(), -sum((bits & ~checked).bit_count() for bits in revealed), stabilizers

    def start(self, shuffled: bool) -> Pauli:
        """Take the letters of each logical operator, and then of each stabilizer, that agrees with those so far."""
        basis = Pauli(self._n)
        for operator in self._wanted:
            for _ in range(self._below(4) if shuffled and self._rows else 0):
                operator *= self._rows[self._below(len(self._rows))]
            recipe = Span(_clashes(row, basis) for row in self._rows).express(_clashes(operator, basis))
            if recipe is not None:
                for index in set_bits(recipe):
                    operator *= self._rows[index]
                basis = _overwritten(basis, operator)
        for row in sorted(self._rows, key=lambda _: self._rng.random() * shuffled):
            if not _clashes(row, basis):
                basis = _overwritten(basis, row)
        return _overwritten(Pauli(self._n, z=(1 << self._n) - 1), basis)

    def climb(self, basis: Pauli, tries: int) -> Pauli:
        """Write the letters of stabilizers or of single qubits over the basis, wherever that does no harm."""
        score = self.score(basis)
        for _ in range(tries):
            changed = basis
            for _ in range(1 + self._below(3)):
                changed = _overwritten(changed, self._change())
            if changed != basis and (new := self.score(changed)) >= score:
                basis, score = changed, new
        return basis

    def _change(self) -> Pauli:
        if not self._rows or not self._below(3):
            qubit, letter = self._below(self._n), 1 + self._below(3)
            return Pauli(self._n, (letter & 1) << qubit, (letter >> 1) << qubit)
        row = self._rows[self._below(len(self._rows))]
        while not self._below(3):
            row *= self._rows[self._below(len(self._rows))]
        return row

    def _below(self, bound: int) -> int:
        return int(self._rng.random() * bound)  # Only `random()` is the same in every version of Python.


def _clashes(row: Pauli, basis: Pauli) -> int:
    return row.x & basis.z ^ row.z & basis.x


def _overwritten(basis: Pauli, row: Pauli) -> Pauli:
    others = ~(row.x | row.z)
    return Pauli(basis.num_qubits, basis.x & others | row.x, basis.z & others | row.z)
