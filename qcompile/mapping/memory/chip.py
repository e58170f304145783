"""The part of a device that a cycle may use, with the noise that the search expects there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from statistics import median

from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.hardware.graph import Graph
from qcompile.mapping.memory import tuning
from qcompile.noise.model import QubitRates, noise_model


@dataclass(frozen=True)
class Chip:
    """Connected, working qubits of a device. `sites` is None if there are as many as are wanted."""

    device: Device
    sites: tuple[int, ...] | None

    @cached_property
    def couplers(self) -> Graph:
        """Of a device that is not all-to-all."""
        return graph.subgraph(self.device.neighbours, self.sites or ())

    @property
    def readout_layers(self) -> float:
        """How many layers of gates last as long as one of measurements."""
        times = self.device.durations
        if not self.device.has_calibration:
            return tuning.EVEN_READOUT_LAYERS
        if not (times.readout and times.two_qubit):
            return 1.0
        return ((times.one_qubit or 0) + times.readout) / ((times.one_qubit or 0) + times.two_qubit)

    def gate(self, first: int, second: int) -> float:
        return noise_model(self.device).gate(first, second) if self.device.has_calibration else tuning.EVEN_GATE

    def qubit(self, site: int) -> QubitRates:
        return noise_model(self.device).qubit(site) if self.device.has_calibration else QubitRates(*tuning.EVEN_QUBIT)

    def waiting(self, site: int) -> float:
        """The faults of a qubit that waits through one round."""
        rates = self.qubit(site)
        return (2 * rates.wait_xy + rates.wait_z) * (self.readout_layers + tuning.USUAL_WAITS)

    @cached_property
    def usual_gate(self) -> float:
        return median(self.gate(a, b) for a, others in self.couplers.items() for b in others) or tuning.EVEN_GATE

    @cached_property
    def is_even(self) -> bool:
        """Whether one place is as quiet as another."""
        return self.device.is_all_to_all and len({self.qubit(site) for site in self.sites or ()}) <= 1

    def around(self, core: Sequence[int], size: int) -> tuple[int, ...]:
        """The core, in its order, and the nearest other sites. On all-to-all those are the quietest."""
        if not self.device.is_all_to_all:
            return tuple(graph.distances(self.couplers, core, size))
        taken = set(core)
        others = count() if self.sites is None else self._quietest_first
        return (*core, *islice((site for site in others if site not in taken), max(size - len(core), 0)))

    @cached_property
    def _quietest_first(self) -> list[int]:
        return sorted(self.sites or (), key=lambda site: self.waiting(site) + self.qubit(site).readout)
