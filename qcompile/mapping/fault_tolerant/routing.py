"""Putting a circuit on a chip without losing its order.

A SWAP of two live qubits lets one fault hit both. So a qubit here trades places only with a spare one, which never
takes part in anything else: a fault there hits one live qubit, as it could have before.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from random import Random

from qcompile.hardware import graph
from qcompile.mapping.fault_tolerant.draft import Draft, Move, X, Z

_BLOCKED = 4
"""What a live qubit in the way is reckoned to cost, in steps."""
_TRIES = 40


def route(
    draft: Draft,
    couplers: graph.Graph,
    rng: Random,
    may_go_on: Callable[[int], bool] = lambda _: True,
    *,
    restores: bool = False,
) -> Draft | None:
    """The same preparation, ending on the same sites, with every gate on a coupler. None if the qubits jam.

    Args:
        may_go_on: Asked with the number of gates so far. If it says no, the result is None too.
        restores: Whether the qubits go back after each gate, which suits a circuit that nearly fits.
    """
    router = _Router(draft, couplers, rng)
    for gate in reversed(draft.gates):
        if not (may_go_on(len(router.gates)) and router.add(gate, restores)):
            return None
    return router.draft()


class _Router:
    """Works backwards from the end. A token is one of the draft's wires, and a site without one is a hole."""

    def __init__(self, draft: Draft, couplers: graph.Graph, rng: Random) -> None:
        self._draft, self._couplers, self._rng = draft, couplers, rng
        self._site = list(draft.sites)
        self._token = {site: token for token, site in enumerate(draft.sites)}
        self.gates: list[Move] = []
        self._steps: list[tuple[int, int]] = []

    def add(self, gate: Move, restores: bool) -> bool:
        first, p, second, q = gate
        self._steps = []
        for _ in range(_TRIES):
            if self._approach(*self._rng.sample([first, second], 2)):
                self.gates.append((self._site[first], p, self._site[second], q))
                for source, hole in self._steps[::-1] if restores else ():
                    self._step(hole, source)
                return True
            self._shake(self._rng.choice([first, second]))
        return False

    def draft(self) -> Draft:
        old = self._draft
        sites = tuple(dict.fromkeys([*old.sites, *(site for gate in self.gates for site in gate[::2]), *self._site]))
        wire = {site: index for index, site in enumerate(sites)}
        return Draft(
            tuple((wire[first], p, wire[second], q) for first, p, second, q in reversed(self.gates)),
            tuple(old.starts[self._token[site]] if site in self._token else Z for site in sites),
            old.ends + (Z,) * (len(sites) - len(old.ends)),
            sites,
            old.shared_checks,
        )

    def _approach(self, mover: int, partner: int) -> bool:
        """Bring one token beside another, pushing those in the way aside."""
        path = self._cheapest_path(self._site[mover], self._site[partner])
        for index, (here, there) in enumerate(pairwise(path[:-1])):
            if there in self._token and not self._vacate(there, {here, path[-1]}, path[index:]):
                return False
            self._step(here, there)
        return True

    def _cheapest_path(self, start: int, end: int) -> list[int]:
        previous, queue = dict[int, int](), [(0.0, start, start)]
        while end not in previous:
            cost, site, before = heappop(queue)
            if site not in previous:
                previous[site] = before
                for other in self._couplers[site]:
                    step = (_BLOCKED if other in self._token else 1) + self._rng.random() / 8
                    heappush(queue, (cost + step, other, site))
        return _walk_back(previous, end)[::-1]

    def _vacate(self, site: int, fixed: set[int], needed: Sequence[int]) -> bool:
        """Shift the tokens between this site and the nearest hole, which is off the path if it can be."""
        previous, holes = {site: site}, []
        for reached in self._spread(previous, fixed):
            if reached not in self._token:
                holes.append(reached)
                if reached not in needed:
                    break
        if not holes:
            return False
        chain = _walk_back(previous, holes[0] if holes[-1] in needed else holes[-1])
        for index in range(1, len(chain)):
            if chain[index] in self._token:
                at = index
                while at and chain[at - 1] not in self._token:
                    self._step(chain[at], chain[at - 1])
                    at -= 1
        return True

    def _spread(self, previous: dict[int, int], fixed: set[int]) -> Iterator[int]:
        queue = list(previous)
        for site in queue:
            for other in self._couplers[site]:
                if other not in previous and other not in fixed:
                    previous[other] = site
                    queue.append(other)
                    yield other

    def _shake(self, token: int) -> None:
        """Walk a token a few random steps, out of a dead end."""
        before = here = self._site[token]
        for _ in range(self._rng.randint(1, 4)):
            there = self._rng.choice([site for site in self._couplers[here] if site != before] or [before])
            if there in self._token and not self._vacate(there, {here}, ()):
                return
            self._step(here, there)
            before, here = here, there

    def _step(self, source: int, hole: int) -> None:
        token = self._token[hole] = self._token.pop(source)
        self._site[token] = hole
        self._steps.append((source, hole))
        self.gates += [(source, Z, hole, X), (hole, Z, source, X), (source, Z, hole, X)]


def _walk_back(previous: dict[int, int], end: int) -> list[int]:
    path = [end]
    while previous[path[-1]] != path[-1]:
        path.append(previous[path[-1]])
    return path
