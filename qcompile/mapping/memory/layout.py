"""Where the code's qubits and the roots of its checks stand on a chip.

If the chip, as it was built, has room for every root beside all of its qubits, a layout starts from such a place and
steps around what is dead. Otherwise a drawing of the code is laid over the chip in many ways. Each is annealed briefly,
and the best of them at length: one long annealing would freeze a lattice code with a twist in it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from statistics import fmean

import numpy as np

from qcompile.hardware import graph
from qcompile.mapping.layout.geometry import drawing, turned
from qcompile.mapping.memory import tuning
from qcompile.mapping.memory.chip import Chip
from qcompile.mapping.memory.kernels.layout import EMPTY, Layout, anneal_layout
from qcompile.mapping.memory.target import Plan
from qcompile.mapping.shared.workers import StopFlag

Sites = tuple[int, ...]
"""Of the code's qubits, and then of the roots."""


def tanner_graph(plan: Plan) -> dict[int, tuple[int, ...]]:
    n = plan.checks[0].num_qubits
    edges = ((qubit, n + index) for index, check in enumerate(plan.checks) for qubit in check.support)
    return graph.from_edges(edges, range(n + len(plan.checks)))


def exact_layouts(plan: Plan, chip: Chip, pins: Sequence[int]) -> list[Sites]:
    """The places where each root would be coupled to all of its qubits if nothing were dead, the quietest first."""
    shape, built = tanner_graph(plan), graph.from_edges(chip.device.edges or ())
    if max(map(len, shape.values())) > max(map(len, built.values())):
        return []
    steps = tuning.EMBEDDING_STEPS + tuning.EMBEDDING_STEPS_PER_ITEM * len(shape) * len(built)
    found = graph.embeddings(shape, built, dict(enumerate(pins)), steps, steps_per_start=40 * len(shape))
    n, edges = plan.checks[0].num_qubits, [(a, b) for a in shape for b in shape[a] if a < b]

    def faults(sites: Sites) -> float:
        pairs = ((sites[a], sites[b]) for a, b in edges)
        dead = tuning.DEAD_COUPLER * chip.usual_gate
        gates = sum(min(chip.gate(a, b), dead) if b in chip.couplers.get(a, ()) else dead for a, b in pairs)
        return gates + sum(map(chip.waiting, sites[:n])) + sum(chip.qubit(root).readout for root in sites[n:])

    places = (tuple(place[item] for item in range(len(shape))) for place in islice(found, tuning.MOST_EMBEDDINGS))
    return sorted(places, key=faults)[: tuning.EMBEDDINGS_KEPT]


