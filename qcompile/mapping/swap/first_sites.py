"""First sites for the wires."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from math import inf
from random import Random

from qcompile._support.control import checkpoint
from qcompile.hardware.graph import distances, embeddings
from qcompile.mapping.swap.chip import Chip
from qcompile.mapping.swap.wiring import NONE

Interactions = list[dict[int, float]]
"""For each wire, the number of gates that it shares with each other wire."""

# Few enough that successive starts differ, and enough that most of them avoid a chip's bad corners.
_PATCHES_COMPARED = 12
# In hops to a partner: too little to part partners, but enough to keep the patch round, and to vary the ties.
_PULL_TO_SEED, _JITTER = 0.2, 0.1
# An embedding gets steps enough to place every wire with a few wrong turns, and shares the rest among its starts.
_STEPS_PER_WIRE, _STARTS = 4, 50


def interactions(size: int, pairs: Iterable[Sequence[int]]) -> Interactions:
    graph: Interactions = [{} for _ in range(size)]
    for a, b in pairs:
        graph[a][b] = graph[b][a] = graph[a].get(b, 0) + 1
    return graph


def quiet_site(chip: Chip, wires: int, gates: int, rng: Random) -> int:
    """Of a few random sites, the one around which a circuit of this size would have the fewest faults."""

    def faults(site: int) -> float:
        errors = chip.gate_errors[site].values()
        return chip.rates[site].readout + gates / wires * sum(errors) / max(len(errors), 1)

    def patch_faults(centre: int) -> float:
        return sum(map(faults, distances(chip.neighbours, [centre], wires)))

    return min(rng.choices(range(chip.size), k=_PATCHES_COMPARED), key=patch_faults)


def place_greedily(graph: Interactions, chip: Chip, pins: Mapping[int, int], seed_site: int, rng: Random) -> list[int]:
    """Grow a compact patch from the pins or the seed site, each wire as near to its placed partners as may be."""
    sites, taken, rim = [NONE] * len(graph), set(pins.values()), {seed_site: None} if not pins else {}
    from_seed = chip.distance[next(iter(pins.values()), seed_site)]
    for wire in _attachment_order(graph, pins, [rng.random() for _ in graph]):
        checkpoint()
        if wire in pins:
            site = pins[wire]
        else:
            costs = [_PULL_TO_SEED * from_seed[site] + _JITTER * rng.random() for site in rim]
            for other, gates in graph[wire].items():
                if sites[other] != NONE:
                    hops = chip.distance[sites[other]]
                    costs = [cost + gates * hops[site] for cost, site in zip(costs, rim, strict=True)]
            site = min(zip(costs, rim, strict=True))[1]
        sites[wire] = site
        taken.add(site)
        rim.pop(site, None)
        rim.update((other, None) for other in chip.neighbours[site] if other not in taken)
    return sites


def embed(graph: Interactions, chip: Chip, pins: Mapping[int, int], steps: int) -> list[int] | None:
    """Sites that put every pair of partners on a coupler, if so much backtracking finds any."""
    if max(map(len, graph)) > max(map(len, chip.neighbours.values())):
        return None
    shape = {wire: list(partners) for wire, partners in enumerate(graph)}
    straight_through = _STEPS_PER_WIRE * len(graph)
    found = embeddings(shape, chip.neighbours, pins, steps + straight_through, straight_through + steps // _STARTS)
    return next(([place[wire] for wire in shape] for place in found), None)


def _attachment_order(graph: Interactions, first: Iterable[int], priority: Sequence[float]) -> list[int]:
    """The given wires, then always the wire with most gates to earlier ones. Wires without gates come last."""
    ties = [0.0] * len(graph)
    heap = sorted((0.0, -priority[wire] if graph[wire] else inf, wire) for wire in range(len(graph)))
    for wire in first:
        heappush(heap, (-inf, 0.0, wire))
    order: dict[int, None] = {}
    while heap:
        if (wire := heappop(heap)[2]) not in order:
            order[wire] = None
            for other, gates in graph[wire].items():
                if other not in order:
                    ties[other] += gates
                    heappush(heap, (-ties[other], len(order), other))
    return list(order)
