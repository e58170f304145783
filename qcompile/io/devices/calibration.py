"""One description's couplers and gates with another's calibration, as IBM publishes them apart."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace
from itertools import zip_longest

from qcompile._support.text import squeezed
from qcompile.errors import InputWarning, InvalidDeviceError
from qcompile.hardware.device import DEAD, Device
from qcompile.io.devices.vendors.common import figures

_NO_NAMES = ("custom", "iqm-architecture")


def with_calibration(chip: Device, calibration: Device, *, is_snapshot: bool = False) -> Device:
    """The chip with the figures of `calibration` in place of all its own. If only the first has any, they swap.

    What either has as dead stays dead, unless the calibration is the newer one and gives it a figure. It is taken
    for that unless the dates deny it, or the chip has no date and the calibration `is_snapshot`: a bundled one.
    """
    swaps = not _has_figures(calibration) or (_has_live_figures(chip) and not _has_live_figures(calibration))
    if swaps:
        chip, calibration = calibration, chip
        calibration = _within(chip, calibration)
    _check_same_chip(chip, calibration)
    dated = chip.calibrated and calibration.calibrated and not swaps
    is_newer = calibration.calibrated >= chip.calibrated if dated else not (is_snapshot or swaps)
    if dated and not is_newer:
        notice = f"the calibration of {calibration.calibrated} replaces a newer one, of {chip.calibrated}."
        warnings.warn(f"{notice} Give the newer one last to use its figures.", InputWarning, stacklevel=2)

    def merged(was_dead: bool, error: float | None) -> float | None:
        return DEAD if was_dead and (error is None or not is_newer) else error

    directed, edges = chip.directed, chip.edges
    # A calibration that knows the couplers, or their directions, overrules a chip that does not.
    knows_directions = calibration.directed and edges and not chip.directed and not chip.two_qubit_gate
    if knows_directions or (chip.is_all_to_all and calibration.edges):
        directed, edges = calibration.directed, calibration.edges
    before, now = _errors_by_direction(chip), _errors_by_direction(calibration)

    def edge_error(edge: tuple[int, int]) -> float | None:
        ways = [edge] if directed else [edge, edge[::-1]]
        listed = [now[way] for way in ways if way in now]
        if calibration.edges and not listed:
            return DEAD
        error = max((error for error in listed if error is not None), default=None)
        return merged(any(before.get(way) == DEAD for way in ways), error)

    def of_qubits(key: str) -> tuple[float | None, ...]:
        old, new = (getattr(side, key) or (None,) * (chip.num_qubits or 0) for side in (chip, calibration))
        return figures(merged(was == DEAD, error) for was, error in zip(old, new, strict=True))

    return replace(
        calibration,
        name=calibration.name if chip.name in _NO_NAMES else chip.name,
        vendor=chip.vendor or calibration.vendor,
        edges=edges,
        directed=directed,
        two_qubit_gate=chip.two_qubit_gate or calibration.two_qubit_gate,
        one_qubit_gates=chip.one_qubit_gates or calibration.one_qubit_gates,
        labels=chip.labels or calibration.labels,
        coordinates=chip.coordinates or calibration.coordinates,
        edge_errors=figures(map(edge_error, edges or ())),
        qubit_errors=of_qubits("qubit_errors"),
        readout_errors=of_qubits("readout_errors"),
        mid_circuit=tuple(ability for ability in chip.mid_circuit if ability in calibration.mid_circuit),
        withdrawn=chip.withdrawn,
    )


def _errors_by_direction(device: Device) -> dict[tuple[int, int], float | None]:
    errors = dict(zip_longest(device.edges or (), device.edge_errors))
    return errors if device.directed else {(b, a): error for (a, b), error in errors.items()} | errors


def _has_figures(device: Device) -> bool:
    return device.has_calibration or any((device.edge_errors, device.qubit_errors, device.readout_errors, device.t1))


def _has_live_figures(device: Device) -> bool:
    """Whether it has more than the marks of dead parts, which are all that IQM's architecture of the day has."""
    errors = {*device.edge_errors, *device.qubit_errors, *device.readout_errors}
    return bool(device.has_calibration or device.t1 or errors - {None, DEAD})


def _within(chip: Device, calibration: Device) -> Device:
    """The calibration without the couplers that the chip no longer offers, if it has all those that are left."""
    offered = set(map(frozenset, chip.edges or ()))
    if not offered or not offered < set(map(frozenset, calibration.edges or ())):
        return calibration
    kept = [
        pair for pair in zip_longest(calibration.edges or (), calibration.edge_errors) if frozenset(pair[0]) in offered
    ]
    return replace(calibration, edges=tuple(edge for edge, _ in kept), edge_errors=figures(e for _, e in kept))


def _check_same_chip(chip: Device, calibration: Device) -> None:
    if not _has_figures(calibration):
        raise InvalidDeviceError(
            f"neither {calibration.name} nor {chip.name} holds a calibration. Two devices stand for a chip and its "
            "calibration, such as IBM's configuration and properties."
        )
    if difference := _difference(chip, calibration):
        raise InvalidDeviceError(f"the calibration {calibration.name} is not that of {chip.name}: {difference}.")
    names = {found[1] for d in (chip, calibration) if (found := re.fullmatch("ibmq?(.+)", squeezed(d.name)))}
    if len(names) > 1:
        warnings.warn(f"{chip.name} is given the calibration of {calibration.name}.", InputWarning, stacklevel=2)


def _difference(chip: Device, calibration: Device) -> str | None:
    if chip.num_qubits != calibration.num_qubits:
        return f"it has {calibration.num_qubits} qubits, not {chip.num_qubits or 'any number'}"
    if chip.labels and calibration.labels and chip.labels != calibration.labels:
        return "its qubits have other labels"
    if len({chip.two_qubit_gate, calibration.two_qubit_gate} - {""}) > 1:
        return f"its gate is {calibration.two_qubit_gate}, not {chip.two_qubit_gate}"
    if chip.is_all_to_all:
        return "its figures are for single couplers" if calibration.edge_errors else None
    coupled = set(chip.edges or ())
    if chip.directed and calibration.directed:
        # A table may list a one-way coupler under both its qubits, but never against its direction alone.
        listed = set(calibration.edges or ())
        coupled |= {(b, a) for a, b in coupled & listed}
    else:
        coupled |= {(b, a) for a, b in coupled}
    foreign = [edge for edge in calibration.edges or () if edge not in coupled]
    return f"it has a coupler from {foreign[0][0]} to {foreign[0][1]}, which the chip lacks" if foreign else None
