"""The detectors and observables of a memory experiment.

Time is a row of slices: the start, each round, and the end. A slice knows the values of some commuting operators. A
detector says that a product from one slice equals a product from the slice before, or from the one before that if the
slice between does not disturb it. The nearest comparison is taken first, and then the one with the fewest records.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from qcompile.algebra.gf2 import Span, dependencies, set_bits
from qcompile.algebra.light_words import lightest_basis
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import anticommutation_masks, independent
from qcompile.errors import VerificationError
from qcompile.experiments.memory.cycle import Cycle, Round, chosen_product, light_products
from qcompile.experiments.memory.ends import End, Start
from qcompile.ir.body import RecordParity


class Detector(NamedTuple):
    """Its records are counted from the start of the experiment, and `slice` is the last that it reads.

    `operator` is what it watches on the cycle's wires; None for a check of flags.
    """

    records: tuple[int, ...]
    value: int
    slice: int
    operator: Pauli | None = None


@dataclass(frozen=True, eq=False)
class _Slice:
    """Independent operators, each of which reads -1 where the parity of its `records` is odd."""

    operators: Sequence[Pauli]
    records: Sequence[int]
    width: int
    round: Round | None = None

    def records_of(self, chosen: int, *, afterwards: bool = False) -> int:
        """The records that give a product's value. Afterwards, a qubit that was reset reads 0 whatever it gave."""
        mask = 0
        for index in set_bits(chosen):
            if not (afterwards and self.round and index in self.round.kicks):
                mask ^= self.records[index]
        return mask

    def passing(self, operator: Pauli) -> int:
        """The records whose resets flip an operator that this slice does not disturb."""
        return sum(1 << record for record in self.round.kicked(operator)) if self.round else 0


class Timeline:
    """The slices of one experiment."""

    def __init__(self, start: Start, whole_cycles: int, end: End) -> None:
        self.start, self.end = start, end
        rounds = [_of_round(round) for round in start.cycle.rounds]
        first, last = _of_end(start.cycle, start, len(start.flags)), _of_end(start.cycle, end, len(end.measured))
        self._slices = [first, *rounds * whole_cycles, *rounds[: end.rounds], last]
        self._offsets = [0, *accumulate(each.width for each in self._slices)]

    def detectors(self) -> Iterator[Detector]:
        """All of them, in the order of time. Those of slice 0 are the checks of the preparation's flags."""
        record_of = {flag: record for record, flag in enumerate(self.start.flags)}
        yield from (Detector(tuple(record_of[flag] for flag in check), 0, 0) for check in self.start.checks)
        compare = cache(_comparisons)
        for now in range(1, len(self._slices)):
            window = self._slices[max(now - 2, 0) : now + 1]
            offset = self._offsets[now + 1 - len(window)]
            for records, value, operator in compare(*reversed(window)):
                yield Detector(tuple(offset + record for record in records), value, now, operator)

    def observable(self, logical: Pauli, name: str) -> RecordParity:
        """The records that give a logical operator as it was at the start, with their parity if it reads +1."""
        cycle = self.start.cycle
        operator = cycle.on_wires(logical)
        recipe = Span(self.end.sees(row).unknown for row in cycle.fixed).express(self.end.sees(operator).unknown)
        if recipe is None:
            raise VerificationError(f"the last measurement does not reveal {name} ({logical!s:.200}).")
        if recipe:
            operator *= chosen_product(cycle.fixed, recipe)
        passing, sight = cache(lambda each: each.passing(operator)), self.end.sees(operator)
        masks = [self.start.sees(operator).records, *map(passing, self._slices[1:-1]), sight.records]
        records = (offset + bit for offset, mask in zip(self._offsets, masks, strict=False) for bit in set_bits(mask))
        return RecordParity(tuple(records), int(sight.inverted))


def _of_round(round: Round) -> _Slice:
    return _Slice(round.operators, [1 << record for record in range(len(round.qubits))], len(round.qubits), round)


def _of_end(cycle: Cycle, end: Start | End, width: int) -> _Slice:
    """What an end knows of the measured operators, in the generators of the rounds as far as it can."""
    groups = [round.operators for round in cycle.rounds]
    groups.append(tuple(independent(operator for group in groups for operator in group)))
    sees = cache(end.sees)
    known = independent(each for group in groups for each in light_products(group, (sees(op).unknown for op in group)))
    signed = [-operator if sees(operator).inverted else operator for operator in known]
    return _Slice(signed, [sees(operator).records for operator in known], width)


def _comparisons(
    now: _Slice, before: _Slice, earlier: _Slice | None = None
) -> list[tuple[tuple[int, ...], int, Pauli]]:
    """The detectors that `now` completes: records, counted from the first of these slices, value and operator."""
    earlier, found = earlier or _Slice((), (), 0), []
    for new, middle, old in _relations(now, before, earlier):
        parts = [
            chosen_product(each.operators, mask)
            for each, mask in ((now, new), (before, middle), (earlier, old))
            if mask
        ]
        between = before.records_of(middle, afterwards=True) ^ (before.passing(parts[-1]) if old else 0)
        records = (now.records_of(new) << before.width | between) << earlier.width
        records |= earlier.records_of(old, afterwards=True)
        found.append((tuple(set_bits(records)), int(product(parts, parts[0].num_qubits).negative), parts[0]))
    return found


def _relations(now: _Slice, before: _Slice, earlier: _Slice) -> Iterator[tuple[int, int, int]]:
    """Masks of operators of the three slices whose product is the identity, independent in those of `now`."""
    if not now.operators:
        return
    size, shift = len(now.operators), 2 * now.operators[0].num_qubits
    clashes = anticommutation_masks(now.operators, before.operators)
    new = [operator.vector | clash << shift for operator, clash in zip(now.operators, clashes, strict=True)]
    middle, old = ([operator.vector for operator in each.operators] for each in (before, earlier))
    # A generator of an end is no record of its own, so it has no weight: the rest of the relation determines it.
    weighed = (1 << size) - 1 if now.round else 0
    weighed |= ((1 << len(middle)) - 1 << size) * bool(before.round or not now.round)
    weighed |= ((1 << len(old)) - 1 << size + len(middle)) * (not now.round)
    covered = Span()
    for with_middle, with_old in ((True, False), (False, True), (True, True)):
        rows = [*new, *middle * with_middle, *old * with_old]
        gap = 0 if with_middle else len(middle)
        relations = [mask & (1 << size) - 1 | mask >> size << size + gap for mask in dependencies(rows)]
        if all(relation & (1 << size) - 1 in covered for relation in relations):
            continue
        for relation in _lightest(relations, weighed):
            if covered.add(own := relation & (1 << size) - 1):
                yield own, relation >> size & (1 << len(middle)) - 1, relation >> size + len(middle)


def _lightest(relations: Sequence[int], weighed: int) -> Iterator[int]:
    """Another basis of the relations, with few bits among the `weighed`."""
    parts = [relation & weighed for relation in relations]
    span = Span(parts)
    for word in lightest_basis(parts, weighed.bit_length()):
        relation = 0
        for index in set_bits(span.express(word) or 0):
            relation ^= relations[index]
        yield relation
