"""An exact search for light errors, ahead of a decoder that may miss them."""

from __future__ import annotations

import math

import stim

from qcompile.algebra.gf2 import from_matrix, set_bits, to_matrix
from qcompile.decoding.interface import SyndromeDecoder
from qcompile.decoding.packaged import one_at_a_time
from qcompile.decoding.tables import as_masked
from qcompile.noise.syndromes import Syndromes

_MOST_LISTED = 600_000
_MOST_BRANCHES = 50_000


def light_errors_first(model: stim.DetectorErrorModel, otherwise: SyndromeDecoder, distance: int) -> SyndromeDecoder:
    """Find the lightest error if it has weight below `distance` / 2, or as near to that as the two limits allow."""
    problem = as_masked(model)
    search = _Search(problem, (distance - 1) // 2)

    def solve(syndrome: int) -> int:
        if (flips := search.lightest(syndrome)) is not None:
            return flips
        return from_matrix(otherwise.decode(to_matrix([syndrome], problem.stabilizers).view(bool)))[0]

    return one_at_a_time(f"exact search to weight {search.weight}, then {otherwise.name}", solve, problem.logicals)


class _Search:
    """Lists the lightest errors, and reaches heavier ones by guessing what flipped some stabilizer of the syndrome."""

    def __init__(self, problem: Syndromes, wanted: int) -> None:
        syndromes, flips, _ = problem.columns()
        self._errors = list(zip(syndromes, flips, strict=True))
        self._flipping: list[list[tuple[int, int]]] = [[] for _ in range(problem.stabilizers)]
        for error in self._errors:
            for stabilizer in set_bits(error[0]):
                self._flipping[stabilizer].append(error)
        self._widest = max(map(int.bit_count, syndromes))

        branches = max(map(len, self._flipping))
        self._guesses = min(wanted, int(math.log(_MOST_BRANCHES, max(2, branches))))
        # Listing pairs makes guessing cheap. Heavier errors are listed only where guessing cannot reach.
        self._listed_weight = max(wanted - self._guesses, min(2, wanted))
        while math.comb(len(syndromes), self._listed_weight) > _MOST_LISTED:
            self._listed_weight -= 1
        self.weight = min(wanted, self._listed_weight + self._guesses)
        self._listed = self._list()

    def lightest(self, syndrome: int) -> int | None:
        """The logical operators that the lightest error flips; None if it is heavier than `weight`."""
        for guesses in range(self.weight - self._listed_weight + 1):
            if (flips := self._guess(syndrome, guesses)) is not None:
                return flips
        return None

    def _guess(self, syndrome: int, guesses: int) -> int | None:
        if not guesses or not syndrome:
            return self._listed.get(syndrome)
        if syndrome.bit_count() <= (guesses + self._listed_weight) * self._widest:
            for cause, flips in self._flipping[syndrome.bit_length() - 1]:
                if (others := self._guess(syndrome ^ cause, guesses - 1)) is not None:
                    return flips ^ others
        return None

    def _list(self) -> dict[int, int]:
        listed = {0: 0}
        for _ in range(self._listed_weight):
            for syndrome, flips in list(listed.items()):
                for cause, more in self._errors:
                    listed.setdefault(syndrome ^ cause, flips ^ more)
        return listed
