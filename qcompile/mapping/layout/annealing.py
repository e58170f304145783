"""A placement for a large, sparse code: draw the code and the chip in the plane, overlay them, and anneal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, cycle, permutations
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from qcompile._kernels.loading import load_kernel
from qcompile._support.control import Control
from qcompile.hardware import graph
from qcompile.mapping.layout.attraction import attract
from qcompile.mapping.search import tuning

_Points = NDArray[np.float64]
_Indices = NDArray[np.int64]
_Weights = NDArray[np.float32]


def geometric_layouts(
    n: int,
    supports: Iterable[Sequence[int]],
    sites: Sequence[int],
    neighbours: Mapping[int, Sequence[int]],
    sweeps: int,
    seed: int,
    control: Control,
) -> Iterator[list[int]]:
    """Layouts without end: for each code qubit a site, such that qubits which share a support lie close together.

    The first suits a lattice. No measure of closeness foretells the count of gates well, so the others use other ones.
    """
    indices, weights = np.zeros((2, 2), np.int64), np.zeros((2, 2), np.float32)
    load_kernel(attract, (indices[0], indices[0], indices, weights, weights, indices, 0.0, 0, 0), control)
    partners, pulls = _pulls(n, supports)
    index = {site: position for position, site in enumerate(sites)}
    distance = _distances(len(sites), [(index[a], index[b]) for a in sites for b in neighbours[a] if b in index])
    nearest = np.ascontiguousarray(np.argsort(distance, axis=1, kind="stable")[:, 1 : tuning.JUMPS + 1])
    springs, rng = _Springs(partners, pulls, (distance**2).astype(np.float32), nearest), Random(seed)

    found = []
    for places in _overlays(springs, distance):
        found += [places, springs.annealed(places, 0.5, sweeps // (4 * tuning.TURNS), rng)]
        if control.should_stop():
            break
    lattice = min(found, key=springs.energy)
    for power, heats in chain([(2, tuning.LATTICE_HEATS)], cycle(tuning.LOOSE_LAYOUTS)):
        springs, best = springs._replace(strain=(distance**power).astype(np.float32)), lattice
        for heat in heats:
            if not control.should_stop():
                best = min(best, springs.annealed(best, heat, sweeps, rng), key=springs.energy)
        lattice = best if power == 2 else lattice
        yield [sites[place] for place in best]


class _Springs(NamedTuple):
    """The arguments of `attract` that say what a layout costs."""

    partners: _Indices
    pulls: _Weights
    strain: _Weights
    nearest: _Indices

    def energy(self, places: _Indices) -> float:
        return float((self.pulls * self.strain[places[:, None], places[self.partners]]).sum())

    def annealed(self, places: _Indices, heat: float, sweeps: int, rng: Random) -> _Indices:
        n, places, occupants = len(places), places.astype(np.int64), np.full(len(self.strain), -1, np.int64)
        occupants[places] = np.arange(n)
        attract(places, occupants, *self, heat * float(self.pulls.sum()) / n, n * sweeps, rng.getrandbits(48))
        return places


def _overlays(springs: _Springs, distance: _Points) -> Iterator[_Indices]:
    """Placements from the drawings of the code and the chip, laid over each other at several angles."""
    n, chip = len(springs.partners), _drawn(distance)
    code = _drawn(_distances(n, [(a, b) for a in range(n) for b in springs.partners[a]]))
    code *= np.sqrt(np.sort((chip**2).sum(axis=1))[:n].sum() / max((code**2).sum(), 1e-9))
    for turn in range(tuning.TURNS):
        # A square drawing needs a quarter turn at most; every other one goes a quarter further, for long shapes.
        angle = np.pi / 2 * (turn / tuning.TURNS + turn % 2)
        misses = cdist(code @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]), chip)
        yield _grown(code, misses, springs.partners, springs.pulls, springs.strain)
        yield linear_sum_assignment(misses**2)[1]


def _grown(code: _Points, misses: _Points, partners: _Indices, pulls: _Weights, squared_hops: _Weights) -> _Indices:
    """Place the qubits from the centre outwards, each where its placed partners want it, the drawing breaking ties.

    If the code's lattice fits the chip's, this finds the fit. Annealing cannot: it does not heal dislocations.
    """
    places, taken = np.full(len(code), -1), np.zeros(len(squared_hops))
    urgency = -1e-4 * np.hypot(*code.T)
    for _ in places:
        qubit = int(urgency.argmax())
        placed = places[partners[qubit]] >= 0
        strain = pulls[qubit, placed] @ squared_hops[places[partners[qubit, placed]]]
        places[qubit] = (strain + 0.1 * misses[qubit] + taken).argmin()
        urgency[partners[qubit]] += pulls[qubit]
        urgency[qubit], taken[places[qubit]] = -np.inf, np.inf
    return places


def _pulls(n: int, supports: Iterable[Sequence[int]]) -> tuple[_Indices, _Weights]:
    """Each qubit's strongest partners. A support pulls each of its qubits with the same total force."""
    totals: list[Any] = [Counter() for _ in range(n)]
    for support in supports:
        for a, b in permutations(support, 2):
            totals[a][b] += 1 / (len(support) - 1)
    width = min(max(1, *map(len, totals)), tuning.MOST_PARTNERS)
    partners, pulls = np.repeat(np.arange(n)[:, None], width, axis=1), np.zeros((n, width), np.float32)
    for qubit, total in enumerate(totals):
        for column, (partner, pull) in enumerate(total.most_common(width)):
            partners[qubit, column], pulls[qubit, column] = partner, pull
    return partners, pulls


def _distances(size: int, edges: Sequence[tuple[int, int]]) -> _Points:
    """Hops between all vertices; those in different parts count as just beyond the farthest."""
    hops = graph.distance_matrix(graph.from_edges(edges, range(size)))
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    return hops


def _drawn(distance: _Points) -> _Points:
    """Classical scaling: centred points in the plane whose distances best match these."""
    squared = distance**2
    gram = (squared.mean(axis=0) + squared.mean(axis=1)[:, None] - squared - squared.mean()) / 2
    values, vectors = eigh(gram, subset_by_index=[len(gram) - 2, len(gram) - 1])
    points: _Points = vectors * np.sqrt(np.maximum(values, 0))
    return points
