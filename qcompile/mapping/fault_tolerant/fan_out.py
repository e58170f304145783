"""When flags open and close on a wire that fans out to many others, so that the fan-out has an order.

The wire and its flags form a graph: a vertex for each gate between them, an edge for each stretch of the wire, and a
chord for each flag. A gate of the fan-out is a mark on an edge, since a flag holds a copy of the wire while it is open.
Faults that no flag sees are a cut of this graph, and they spread to the marks on one side of it. So the order holds if
each cut of s edges, for s up to the order, has at most s marks on one side. This view is that of SpiderCat
(arXiv:2603.05391).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from math import comb
from random import Random
from typing import NamedTuple

import numpy as np

from qcompile.errors import InputError
from qcompile.hardware import graph

HIGHEST_SLIDING_ORDER = 3
"""Above this, faults near the two ends of a row of sliding flags can hide one another."""

_BLOCK = 2
"""Two faults may leave two errors, so that many gates can follow one another with no flag's gate in between."""
_HIGHEST_ORDER = 6
"""At order 7, the check of even the smallest fan-out that needs it runs past its limit."""
_SUBSETS_FOR_A_SIZE = 100_000
"""Of the graphs' edges, half as many as the order. The cuts are found by matching them."""
_MOST_GRAPHS_FOR_A_SIZE = 24

Edge = tuple[int, int]


class Event(NamedTuple):
    """A flag's gate on the wire, which opens or closes it; or the fan-out's next gate, from a flag or the wire."""

    flag: int | None
    fans_out: bool


@cache
def plan(degree: int, order: int) -> tuple[Event, ...]:
    """The events on a wire with `degree` gates. Its own end counts as one more mark."""
    order = min(order, (degree - 1) // 2)  # An error on more than half of a stabilizer is one on the rest.
    return tuple(_sliding(degree, order) if order <= HIGHEST_SLIDING_ORDER else _on_a_graph(degree, order))


def _sliding(degree: int, order: int) -> Iterator[Event]:
    """As many flags as the order watch the wire. After each block of gates one more opens, and the oldest closes.

    So a lone fault flips more flags than the other faults can hide, and so do two that lie far apart.
    """
    oldest = 0
    yield from (Event(flag, False) for flag in range(order))
    for done in range(degree):
        if done and done % _BLOCK == 0 and order > 1:
            yield from (Event(oldest + order, False), Event(oldest, False))
            oldest += 1
        yield Event(None, True)
    yield from (Event(flag, False) for flag in range(oldest, oldest + order))


def _on_a_graph(degree: int, order: int) -> Iterator[Event]:
    chords, marks = _marked_graph(degree, order)
    flag_at = {vertex: flag for flag, chord in enumerate(chords) for vertex in chord}
    for vertex, flag in sorted(flag_at.items()):
        yield Event(flag, False)
        yield from [Event(flag, True)] * marks[flag] * (vertex == chords[flag][0])
        yield from [Event(None, True)] * sum(marks[len(chords) + vertex :][:1])


def _marked_graph(degree: int, order: int) -> tuple[list[Edge], list[int]]:
    """The chords of the smallest graph found, and the marks on each chord and then on each stretch of the wire."""
    # A tree with 2 order - 3 edges is cut off by `order` of them, which bounds the marks for each edge.
    rng, flags = Random(0), 1 + -(-(degree + 1) * (2 * order - 3) // (3 * order))
    while order <= _HIGHEST_ORDER and flags <= 2 * degree:
        subsets = comb(3 * flags, (order + 1) // 2)
        for _ in range(min(1 + _SUBSETS_FOR_A_SIZE // subsets, _MOST_GRAPHS_FOR_A_SIZE)):
            chords = _far_chords(flags, rng)
            if marks := _marks(chords, degree, order):
                return chords, marks
        flags += 1 + flags // 20
    raise InputError(f"order {order} is too large to check on a fan-out of {degree} gates. Ask for a lower order.")


def _far_chords(flags: int, rng: Random) -> list[Edge]:
    """Each vertex is joined to the farthest that is free, since a short cycle makes a small cut."""
    size = 2 * flags
    neighbours = {vertex: [v for v in (vertex - 1, vertex + 1) if 0 <= v < size] for vertex in range(size)}
    free, chords = rng.sample(range(size), size), []
    while free:
        first = free.pop()
        second = max(free, key=graph.distances(neighbours, [first]).__getitem__)
        free.remove(second)
        neighbours[first].append(second)
        neighbours[second].append(first)
        chords.append((min(first, second), max(first, second)))
    return sorted(chords)


def _marks(chords: list[Edge], degree: int, order: int) -> list[int] | None:
    """An integer program: the edges that touch the smaller side of each cut have no more marks than it has edges."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    size = 2 * len(chords)
    edges = np.array([*chords, *pairwise(range(size))])
    rows, most = [np.ones(len(edges), dtype=np.bool_)], [degree]
    for cut in _cuts(chords, order):
        side = np.zeros(size, dtype=np.bool_)
        side[[edge - len(chords) + 1 for edge in cut if edge >= len(chords)]] = True
        side = np.logical_xor.accumulate(side)
        side = side if 2 * side.sum() <= size else ~side
        rows.append(side[edges].any(axis=1))
        most.append(len(cut) - int(side[-1]))
    least = [degree] + [0] * (len(rows) - 1)
    found = milp(
        np.zeros(len(edges)),
        integrality=np.ones(len(edges)),
        bounds=Bounds(0, _BLOCK),
        constraints=LinearConstraint(np.array(rows, dtype=np.float64), least, most),
        options={"node_limit": 20},
    )
    return None if found.x is None else [round(marks) for marks in found.x]


def _cuts(chords: list[Edge], order: int) -> Iterator[tuple[int, ...]]:
    """Each set of up to `order` edges that flips no flag, found by matching its first half with its second."""
    flips = [1 << flag for flag in range(len(chords))]
    for stretch in range(2 * len(chords) - 1):
        flips.append(sum(1 << flag for flag, (opens, closes) in enumerate(chords) if opens <= stretch < closes))
    subsets: list[tuple[int, tuple[int, ...]]] = [(0, ())]
    by_flips: dict[int, list[tuple[int, ...]]] = defaultdict(list, {0: [()]})
    for half in range(1, (order + 1) // 2 + 1):
        larger = (
            (flipped ^ flips[edge], (*subset, edge))
            for flipped, subset in subsets
            for edge in range(subset[-1] + 1 if subset else 0, len(flips))
        )
        if 2 * half <= order:
            subsets = list(larger)
            for flipped, subset in subsets:
                by_flips[flipped].append(subset)
        for flipped, first in subsets if 2 * half <= order else larger:
            for second in by_flips.get(flipped, ()):
                if len(second) >= half - 1 and (not second or first[-1] < second[0]):
                    yield first + second
