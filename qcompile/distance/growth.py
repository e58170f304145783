"""Finding a lightest failure among errors that fire any number of detectors.

1. A failure holds an error that flips an observable, so start from each of those.
2. While a detector is lit, the failure holds another error that flips it. Grow each set by every such error.
3. Sets with the same symptom have the same future, so keep one of them.
4. The last error must cancel all that is lit, so look it up by a hash instead of trying each.

A hash only proposes: rows are compared in full before one is dropped as a twin or accepted as a failure.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcompile.distance.symptoms import Symptom

Words = NDArray[np.uint64]
Indices = NDArray[np.intp]

MAX_WORDS = 12_000_000
"""In the rows of one step, which bounds the memory."""
_COST_OF_KEEPING = 8
"""A set that is stored and sorted costs so many look-ups, and one more for each word of its row."""
_CHUNK = 1 << 18
_FILTER_BITS = 20


@dataclass
class Work:
    """What the proof may still spend, in look-ups of one set of errors. It does not depend on the machine."""

    left: int


class _Sets(NamedTuple):
    """Sets of errors of one weight. Each is a set of the step before, `parent`, and one more error, `last`."""

    lit: Words
    flipped: Words
    hashes: Words
    parent: Indices
    last: Indices

    def take(self, chosen: Indices) -> _Sets:
        return _Sets(
            self.lit[chosen], self.flipped[chosen], self.hashes[chosen], self.parent[chosen], self.last[chosen]
        )

    def names(self) -> Words:
        """A hash of both the detectors and the observables."""
        odd = np.arange(1, 2 * self.flipped.shape[1], 2, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        names: Words = self.hashes ^ (self.flipped * odd).sum(axis=1, dtype=np.uint64)
        return names


def fits_in_memory(symptoms: list[Symptom]) -> bool:
    """Whether `Growth` can hold these errors."""
    return len(symptoms) * (len(frozenset().union(*symptoms)) // 64 + 2) <= MAX_WORDS


class Growth:
    """The tables for one list of errors, each of which fires a detector."""

    def __init__(self, symptoms: list[Symptom]) -> None:
        self.symptoms = symptoms
        owners = np.repeat(np.arange(len(symptoms)), [len(symptom) for symptom in symptoms])
        targets = np.array([target for symptom in symptoms for target in symptom])
        seen = targets >= 0
        _, detectors, degrees = np.unique(targets[seen], return_inverse=True, return_counts=True)
        # The lowest lit bit is the one to grow from, so it goes to the detector with the fewest errors.
        order = np.argsort(degrees, kind="stable")
        bits = np.argsort(order)[detectors]
        self.degrees = degrees[order]
        self.offsets = np.cumsum(self.degrees) - self.degrees
        self.touching = owners[seen][np.argsort(bits, kind="stable")]

        hashes = np.zeros(len(symptoms), np.uint64)
        np.bitwise_xor.at(hashes, owners[seen], np.random.PCG64(0).random_raw(len(degrees))[bits])
        lit = _rows(len(symptoms), owners[seen], bits)
        flipped = _rows(len(symptoms), owners[~seen], np.unique(targets[~seen], return_inverse=True)[1])
        self.errors = _Sets(lit, flipped, hashes, np.zeros(len(lit), np.intp), np.arange(len(lit)))
        self.widest = int(_weights(lit).max())
        self.by_hash = np.argsort(hashes, kind="stable")
        self.sorted_hashes = hashes[self.by_hash]
        self.filter = np.zeros(1 << _FILTER_BITS, bool)
        self.filter[_slots(hashes)] = True

    def search(self, heaviest: int, work: Work, width: int | None = None) -> tuple[int, list[Symptom] | None]:
        """A lower bound, and a failure of at most `heaviest` errors if one is found.

        With a `width`, only so many sets go on from each step, those that light the fewest detectors. That finds
        failures quickly, but the lower bound stops rising at the first set that is dropped.
        """
        steps = [self.errors.take(np.flatnonzero(self.errors.flipped.any(axis=1)))]
        if heaviest < 2:
            return 2, None
        if pair := self._close(steps[0].hashes, steps[0], np.arange(len(steps[0].lit))):
            return 2, self._trace(steps, *pair)
        lower, complete = 3, True
        for weight in range(3, heaviest + 1):
            sets = steps[-1]
            if width is not None and len(sets.lit) > width:
                sets, complete = self._most_promising(steps, width), False
                steps[-1] = sets
            first_lit = _lowest_bits(sets.lit)
            count = int(self.degrees[first_lit].sum())
            if count > work.left:
                break
            work.left -= count
            if ending := self._close_with_two(sets, first_lit):
                return lower, self._trace(steps, *ending)
            lower += complete
            words = sets.lit.shape[1] + sets.flipped.shape[1]
            cost = count * (_COST_OF_KEEPING + words)
            if weight == heaviest or cost > work.left or count * words > MAX_WORDS:
                break
            work.left -= cost
            steps.append(self._grow(sets, first_lit, errors_left=heaviest - weight + 1))
        return lower, None

    def _extensions(self, first_lit: Indices) -> tuple[Indices, Indices]:
        """Each set, paired with each error that flips its first lit detector."""
        counts = self.degrees[first_lit]
        parents = np.repeat(np.arange(len(counts)), counts)
        shifts = self.offsets[first_lit] - (np.cumsum(counts) - counts)
        return parents, self.touching[np.arange(len(parents)) + shifts[parents]]

    def _grow(self, sets: _Sets, first_lit: Indices, errors_left: int) -> _Sets:
        parents, added = self._extensions(first_lit)
        lit, flipped = sets.lit[parents] ^ self.errors.lit[added], sets.flipped[parents] ^ self.errors.flipped[added]
        grown = _Sets(lit, flipped, sets.hashes[parents] ^ self.errors.hashes[added], parents, added)
        weights = _weights(lit)
        alive = np.flatnonzero((weights > 0) & (weights <= errors_left * self.widest))
        order = alive[np.argsort(grown.names()[alive], kind="stable")]
        differs = np.zeros(len(order), bool)
        differs[:1] = True
        for column in (*lit.T, *flipped.T):
            in_order = column[order]
            differs[1:] |= in_order[1:] != in_order[:-1]
        return grown.take(order[differs])

    def _most_promising(self, steps: list[_Sets], width: int) -> _Sets:
        sets = steps[-1]
        # Without this, the few sets would step back and forth between the same light symptoms.
        earlier = np.concatenate([sets.hashes[:0], *(step.names() for step in steps[:-1])])
        new = np.flatnonzero(~np.isin(sets.names(), earlier))
        return sets.take(new[np.argsort(_weights(sets.lit)[new], kind="stable")[:width]])

    def _close_with_two(self, sets: _Sets, first_lit: Indices) -> tuple[int, list[int]] | None:
        """A set and two more errors that make a failure. Only hashes are formed, a chunk at a time."""
        stride = max(1, _CHUNK // int(self.degrees[-1]))
        for start in range(0, len(first_lit), stride):
            parents, added = self._extensions(first_lit[start : start + stride])
            parents += start
            if ending := self._close(sets.hashes[parents] ^ self.errors.hashes[added], sets, parents, added):
                return ending
        return None

    def _close(self, hashes: Words, sets: _Sets, parents: Indices, *added: Indices) -> tuple[int, list[int]] | None:
        """One of the `parents`, its `added` error if any, and a last error, that together make a failure."""
        hopeful = np.flatnonzero(self.filter[_slots(hashes)])
        places = np.searchsorted(self.sorted_hashes, hashes[hopeful])
        while len(hopeful):  # Errors that differ only in their observables share a hash, and stand side by side.
            same = (places < len(self.by_hash)) & (self.sorted_hashes.take(places, mode="clip") == hashes[hopeful])
            hopeful, places = hopeful[same], places[same]
            owners, ends = parents[hopeful], [*(errors[hopeful] for errors in added), self.by_hash[places]]
            flipped = np.bitwise_xor.reduce([sets.flipped[owners], *(self.errors.flipped[end] for end in ends)])
            for i in np.flatnonzero(flipped.any(axis=1)):
                if not np.bitwise_xor.reduce([sets.lit[owners[i]], *(self.errors.lit[end[i]] for end in ends)]).any():
                    return int(owners[i]), [int(end[i]) for end in ends]
            places = places + 1
        return None

    def _trace(self, steps: list[_Sets], index: int, ending: list[int]) -> list[Symptom]:
        chosen: set[int] = set()
        for sets in reversed(steps):
            chosen ^= {int(sets.last[index])}
            index = int(sets.parent[index])
        for error in ending:
            chosen ^= {error}
        return [self.symptoms[error] for error in sorted(chosen)]


def _rows(count: int, owners: Indices, bits: Indices) -> Words:
    rows = np.zeros((count, int(bits.max(initial=0)) // 64 + 1), np.uint64)
    np.bitwise_or.at(rows, (owners, bits // 64), np.uint64(1) << (bits % 64).astype(np.uint64))
    return rows


def _weights(rows: Words) -> Indices:
    weights: Indices = np.bitwise_count(rows).sum(axis=1, dtype=np.intp)
    return weights


def _lowest_bits(rows: Words) -> Indices:
    columns = (rows != 0).argmax(axis=1)
    words = rows[np.arange(len(rows)), columns]
    bits: Indices = 64 * columns + np.bitwise_count(~words & (words - np.uint64(1)))
    return bits


def _slots(hashes: Words) -> NDArray[np.int64]:
    return (hashes >> np.uint64(64 - _FILTER_BITS)).view(np.int64)
