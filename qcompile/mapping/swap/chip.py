"""The part of a device on which a router works."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import count, islice
from statistics import median

from qcompile._support.control import checkpoint
from qcompile.errors import DoesNotFitError
from qcompile.hardware import graph
from qcompile.hardware.device import DEAD, Device
from qcompile.ir.encoder import Encoder
from qcompile.mapping.fit import usable_regions
from qcompile.noise.model import QubitRates, noise_model
from qcompile.options import Options

# More room than this only makes the table of distances larger.
_SITES_PER_WIRE, _FEWEST_SITES = 4, 400
# A way round a coupler takes at least two more gates, so it pays only beyond about this multiple of the median error.
_BAD_COUPLER = 2.5


class _Distances(dict[int, list[int]]):
    """Hops from a site to every site, each row found on first use."""

    def __init__(self, neighbours: graph.Graph) -> None:
        self._neighbours = neighbours

    def __missing__(self, source: int) -> list[int]:
        checkpoint()
        hops = graph.distances(self._neighbours, [source])
        row = self[source] = [hops.get(site, -1) for site in self._neighbours]
        return row


class Chip:
    """Connected, working qubits of a device. Site i is the device's qubit `qubits[i]`."""

    def __init__(self, device: Device, qubits: tuple[int, ...]) -> None:
        self.device, self.qubits, self.size = device, qubits, len(qubits)
        self.site = {qubit: site for site, qubit in enumerate(qubits)}

    @cached_property
    def neighbours(self) -> dict[int, list[int]]:
        sites = range(self.size)
        if self.device.is_all_to_all:
            return {site: [other for other in sites if other != site] for site in sites}
        near = graph.subgraph(self.device.neighbours, self.qubits)
        return {self.site[qubit]: [self.site[other] for other in others] for qubit, others in near.items()}

    @cached_property
    def distance(self) -> Mapping[int, list[int]]:
        return _Distances(self.neighbours)

    @cached_property
    def gate_errors(self) -> list[dict[int, float]]:
        """For each site, the chance of a fault in a gate with each neighbour; zero without a calibration."""
        error = noise_model(self.device).gate if self.device.has_calibration else lambda *_: 0.0
        return [{b: error(self.qubits[a], self.qubits[b]) for b in others} for a, others in self.neighbours.items()]

    @cached_property
    def relative_errors(self) -> list[dict[int, float]]:
        """The same in units of the median one."""
        typical = median([error for row in self.gate_errors for error in row.values() if error] or [0.0])
        return [{b: error / typical if typical else 1.0 for b, error in row.items()} for row in self.gate_errors]

    @cached_property
    def rates(self) -> list[QubitRates]:
        """The other faults of each site."""
        if not self.device.has_calibration:
            return [QubitRates(0, 0, 0, 0)] * self.size
        return list(map(noise_model(self.device).qubit, self.qubits))

    @cached_property
    def centre(self) -> int:
        return graph.centre(self.neighbours)


def chip_for(encoder: Encoder, device: Device, options: Options) -> Chip:
    """Room for all of the encoder's wires and the pins."""
    region, wires = usable_regions(encoder.open_code, device, options)[0], len(encoder.qubits)
    if device.num_qubits is not None and len(region) < wires:
        raise DoesNotFitError(
            f"the circuit does not fit {device.name}: with its borrowed qubits it needs {wires} connected qubits, and "
            f"{len(region)} were found. Choose a larger device, or the mapper 'resynthesize'."
        )
    pins = list(dict.fromkeys([*(options.outputs or ()), *(options.inputs or ())]))
    if device.is_all_to_all:
        pool: Iterable[int] = count() if device.num_qubits is None else sorted(region, key=device.qubit_error)
        pinned = set(pins)
        extra = islice((q for q in pool if q not in pinned), max(wires - len(pins), 0))
        return chip_of(device, tuple(sorted([*pins, *extra])))
    room = max(_SITES_PER_WIRE * wires, _FEWEST_SITES)
    if len(region) > room:
        core = graph.connecting(device.neighbours, pins or [graph.centre(graph.subgraph(device.neighbours, region))])
        region = tuple(sorted(graph.distances(device.neighbours, core, room)))
    return chip_of(device, region)


chip_of = lru_cache(maxsize=4)(Chip)


def without_bad_couplers(device: Device) -> Device:
    """The device with each coupler dead whose error is several times the median."""
    known = sorted(error for error in device.edge_errors if error is not None and error < DEAD)
    limit = _BAD_COUPLER * known[len(known) // 2] if known else DEAD
    return replace(
        device, edge_errors=tuple(DEAD if error and error > limit else error for error in device.edge_errors)
    )
