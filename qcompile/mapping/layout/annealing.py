"""A placement for a large, sparse code: draw the code and the chip in the plane, overlay them, and anneal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, cycle
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from qcompile._kernels.loading import load_kernel
from qcompile._support.control import Control
from qcompile.hardware import graph
from qcompile.mapping.layout.attraction import STEPS_PER_CALL, attract
from qcompile.mapping.layout.geometry import Floats, Indices, drawing, pulls_of, strongest, turned

_Weights = NDArray[np.float32]

_LATTICE_HEATS = (1, 0.6)  # For squared distances; cool enough to keep a lattice that was found.
# Powers of the distance, with their heats. A low one gives up a few pairs, which suits a code that is not planar.
_LOOSE_LAYOUTS = ((0.5, (0.4, 0.2, 0.1)), (1, (1, 0.5, 0.3)), (0.5, (0.3, 0.15)))
_JUMPS = 12  # The nearest sites, to which a qubit may jump: two steps on a grid.
_MOST_SCALED_WHOLE = 1000  # The eigenvectors of more points take seconds, and nothing can stop them.
_TURNS = 6  # Angles at which code and chip are overlaid; annealing makes up the 15 degrees.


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
    load_kernel(attract, (indices[0], indices[0], indices, weights, weights, indices, 0.0, 0, 0, 0), control)
    partners, pulls = strongest(pulls_of(n, supports))
    index = {site: position for position, site in enumerate(sites)}
    distance = _distances(len(sites), [(index[a], index[b]) for a in sites for b in neighbours[a] if b in index])
    nearest = np.ascontiguousarray(np.argsort(distance, axis=1, kind="stable")[:, 1 : _JUMPS + 1])
    springs, rng = _Springs(partners, pulls.astype(np.float32), (distance**2).astype(np.float32), nearest), Random(seed)

    found = []
    for places in _overlays(springs, distance):
        found += [places, springs.annealed(places, 0.5, sweeps // (4 * _TURNS), rng, control)]
        if control.should_stop():
            break
    lattice = min(found, key=springs.energy)
    for power, heats in chain([(2, _LATTICE_HEATS)], cycle(_LOOSE_LAYOUTS)):
        springs, best = springs._replace(strain=(distance**power).astype(np.float32)), lattice
        for heat in heats:
            best = min(best, springs.annealed(best, heat, sweeps, rng, control), key=springs.energy)
        lattice = best if power == 2 else lattice
        yield [sites[place] for place in best]


class _Springs(NamedTuple):
    """The arguments of `attract` that say what a layout costs."""

    partners: Indices
    pulls: _Weights
    strain: _Weights
    nearest: Indices

    def energy(self, places: Indices) -> float:
        return float((self.pulls * self.strain[places[:, None], places[self.partners]]).sum())

    def annealed(self, places: Indices, heat: float, sweeps: int, rng: Random, control: Control) -> Indices:
        n, places, occupants = len(places), places.astype(np.int64), np.full(len(self.strain), -1, np.int64)
        occupants[places] = np.arange(n)
        heat, seed = heat * float(self.pulls.sum()) / n, rng.getrandbits(48)
        for first in range(0, n * sweeps, STEPS_PER_CALL):
            if not control.should_stop():
                attract(places, occupants, *self, heat, first, n * sweeps, seed)
        return places


def _overlays(springs: _Springs, distance: Floats) -> Iterator[Indices]:
    """Placements from the drawings of the code and the chip, laid over each other at several angles."""
    n, chip = len(springs.partners), _drawn(distance)
    code = _drawn(_distances(n, [(a, b) for a in range(n) for b in springs.partners[a]]))
    code *= np.sqrt(np.sort((chip**2).sum(axis=1))[:n].sum() / max((code**2).sum(), 1e-9))
    for turn in range(_TURNS):
        # A square drawing needs a quarter turn at most; every other one goes a quarter further, for long shapes.
        angle = np.pi / 2 * (turn / _TURNS + turn % 2)
        misses = cdist(turned(code, angle), chip)
        yield _grown(code, misses, springs.partners, springs.pulls, springs.strain)
        yield linear_sum_assignment(misses**2)[1]


def _grown(code: Floats, misses: Floats, partners: Indices, pulls: _Weights, squared_hops: _Weights) -> Indices:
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


def _distances(size: int, edges: Sequence[tuple[int, int]]) -> Floats:
    """Hops between all vertices; those in different parts count as just beyond the farthest."""
    hops = graph.distance_matrix(graph.from_edges(edges, range(size)))
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    return hops


def _drawn(distance: Floats) -> Floats:
    """Classical scaling: centred points in the plane whose distances best match these."""
    if len(distance) > _MOST_SCALED_WHOLE:
        return drawing({vertex: (hops == 1).nonzero()[0].tolist() for vertex, hops in enumerate(distance)})[:, 1::-1]
    squared = distance**2
    gram = (squared.mean(axis=0) + squared.mean(axis=1)[:, None] - squared - squared.mean()) / 2
    values, vectors = eigh(gram, subset_by_index=[len(gram) - 2, len(gram) - 1])
    points: Floats = vectors * np.sqrt(np.maximum(values, 0))
    return points
