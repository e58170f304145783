"""A chip's calibration as probabilities of Pauli errors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from statistics import median
from typing import NamedTuple

from qcompile.errors import InputError
from qcompile.hardware.device import DEAD, Device

LEFT_OUT = "crosstalk, leakage, coherent errors, uneven readout and drift"
"""What the model does not describe, for every output that shows a prediction."""


class QubitRates(NamedTuple):
    """The chance of each kind of fault on one qubit.

    Attributes:
        pulse: Of X, Y or Z, together, after a one-qubit gate that moves the Z axis.
        wait_xy: Of X in one layer of waiting, and again of Y.
        wait_z: Of Z in one layer of waiting.
        readout: Of a wrong bit.
    """

    pulse: float
    wait_xy: float
    wait_z: float
    readout: float


class NoiseModel:
    """An unknown entry of the calibration counts as the median of its list, and a missing list as no error.

    Attributes:
        missing: The keys of the device file that the model needs and does not find.

    >>> chip = Device(num_qubits=2, two_qubit_error=0.008, readout_errors=(0.02, None))
    >>> model = noise_model(chip)
    >>> model.gate(0, 1), model.qubit(1).readout, model.missing
    (0.01, 0.02, ('qubit_errors', 't1', 't2', 'durations'))
    """

    def __init__(self, device: Device) -> None:
        self.device = device
        self._pulse_scale, self._gate_scale = (1.0, 1.0) if device.error_kind == "pauli" else (3 / 2, 5 / 4)
        self._couplers = {
            (min(edge), max(edge)): error
            for edge, error in zip(device.edges or (), device.edge_errors, strict=False)
            if error is not None and error < DEAD
        }
        self._other_couplers = device.two_qubit_error or _median(self._couplers.values()) or 0.0
        self._lists = {key: getattr(device, key) for key in ("qubit_errors", "readout_errors", "t1", "t2")}
        self._medians = {
            key: _median(values) if key in ("t1", "t2") else _median_error(values)
            for key, values in self._lists.items()
        }
        self._layer_time = (device.durations.one_qubit or 0.0) + (device.durations.two_qubit or 0.0)
        self._is_timed = bool(self._layer_time and (self._medians["t1"] or self._medians["t2"]))
        self._qubits: dict[int, QubitRates] = {}
        self.missing = self._missing()

    def gate(self, first: int, second: int) -> float:
        """The chance of any of the 15 Pauli errors after one native gate on this coupler."""
        error = self._couplers.get((first, second) if first < second else (second, first), self._other_couplers)
        return min(15 / 16, self._gate_scale * error)

    def qubit(self, qubit: int) -> QubitRates:
        if qubit not in self._qubits:
            pulse = min(3 / 4, self._pulse_scale * (self._entry("qubit_errors", qubit) or 0.0))
            self._qubits[qubit] = QubitRates(pulse, *self._waiting(qubit), self._entry("readout_errors", qubit) or 0.0)
        return self._qubits[qubit]

    def filled_in(self, qubits: Sequence[int], couplers: Iterable[Sequence[int]]) -> tuple[str, ...]:
        """The keys of the lists whose median stands in for one of these qubits or couplers."""
        known = self.device.two_qubit_error is not None or all((min(c), max(c)) in self._couplers for c in couplers)
        used = ("qubit_errors", "readout_errors", *("t1", "t2") * self._is_timed)
        lists = (key for key in used if self._medians[key] is not None)
        return (*("edge_errors",) * (not known), *(k for k in lists if any(self._lists[k][q] is None for q in qubits)))

    def _entry(self, key: str, qubit: int) -> float | None:
        values = self._lists[key]
        return self._medians[key] if qubit >= len(values) or values[qubit] is None else values[qubit]

    def _waiting(self, qubit: int) -> tuple[float, float]:
        if not self._is_timed:
            return 0.0, min(1 / 2, self._pulse_scale * (self.device.idle_error or 0.0))
        t1 = self._entry("t1", qubit) or math.inf
        t2 = min(self._entry("t2", qubit) or math.inf, 2 * t1)
        flip = min(1 / 4, self._layer_time / t1 / 4)
        return flip, min(1 / 2, self._layer_time / t2 / 2) - flip

    def _missing(self) -> tuple[str, ...]:
        absent = [key for key, typical in self._medians.items() if typical is None]
        if not self._is_timed and self.device.idle_error is not None:
            return tuple(key for key in absent if key not in ("t1", "t2"))
        durations = self.device.durations
        untimed = [f"durations.{gate}" for gate in ("one_qubit", "two_qubit") if getattr(durations, gate) is None]
        return (*absent, *(["durations"] if len(untimed) == 2 else untimed))


def noise_model(device: Device) -> NoiseModel:
    """The model of a chip. Raises InputError if it has no calibration."""
    if not device.has_calibration:
        raise InputError(
            f"{device.name} has no calibration, so there is no noise to model. "
            "Give --device a calibrated chip; `qcompile devices` lists the bundled ones."
        )
    return _model_of(_ByIdentity(device))


class _ByIdentity:
    """A key for the cache, since hashing a large device takes longer than rating a small circuit."""

    def __init__(self, device: Device) -> None:
        self.device = device

    def __hash__(self) -> int:
        return id(self.device)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and other.device is self.device


@lru_cache(maxsize=8)
def _model_of(key: _ByIdentity) -> NoiseModel:
    return NoiseModel(key.device)


def _median_error(errors: Sequence[float | None]) -> float | None:
    """The median of the list, unless that would be the mark of a dead part, as where the list holds only such marks."""
    mostly_dead = 2 * errors.count(DEAD) >= len(errors) - errors.count(None)
    return _median(error for error in errors if not (mostly_dead and error == DEAD))


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return median(known) if known else None
