"""A layout that is grown qubit by qubit. If the code's lattice fits the chip's, this finds the fit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from heapq import heappop, heappush
from itertools import count, islice
from random import Random

from qcompile.hardware import graph
from qcompile.mapping.layout.geometry import Pulls

# A qubit that finds no free site this near to its partners is walled in: the lattices do not fit.
_REACH = 3
# Twice the sites of a square patch of that reach, for chips that are denser than a grid.
_MOST_NEARBY = 50
# The first steps choose among turns and mirror images, of which a code and a grid have few that differ.
_TRIES_PER_START = 4


def grown_layouts(pulls: Pulls, chip: graph.Graph, seed: int) -> Iterator[list[int]]:
    """The site of each code qubit: grown from corner to corner, which fits a tight chip, or from centre to centre."""
    whole = {qubit: list(partners) for qubit, partners in pulls.items()}
    code = graph.subgraph(whole, graph.components(whole)[0])
    rng, nearby = Random(seed), lru_cache(maxsize=None)(partial(_nearby, chip))
    for qubit, site in zip(_corner_and_centre(code), _corner_and_centre(chip), strict=True):
        for _ in range(_TRIES_PER_START):
            growth = _Growth(pulls, chip, nearby, rng)
            if growth.grow(qubit, site):
                yield [growth.site[qubit] for qubit in pulls]
                break


def _corner_and_centre(connected: graph.Graph) -> tuple[int, int]:
    hops = graph.distances(connected, [centre := graph.centre(connected)])
    return max(hops, key=lambda vertex: (hops[vertex], -len(connected[vertex]))), centre


def _nearby(chip: graph.Graph, site: int) -> dict[int, float]:
    """Hops squared over the number of shortest paths: for two hops on a grid, the square of the true distance."""
    hops, paths = {}, Counter([site])
    for other, distance, _ in islice(graph.breadth_first(chip, [site]), _MOST_NEARBY):
        if distance > _REACH:
            break
        hops[other] = distance
        paths[other] += sum(paths[before] for before in chip[other] if hops.get(before) == distance - 1)
    return {other: distance**2 / min(paths[other], 2) for other, distance in hops.items()}


class _Growth:
    def __init__(self, pulls: Pulls, chip: graph.Graph, nearby: Callable[[int], dict[int, float]], rng: Random) -> None:
        self.site: dict[int, int] = {}
        self._pulls, self._chip, self._nearby, self._rng = pulls, chip, nearby, rng
        self._taken: set[int] = set()

    def grow(self, first: int, start: int) -> bool:
        """Always place the qubit that is most drawn to those placed. False if one is walled in."""
        urgency, ticks, free = dict.fromkeys(self._pulls, 0.0), count(), None
        for root in (first, *self._pulls):
            waiting = [(0.0, 0, root)]
            while waiting:
                if (qubit := heappop(waiting)[-1]) in self.site:
                    continue
                if qubit == root:
                    free = free or (site for site, _, _ in graph.breadth_first(self._chip, [start]))
                    site = next(site for site in free if site not in self._taken)
                elif (site := self._best_site(qubit)) < 0:
                    return False
                self.site[qubit] = site
                self._taken.add(site)
                for partner, pull in self._pulls[qubit].items():
                    urgency[partner] += pull
                    heappush(waiting, (-round(urgency[partner], 6), next(ticks), partner))
        return True

    def _best_site(self, qubit: int) -> int:
        placed = [(pull, self.site[other]) for other, pull in self._pulls[qubit].items() if other in self.site]
        springs = [(pull, self._nearby(site)) for pull, site in placed]
        costs = {
            site: round(sum(pull * near.get(site, (_REACH + 1) ** 2) for pull, near in springs), 6)
            for site in self._nearby(max(placed)[1])
            if site not in self._taken
        }
        least = min(costs.values(), default=0)
        return self._rng.choice([site for site, cost in costs.items() if cost == least] or [-1])
