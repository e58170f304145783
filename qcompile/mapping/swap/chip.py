"""The part of a device on which a router works."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import count, islice

from qcompile.errors import DoesNotFitError
from qcompile.hardware.device import DEAD, Device
from qcompile.ir.encoder import Encoder
from qcompile.mapping.fit import usable_regions
from qcompile.options import Options

# More room than this only makes the table of distances larger.
_SITES_PER_WIRE, _FEWEST_SITES = 4, 400
_BAD_COUPLER = 2.5


class _Distances(dict[int, list[int]]):
    """Hops from a site to every site, each row found on first use."""

    def __init__(self, neighbours: list[list[int]]) -> None:
        self._neighbours = neighbours

    def __missing__(self, source: int) -> list[int]:
        row = [-1] * len(self._neighbours)
        row[source] = 0
        reached = [source]
        for site in reached:
            if len(reached) == len(row):
                break
            for other in self._neighbours[site]:
                if row[other] < 0:
                    row[other] = row[site] + 1
                    reached.append(other)
        self[source] = row
        return row


class Chip:
    """Connected, working qubits of a device. Site i is the device's qubit `qubits[i]`."""

    def __init__(self, device: Device, qubits: tuple[int, ...]) -> None:
        self.device, self.qubits, self.size = device, qubits, len(qubits)
        self.site = {qubit: site for site, qubit in enumerate(qubits)}

    @cached_property
    def neighbours(self) -> list[list[int]]:
        if self.device.is_all_to_all:
            return [[other for other in range(self.size) if other != site] for site in range(self.size)]
        return [[self.site[q] for q in self.device.neighbours[qubit] if q in self.site] for qubit in self.qubits]

    @cached_property
    def distance(self) -> Mapping[int, list[int]]:
        return _Distances(self.neighbours)

    @cached_property
    def errors(self) -> list[dict[int, float]]:
        """For each site, the error of the coupler to each neighbour, in units of the median one."""
        raw = [
            {other: self.device.coupler_error(qubit, self.qubits[other]) for other in others}
            for qubit, others in zip(self.qubits, self.neighbours, strict=True)
        ]
        ranked = sorted(error for row in raw for error in row.values() if error)
        if not ranked:
            return [dict.fromkeys(row, 1.0) for row in raw]
        return [{other: error / ranked[len(ranked) // 2] for other, error in row.items()} for row in raw]

    @cached_property
    def site_errors(self) -> list[float]:
        """For each site, the mean of those errors."""
        return [sum(row.values()) / max(len(row), 1) for row in self.errors]

    @cached_property
    def centre(self) -> int:
        """A site in the middle, judged from four that lie far apart."""
        sites = range(self.size)
        rim = [max(sites, key=self.distance[0].__getitem__)]
        for _ in range(3):
            nearest = [min(hops) for hops in zip(*(self.distance[site] for site in rim), strict=True)]
            rim.append(max(sites, key=nearest.__getitem__))
        return min(sites, key=lambda site: sum(self.distance[far][site] ** 2 for far in rim))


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
        region = surroundings(device.neighbours, pins or [region[chip_of(device, region).centre]], room)
    return chip_of(device, region)


chip_of = lru_cache(maxsize=4)(Chip)


def without_bad_couplers(device: Device) -> Device:
    """The device with each coupler dead whose error is several times the median."""
    known = sorted(error for error in device.edge_errors if error is not None and error < DEAD)
    limit = _BAD_COUPLER * known[len(known) // 2] if known else DEAD
    return replace(
        device, edge_errors=tuple(DEAD if error and error > limit else error for error in device.edge_errors)
    )


def surroundings(neighbours: Mapping[int, Sequence[int]], core: Sequence[int], room: int) -> tuple[int, ...]:
    """The core qubits, shortest paths that connect them, and the nearest others until there is room enough."""
    parent, reached = {core[0]: core[0]}, [core[0]]
    missing = set(core[1:])
    for qubit in reached:
        if not missing:
            break
        for other in neighbours[qubit]:
            if other not in parent:
                parent[other] = qubit
                reached.append(other)
                missing.discard(other)
    kept: set[int] = set()
    for qubit in core:
        while qubit not in kept:
            kept.add(qubit)
            qubit = parent[qubit]
    reached = sorted(kept)
    for qubit in reached:
        if len(kept) >= room:
            break
        reached += [other for other in neighbours[qubit] if other not in kept]
        kept.update(neighbours[qubit])
    return tuple(sorted(kept))
