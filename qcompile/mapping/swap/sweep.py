"""One greedy pass over the links, from a given placement."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from random import Random

from qcompile._support.control import checkpoint
from qcompile.mapping.swap.chip import Chip
from qcompile.mapping.swap.link_order import LinkOrder, Remaining
from qcompile.mapping.swap.occupancy import Occupancy
from qcompile.mapping.swap.wiring import NONE, Plan


@dataclass(frozen=True)
class MoveWeights:
    """How a sweep weighs a move. The unit is one CNOT.

    By default a hop is worth the three CNOTs of the SWAP that it saves, a link counts about half for each level that
    it must wait, and chance and coupler errors only break ties. Links beyond the horizon would count under a fifth.

    Attributes:
        attraction: The worth of bringing the wires of a link that could run now from two hops to one.
        power: That worth grows as hops to this power; below 1, near links matter most.
        level_discount: Its factor for each level that a link must wait.
        queue_discount: Its factor for each earlier link on the same wire.
        horizon: The number of links that a wire looks ahead.
        bridge_share: The share of `attraction` that a bridge earns by running its link.
        breadth: The number of nearest links whose moves are compared.
        jitter: The range of a random charge on each move.
        error_weight: The charge for each CNOT on a median coupler's worth of extra error.
        depth_weight: The charge for each layer that the two sites have already been busy.
    """

    attraction: float = 3.0
    power: float = 1.0
    level_discount: float = 0.6
    queue_discount: float = 0.9
    horizon: int = 16
    bridge_share: float = 1.0
    breadth: int = 3
    jitter: float = 0.01
    error_weight: float = 0.01
    depth_weight: float = 0.0


class Sweep:
    """Runs every link whose wires are neighbours; then makes the best move that brings a nearest link closer.

    The least distance of a waiting link falls with each move, so a sweep always ends.

    Attributes:
        work: The links run and the moves weighed so far.
    """

    def __init__(self, order: LinkOrder, chip: Chip, start: list[int], weights: MoveWeights, rng: Random) -> None:
        self.work = 0
        self._order, self._chip, self._weights, self._rng = order, chip, weights, rng
        self._remaining = Remaining(order)
        self._occupancy = Occupancy(order, self._remaining, chip, start)
        farthest = 2 * max(chip.distance[0]) + 1
        self._distance_cost = [
            weights.attraction * hops**weights.power / (2**weights.power - 1) for hops in range(farthest + 1)
        ]
        self._runnable = deque[int]()
        self._waiting_on: list[dict[int, None]] = [{} for _ in start]
        self._waiting_at: defaultdict[int, dict[int, None]] = defaultdict(dict)
        self._hops: dict[int, int] = {}
        self._partners: dict[int, list[tuple[int, float]]] = {}

    def plan(self) -> Plan:
        for link in self._remaining.first_links():
            self._add_ready(link)
        while True:
            checkpoint()
            while self._runnable:
                self._run(self._runnable.popleft())
            if not self._hops:
                self._occupancy.deliver()
                return self._occupancy.plan()
            _, a, b, bridged = min(self._moves())
            if bridged == NONE:
                self._exchange(a, b)
            else:
                self._remove_ready(bridged)
                self._run(bridged, via=b)

    def _moves(self) -> Iterator[tuple[float, int, int, int]]:
        """Each as its score, two sites, and the link if it is a bridge over the second site."""
        occupancy, chip, weights = self._occupancy, self._chip, self._weights
        hops = min(self._waiting_at)
        for link in islice(reversed(self._waiting_at[hops]), weights.breadth):
            first, second = (occupancy.site[wire] for wire in self._order.wires[link])
            for here, there in ((first, second), (second, first)):
                to_go = chip.distance[there]
                for site in chip.neighbours[here]:
                    if to_go[site] < hops:
                        yield self._swap_score(here, site), here, site, NONE
                        if hops == 2 and here == first:
                            charge = self._charge(3 - occupancy.holds_zero[site], here, site)
                            yield charge - weights.bridge_share * weights.attraction, here, site, link
                if hops > 2 and (occupancy.holds_zero[here] or occupancy.untouched[here]):
                    for site in chip.neighbours[there]:
                        if occupancy.is_free(here, site):
                            yield self._swap_score(here, site), here, site, NONE

    def _swap_score(self, a: int, b: int) -> float:
        return self._charge(self._occupancy.price(a, b), a, b) + self._distance_change(a, b)

    def _charge(self, cnots: int, a: int, b: int) -> float:
        self.work += 1
        weights, busy = self._weights, self._occupancy.busy
        charge = cnots + weights.jitter * self._rng.random()
        if cnots:
            charge += weights.error_weight * cnots * (self._chip.relative_errors[a][b] - 1)
        return charge + weights.depth_weight * max(busy[a], busy[b])

    def _distance_change(self, a: int, b: int) -> float:
        """The change in the cost of the coming links' distances if two sites trade wires."""
        occupancy, distance_cost, total = self._occupancy, self._distance_cost, 0.0
        site_of, distance = occupancy.site, self._chip.distance
        for old, new in ((a, b), (b, a)):
            if (wire := occupancy.wire_at[old]) == NONE:
                continue
            before, after = distance[old], distance[new]
            for partner, weight in self._partners.get(wire) or self._find_partners(wire):
                if (site := site_of[partner]) != new:
                    total += weight * (distance_cost[after[site]] - distance_cost[before[site]])
            if (goal := self._order.end_pins.get(wire)) is not None:
                weight = self._weights.level_discount ** len(self._remaining.pending[wire])
                total += weight * (distance_cost[after[goal] + 1] - distance_cost[before[goal] + 1])
        return total

    def _find_partners(self, wire: int) -> list[tuple[int, float]]:
        weights, wires, wait = self._weights, self._order.wires, self._remaining.wait
        partners = self._partners[wire] = [
            (sum(wires[link]) - wire, weights.level_discount ** wait(link) * weights.queue_discount**rank)
            for rank, link in enumerate(self._remaining.pending[wire][: weights.horizon])
        ]
        return partners

    def _run(self, link: int, via: int = NONE) -> None:
        self.work += 1
        self._occupancy.run(link, via)
        self._partners.clear()
        for released in self._remaining.complete(link):
            self._add_ready(released)

    def _exchange(self, a: int, b: int) -> None:
        occupancy = self._occupancy
        occupancy.exchange(a, b)
        for wire in (occupancy.wire_at[a], occupancy.wire_at[b]):
            if wire != NONE:
                for link in list(self._waiting_on[wire]):
                    self._remove_ready(link)
                    self._add_ready(link)

    def _add_ready(self, link: int) -> None:
        """Note a link that nothing but distance holds back."""
        first, second = self._order.wires[link]
        hops = self._chip.distance[self._occupancy.site[first]][self._occupancy.site[second]]
        if hops == 1:
            self._runnable.append(link)
        else:
            self._hops[link] = hops
            self._waiting_at[hops][link] = self._waiting_on[first][link] = self._waiting_on[second][link] = None

    def _remove_ready(self, link: int) -> None:
        first, second = self._order.wires[link]
        hops = self._hops.pop(link)
        del self._waiting_at[hops][link], self._waiting_on[first][link], self._waiting_on[second][link]
        if not self._waiting_at[hops]:
            del self._waiting_at[hops]
