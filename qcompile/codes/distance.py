"""The dressed distance of a code: exact where that is quick, and otherwise between two proven bounds.

A fault is one letter on one qubit. An undetected set of faults is harmful if it flips a bare logical operator, so
gauge operators cost nothing. Work is counted in steps, so the result does not depend on the machine.
"""

from __future__ import annotations

import random
from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

import stim

from qcompile.algebra.gf2 import dependencies, set_bits, transpose
from qcompile.algebra.pauli import Pauli
from qcompile.codes.parameters import DISTANCE_STEPS, Distance

if TYPE_CHECKING:
    from qcompile.codes.code import Code

_DEEPEST_SEARCH = 200
_MOST_GRAPH_LOGICALS = 8


class _Fault(NamedTuple):
    syndrome: int
    harm: int
    vector: int


def code_distance(code: Code, steps: int = DISTANCE_STEPS) -> Distance:
    """Bound the least weight of a dressed logical operator; for k = 0, of a stabilizer or gauge operator.

    >>> from qcompile import Code
    >>> print(code_distance(Code(gauge=["XXI", "IXX", "ZZI"])))
    1
    """
    known = [*code.logical_x, *code.logical_z] if code.k else [*code.stabilizer_basis, *code.gauge_x, *code.gauge_z]
    best = min(known, key=lambda operator: operator.weight)
    is_css = not any(row.x and row.z for row in (*code.stabilizers, *code.gauge))
    alphabets = ("X", "Z") if is_css else ("XYZ",)
    bounds = []
    for letters in alphabets:
        faults = _faults(code, letters)
        lower, found = _shortest_cycle(faults, code) or _bounds(faults, code.n, best.weight, steps // len(alphabets))
        bounds.append(lower)
        if found and found.weight < best.weight:
            best = found
    return Distance(min(*bounds, best.weight), Pauli(code.n, best.x, best.z))


def _faults(code: Code, letters: str) -> list[_Fault]:
    """One fault for each different effect. With no logical qubit, every operator but the identity counts as harm."""
    n = code.n

    def flips(rows: tuple[Pauli, ...]) -> list[int]:
        return transpose([row.z | row.x << n for row in rows], 2 * n) if rows else [0] * (2 * n)

    syndromes = flips(code.stabilizers)
    harms = flips((*code.logical_x, *code.logical_z)) if code.k else [1 << bit for bit in range(2 * n)]
    effects: dict[tuple[int, int], int] = {}
    for qubit in range(n):
        for letter in letters:
            syndrome = harm = vector = 0
            for bit in {"X": [qubit], "Z": [n + qubit], "Y": [qubit, n + qubit]}[letter]:
                syndrome, harm, vector = syndrome ^ syndromes[bit], harm ^ harms[bit], vector | 1 << bit
            effects.setdefault((syndrome, harm), vector)
    return [_Fault(*effect, vector) for effect, vector in effects.items() if any(effect)]


def _shortest_cycle(faults: list[_Fault], code: Code) -> tuple[int, Pauli] | None:
    """Where no fault trips more than two checks, the faults are the edges of a graph, and Stim's search is exact."""
    if not 0 < code.k <= _MOST_GRAPH_LOGICALS or any(fault.syndrome.bit_count() > 2 for fault in faults):
        return None
    vectors = {
        " ".join([*(f"D{bit}" for bit in set_bits(syndrome)), *(f"L{bit}" for bit in set_bits(harm))]): vector
        for syndrome, harm, vector in faults
    }
    model = stim.DetectorErrorModel("\n".join(f"error(0.1) {targets}" for targets in vectors))
    cycle = model.shortest_graphlike_error()
    vector = 0
    for error in cycle:
        vector ^= vectors[" ".join(map(str, error.targets_copy()))]
    return len(cycle), Pauli.from_vector(code.n, vector)


def _bounds(faults: list[_Fault], n: int, ceiling: int, steps: int) -> tuple[int, Pauli | None]:
    """A weight below which no set of these faults is harmful, and the lightest harmful one that was seen."""
    search = _ClusterSearch(faults, steps)
    weight = 1
    while weight < min(ceiling, _DEEPEST_SEARCH):
        if vector := search.find(weight):
            return weight, Pauli.from_vector(n, vector)
        if search.steps_left <= 0:
            break
        weight += 1
    return weight, None if weight == ceiling else _lightest_sampled(faults, n, steps)


class _ClusterSearch:
    """Grows sets of faults, always by one that flips the first check still tripped.

    That reaches every lightest harmful set, since no part of one is undetected by itself.
    """

    def __init__(self, faults: list[_Fault], steps: int) -> None:
        self.faults, self.steps_left = faults, steps
        self.most_flips = max((fault.syndrome.bit_count() for fault in faults), default=0)
        self.flipping: dict[int, list[int]] = defaultdict(list)
        self.with_syndrome: dict[int, list[_Fault]] = defaultdict(list)
        self.barred: set[int] = set()
        for index, fault in enumerate(faults):
            self.with_syndrome[fault.syndrome].append(fault)
            for check in set_bits(fault.syndrome):
                self.flipping[check].append(index)

    def find(self, weight: int) -> int:
        """The vector of a harmful set of this many faults, given that there is no smaller one; 0 if none was found."""
        return self._extend(0, 0, weight, range(len(self.faults)))

    def _extend(self, syndrome: int, harm: int, remaining: int, choices: range | list[int]) -> int:
        if remaining == 1:
            return next((last.vector for last in self.with_syndrome.get(syndrome, ()) if last.harm != harm), 0)
        tried, found = [], 0
        for index in choices:
            if index in self.barred:
                continue
            self.steps_left -= 1
            if self.steps_left <= 0:
                break
            # Every set that holds this fault is covered below, so the later branches leave it out.
            self.barred.add(index)
            tried.append(index)
            fault = self.faults[index]
            tripped = syndrome ^ fault.syndrome
            if 0 < tripped.bit_count() <= (remaining - 1) * self.most_flips:
                first = (tripped & -tripped).bit_length() - 1
                if rest := self._extend(tripped, harm ^ fault.harm, remaining - 1, self.flipping[first]):
                    found = rest ^ fault.vector
                    break
        self.barred.difference_update(tried)
        return found


def _lightest_sampled(faults: list[_Fault], n: int, steps: int) -> Pauli | None:
    """Information-set sampling: eliminate the faults in random orders, and keep the lightest harmful dependency."""
    rng, order, best = random.Random(0), list(faults), None
    for _ in range(min(200, 4 * steps // max(1, len(faults)) ** 2 + (len(faults) ** 2 < 20 * steps))):
        rng.shuffle(order)
        for recipe in dependencies(fault.syndrome for fault in order):
            if best and recipe.bit_count() >= 2 * best.weight:
                continue
            harm = vector = 0
            for index in set_bits(recipe):
                harm, vector = harm ^ order[index].harm, vector ^ order[index].vector
            candidate = Pauli.from_vector(n, vector)
            if harm and (best is None or candidate.weight < best.weight):
                best = candidate
    return best
