"""Choosing the parts of a chip on which to search."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from random import Random
from statistics import median
from typing import NamedTuple

from qcompile.algebra.gf2 import set_bits
from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.hardware.graph import Graph
from qcompile.native.entangling import SWAPPING_GATES
from qcompile.noise.model import noise_model

BAD_COUPLER = 2.5  # Times the median error: then the way round, of two more gates, may be cheaper.
_WAITED_LAYERS = 3  # What a code qubit typically waits, for comparing sites.
_SPREAD_POWER = 0.4  # How the faults of a region grow with its radius.
_MOST_CENTRES_RATED = 200  # A large chip is sampled.


class RegionNoise(NamedTuple):
    """The error rates of a region.

    Attributes:
        least: The error of its best coupler, which is that of all where every pair is coupled.
        couplers: Each coupler, both ways round, with its error.
        qubits: For each qubit, the fields of the kernels' `Rates`.
    """

    least: float
    couplers: tuple[tuple[int, int, float], ...]
    qubits: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Region:
    """A connected part of the chip, renumbered from 0.

    Attributes:
        qubits: The device's index of each qubit.
        near: The mask of each qubit's neighbours; empty if every pair is coupled.
    """

    qubits: tuple[int, ...]
    near: tuple[int, ...] = ()
    noise: RegionNoise | None = field(default=None, compare=False)


def central_regions(couplers: Graph, qubits: Sequence[int], n: int, size: int, count: int, rng: Random) -> list[Region]:
    """Regions of up to `size` qubits, around those of the given qubits to which n others lie closest."""

    def spread(centre: int) -> float:
        return sum(graph.distances(couplers, [centre], n + n // 2).values()) * (1 + 0.1 * rng.random())

    return [region_around(couplers, [centre], size) for centre in _best_apart(couplers, qubits, spread, count, rng)]


def region_around(couplers: Graph, core: Sequence[int], size: int) -> Region:
    """The core, in its order, and the qubits nearest to it."""
    index = {qubit: position for position, qubit in enumerate(graph.distances(couplers, core, size))}
    near = (sum(1 << index[other] for other in couplers[qubit] if other in index) for qubit in index)
    return Region(tuple(index), tuple(near))


def _best_apart(
    couplers: Graph, qubits: Sequence[int], rating: Callable[[int], float], count: int, rng: Random
) -> list[int]:
    """Qubits of least rating, no two of them side by side."""
    chosen: list[int] = []
    for centre in sorted(rng.sample(qubits, min(len(qubits), _MOST_CENTRES_RATED)), key=rating):
        if len(chosen) < count and not any(other in chosen for other in couplers[centre]):
            chosen.append(centre)
    return chosen


class NoisyChip:
    """Makes regions that carry a calibrated chip's error rates."""

    def __init__(self, device: Device) -> None:
        self._device, self._model = device, noise_model(device)
        self._native_gates = 2 if device.two_qubit_gate.lower() in SWAPPING_GATES else 1

    def rated(self, region: Region) -> Region:
        qubits = region.qubits
        pairs = ((a, b) for a, mask in enumerate(region.near) for b in set_bits(mask))
        couplers = tuple((a, b, self._coupler(qubits[a], qubits[b])) for a, b in pairs)
        any_pair = min((error for _, _, error in couplers), default=self._coupler(qubits[0], qubits[-1]))
        rates = tuple((*self._model.qubit(qubit), self._occupancy(qubit)) for qubit in qubits)
        return replace(region, noise=RegionNoise(any_pair, couplers, rates))

    def quiet_regions(self, n: int, size: int, count: int, rng: Random) -> tuple[Region, ...]:
        """Regions where n qubits would suffer least, with and without the bad couplers."""
        regions = []
        for couplers in (self._good_couplers, self._device.neighbours):

            def rating(centre: int, couplers: Graph = couplers) -> float:
                patch = graph.distances(couplers, [centre], n + n // 3)
                faults = sorted(self._occupancy(qubit) for qubit in patch)[:n]
                return sum(faults) * math.pow(sum(patch.values()) / len(patch), _SPREAD_POWER)

            roomy = [qubit for part in graph.components(couplers) if len(part) >= n for qubit in part]
            centres = _best_apart(couplers, roomy, rating, count, rng)
            regions += [self.rated(region_around(couplers, [centre], size)) for centre in centres]
        return tuple(regions)

    def around(self, qubits: Sequence[int], used: Iterable[tuple[int, int]], size: int) -> Region | None:
        """A region that begins with these qubits, without the bad couplers that are not in use if it can do without.

        None if no connected region of this size holds them.
        """
        if self._device.is_all_to_all:
            return self.rated(Region(tuple(qubits)))
        good = dict(self._good_couplers)
        for a, others in graph.from_edges(used).items():
            good[a] = sorted({*good[a], *others})
        for couplers in (good, self._device.neighbours):
            region = region_around(couplers, qubits, size)
            if len(graph.components(graph.subgraph(couplers, region.qubits))) == 1:
                return self.rated(region)
        return None

    @cached_property
    def _good_couplers(self) -> Graph:
        """The cost model counts hops, so it takes the way round a bad coupler only if the coupler is gone."""
        couplers = self._device.neighbours
        most = BAD_COUPLER * median([self._coupler(a, b) for a in couplers for b in couplers[a]] or [0.0])
        return {a: [b for b in others if self._coupler(a, b) <= most] for a, others in couplers.items()}

    def _coupler(self, a: int, b: int) -> float:
        return self._native_gates * self._model.gate(a, b)

    def _occupancy(self, qubit: int) -> float:
        """A guess at the faults of a code qubit here: its readout, some waiting, and a gate on a good coupler."""
        rates, others = self._model.qubit(qubit), () if self._device.is_all_to_all else self._device.neighbours[qubit]
        best_two = sorted(self._coupler(qubit, other) for other in others)[:2]
        waiting = _WAITED_LAYERS * (2 * rates.wait_xy + rates.wait_z)
        return rates.readout + waiting + rates.pulse + sum(best_two) / max(len(best_two), 1)