def annealed_layouts(
    plan: Plan, chip: Chip, pins: Sequence[int], start: Sites | None, work: int, rng: Random, stop: StopFlag
) -> tuple[list[Sites], int]:
    """A few layouts with short, quiet paths, from an exact one or from none, and how much of the work they took."""
    shape = tanner_graph(plan)
    if chip.device.is_all_to_all:
        return [chip.around(pins, len(shape))], 0
    if start and all(start[b] in chip.couplers.get(start[a], ()) for a in shape for b in shape[a]):
        return [start], 0
    core = [site for site in start or pins if site in chip.couplers] or [_quiet_centre(chip, len(shape), rng)]
    region = _connected_around(chip, core, int(tuning.LAYOUT_ROOM * len(shape)))
    layout = _layout_in(region, shape, plan.checks[0].num_qubits, len(pins), chip, rng)
    quench = tuning.QUENCH_STEPS * len(shape)
    steps = min(work // tuning.LAYOUT_STEP_WORK, tuning.LAYOUT_STEPS * len(shape) ** 3)
    hottest = tuning.REPAIR_TEMPERATURE if start else tuning.SOFT_TEMPERATURE * fmean(map(len, shape.values()))

    def cooled(sites: Sequence[int], steps: int) -> tuple[float, list[int]]:
        layout.sites[:], cost = sites, 0.0
        for temperature in np.geomspace(hottest, tuning.FROZEN_TEMPERATURE, tuning.LAYOUT_STRETCHES):
            if not stop[0]:
                cost = anneal_layout(layout, temperature, steps // tuning.LAYOUT_STRETCHES, rng.getrandbits(60))
        return cost, layout.sites.tolist()

    if start or pins:
        steps = min(steps, tuning.QUENCHES_TO_REPAIR * quench)
        found = [cooled(_first_sites(start or pins, len(shape), region, chip), steps)]
    else:
        overlays = _overlays(shape, graph.subgraph(chip.couplers, region), rng)
        found = [cooled(next(overlays), min(quench, steps))]
        found += [cooled(next(overlays), quench) for _ in range(steps // 2 // quench) if not stop[0]]
        for kept in tuning.LAYOUTS_KEPT:
            found = [cooled(sites, steps // 2 // len(tuning.LAYOUTS_KEPT) // kept) for _, sites in sorted(found)[:kept]]
    return [tuple(region[site] for site in sites) for _, sites in sorted(found)], steps * tuning.LAYOUT_STEP_WORK


def _overlays(shape: graph.Graph, couplers: graph.Graph, rng: Random) -> Iterator[Sequence[int]]:
    """A drawing of the code, turned and stretched at random, with each item on a near site of a drawing of the chip."""
    from scipy.optimize import linear_sum_assignment

    points, places = (drawing(each)[:, :2] for each in (shape, couplers))
    points, spread = points / (points.std(axis=0) + 1e-9), places.std() * math.sqrt(len(shape) / len(couplers))
    while True:
        stretch = math.exp(rng.uniform(-0.3, 0.3))
        view = turned(points, rng.uniform(0, math.tau)) * [stretch, rng.choice([1, -1]) / stretch]
        view = turned(view, rng.uniform(0, math.tau)) * rng.uniform(1, 1.4) + [rng.gauss(0, 0.4), rng.gauss(0, 0.4)]
        yield linear_sum_assignment(((spread * view[:, None] - places) ** 2).sum(axis=2))[1]


def _quiet_centre(chip: Chip, size: int, rng: Random) -> int:
    """The best of a few random sites, by the noise and the spread of the sites around it."""

    def rating(centre: int) -> float:
        patch = graph.distances(chip.couplers, [centre], size)
        faults = sum(math.sqrt(chip.waiting(site) + chip.qubit(site).readout + chip.usual_gate) for site in patch)
        return faults * math.sqrt(sum(patch.values()))

    return min(rng.choices(list(chip.couplers), k=tuning.CENTRES_TRIED), key=rating)


def _connected_around(chip: Chip, core: Sequence[int], size: int) -> Sites:
    return chip.around(list(dict.fromkeys([*core, *graph.connecting(chip.couplers, core)])), size)


def _first_sites(wanted: Sequence[int], count: int, region: Sites, chip: Chip) -> list[int]:
    """An item whose site is dead takes the nearest free one. One without a site takes a free one near the core."""
    index, taken, sites = {site: at for at, site in enumerate(region)}, set(wanted), list[int]()
    couplers = graph.subgraph(chip.couplers, region)
    built = graph.from_edges(chip.device.edges or ())
    for item in range(count):
        site = wanted[item] if item < len(wanted) else None
        if site not in index:
            near = graph.breadth_first(couplers, region[:1]) if site is None else graph.breadth_first(built, [site])
            site = next(other for other, _, _ in near if other in index and other not in taken)
            taken.add(site)
        sites.append(index[site])
    return sites


def _layout_in(region: Sites, shape: graph.Graph, qubits: int, pinned: int, chip: Chip, rng: Random) -> Layout:
    """Costs are in gates of the usual error. How much noise and crossings count differs from one try to the next."""
    from scipy.sparse.csgraph import dijkstra

    index, care = {site: at for at, site in enumerate(region)}, rng.uniform(*tuning.LAYOUT_CARE)
    lengths = np.zeros((len(region), len(region)))
    for a, others in graph.subgraph(chip.couplers, region).items():
        for b in others:
            lengths[index[a], index[b]] = 1 - care + care * (chip.gate(a, b) / chip.usual_gate) ** tuning.NOISE_POWER
    costs, before = dijkstra(lengths, return_predecessors=True)
    faults = np.array([[chip.waiting(site), chip.qubit(site).readout] for site in region]).T
    rents = care * (faults / chip.usual_gate) ** tuning.NOISE_POWER
    partners = np.full((len(shape), max(1, *map(len, shape.values()))), EMPTY)
    for item, reached in shape.items():
        partners[item, : len(reached)] = reached
    sites, holders, crossings = (np.zeros(size, np.int64) for size in (len(shape), len(region), len(region)))
    tables = costs, before.astype(np.int64), np.argsort(costs, axis=1, kind="stable"), np.ascontiguousarray(rents)
    return Layout(sites, holders, crossings, partners, *tables, qubits, pinned, rng.choice(tuning.CROSSING_PRICES))
