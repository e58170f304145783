"""The part of a device that a cycle may use, with the noise that the search expects there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from statistics import median

from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.hardware.graph import Graph
from qcompile.mapping.memory import tuning
from qcompile.noise.even import EVEN_ERROR
from qcompile.noise.model import QubitRates, noise_model


@dataclass(frozen=True)
class Chip:
    """Connected, working `sites` of a device that has a calibration, if only an even one."""

    device: Device
    sites: tuple[int, ...]

    @cached_property
    def couplers(self) -> Graph:
        """Of a device that is not all-to-all."""
        return graph.subgraph(self.device.neighbours, self.sites)

    @property
    def readout_layers(self) -> float:
        """How many layers of gates last as long as one of measurements."""
        times = self.device.durations
        if not (times.readout and times.two_qubit):
            return 1.0
        return ((times.one_qubit or 0) + times.readout) / ((times.one_qubit or 0) + times.two_qubit)

    def gate(self, first: int, second: int) -> float:
        return noise_model(self.device).gate(first, second)

    def qubit(self, site: int) -> QubitRates:
        return noise_model(self.device).qubit(site)

    def waiting(self, site: int) -> float:
        """The faults of a qubit that waits through one round."""
        rates = self.qubit(site)
        return (2 * rates.wait_xy + rates.wait_z) * (self.readout_layers + tuning.USUAL_WAITS)

    @cached_property
    def usual_gate(self) -> float:
        return median(self._gates) or EVEN_ERROR

    @cached_property
    def is_even(self) -> bool:
        """Whether one place is as quiet as another."""
        gates = set() if self.device.is_all_to_all else set(self._gates)
        return len(set(map(self.qubit, self.sites))) == 1 and len(gates) <= 1

    def around(self, core: Sequence[int], size: int) -> tuple[int, ...]:
        """The core, in its order, and the nearest other sites. On all-to-all those are the quietest."""
        if not self.device.is_all_to_all:
            return tuple(graph.distances(self.couplers, core, size))
        taken = set(core)
        return (*core, *islice((site for site in self._quietest_first if site not in taken), max(size - len(core), 0)))

    @cached_property
    def _quietest_first(self) -> list[int]:
        return sorted(self.sites, key=lambda site: self.waiting(site) + self.qubit(site).readout)

    @cached_property
    def _gates(self) -> list[float]:
        return [self.gate(a, b) for a, others in self.couplers.items() for b in others]
