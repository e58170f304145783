"""A chip: its qubits, couplers, native gates and calibration."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, cast

from qcompile._support.files import json_by_key, write_atomically
from qcompile.errors import InputError, InvalidDeviceError, quoted
from qcompile.hardware import avoid, graph
from qcompile.hardware.checks import DEAD, MID_CIRCUIT, FieldError, checked_fields
from qcompile.hardware.timing import NO_DURATIONS, Durations
from qcompile.plugins import implementation

__all__ = ["ALL_TO_ALL", "DEAD", "Device"]


@dataclass(frozen=True, repr=False, kw_only=True)
class Device:
    """An immutable chip. Qubits are the indices 0 to `num_qubits` - 1; `labels` holds the vendor's names for them.

    Lists may stand for tuples, and a dict for `durations`. Fields that define no chip raise InvalidDeviceError.

    Attributes:
        num_qubits: None for the ideal all-to-all device, which is as large as a code needs.
        edges: The couplers, dead ones included; None if every pair is coupled.
        directed: Whether a gate must name its qubits in the order of an edge. A two-way coupler is then two edges.
        two_qubit_gate, one_qubit_gates: The native gates; empty for a bare topology.
        edge_errors, qubit_errors, readout_errors: One figure for each edge or qubit; None where it is unknown.
        two_qubit_error: The error of every pair that has no figure of its own.
        error_kind: `average` if the gates' errors are average infidelities, `pauli` if Pauli error probabilities.
        t1, t2: Each qubit's relaxation and dephasing time, in seconds; None where it is unknown.
        t2_kind: `echo` if T2 was measured with an echo, `ramsey` for a free decay, `derived` if it was worked out from
            other figures; empty if that is not known.
        durations: Seconds for `one_qubit` and `two_qubit` gates, for `readout` and for `reset`.
        idle_error: The dephasing of a qubit that waits out one layer, on a chip without `durations`.
        mid_circuit: Which of `measure` and `reset` the chip can do before its circuit ends.
        calibrated: The date of those figures.
        withdrawn: Whether the provider no longer offers the chip.
    """

    name: str = "custom"
    vendor: str = ""
    num_qubits: int | None = None
    edges: tuple[tuple[int, int], ...] | None = None
    directed: bool = False
    two_qubit_gate: str = ""
    one_qubit_gates: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    coordinates: tuple[tuple[float, float], ...] = ()
    edge_errors: tuple[float | None, ...] = ()
    two_qubit_error: float | None = None
    qubit_errors: tuple[float | None, ...] = ()
    readout_errors: tuple[float | None, ...] = ()
    error_kind: str = "average"
    t1: tuple[float | None, ...] = ()
    t2: tuple[float | None, ...] = ()
    t2_kind: str = field(default="", compare=False)
    durations: Durations = NO_DURATIONS
    idle_error: float | None = None
    mid_circuit: tuple[str, ...] = MID_CIRCUIT
    calibrated: str = ""
    withdrawn: bool = False
    source: str = ""

    def __post_init__(self) -> None:
        try:
            vars(self).update(checked_fields(vars(self)))
        except FieldError as fault:
            raise InvalidDeviceError(f"the device's {fault.field} {fault.complaint}") from None
        for key in ("name", "vendor", "two_qubit_gate", "calibrated", "source"):
            if isinstance(value := getattr(self, key), list | tuple | set | dict):
                raise InvalidDeviceError(f"the device's {key} must be text, not {quoted(value)}.")
            vars(self)[key] = "" if value is None else str(value)

    @staticmethod
    def from_qiskit(backend: Any) -> Device:
        """Read a Qiskit `BackendV2`, `Target` or `CouplingMap`, with the calibration that it carries."""
        return cast(Device, implementation("device-from-qiskit")(backend))

    @staticmethod
    def from_cirq(device: Any, calibration: Mapping[str, Any] | None = None) -> Device:
        """Read a `cirq.Device` and its calibration, or a Google processor."""
        return cast(Device, implementation("device-from-cirq")(device, calibration))

    @staticmethod
    def from_tket(source: Any) -> Device:
        """Read a pytket `Architecture`, `FullyConnected`, `BackendInfo` or `Backend`."""
        return cast(Device, implementation("device-from-tket")(source))

    @staticmethod
    def from_braket(capabilities: Any) -> Device:
        """Read a Braket device's capabilities: the object, its JSON text or a mapping."""
        return cast(Device, implementation("device-from-braket")(capabilities))

    @property
    def is_all_to_all(self) -> bool:
        return self.edges is None

    @property
    def has_calibration(self) -> bool:
        """Whether any working coupler has a known error."""
        return self._typical_error is not None

    def without(self, parts: object) -> Device:
        """This chip with some qubits and couplers marked as dead, so that no circuit is placed on them.

        Args:
            parts: A list of them, or text such as `"3,5-6,QB7"`. A qubit is its index, or the vendor's name or object
                for it. A coupler is a pair of qubits, or their names with a dash between them.

        >>> Device(edges=[(0, 1), (1, 2), (2, 3), (3, 4)]).without([0, (2, 3)]).components
        ((1, 2), (3, 4))
        """
        return avoid.without(self, parts)

    def require_mid_circuit(self, *, measure: bool = True, reset: bool = False) -> None:
        """Raise InputError, naming a chip that would do, unless this one can do these before its circuit ends."""
        if measure and "measure" not in self.mid_circuit:
            lacking, remedy = "measure", "Choose a chip that can"
        elif reset and "reset" not in self.mid_circuit:
            lacking, remedy = "reset", "Leave out the resets, or choose a chip that can"
        else:
            return
        raise InputError(
            f"{self.name} cannot {lacking} a qubit in mid-circuit. "
            f"{remedy}, such as ibm-boston, google-willow or quantinuum-h2."
        )

    def label(self, qubit: int) -> str:
        """The vendor's name for a qubit."""
        return self.labels[qubit] if self.labels else str(qubit)

    def works(self, qubit: int) -> bool:
        """Whether the qubit exists, and neither its gates nor its readout are dead."""
        return qubit >= 0 and (self.num_qubits is None or qubit < self.num_qubits) and qubit not in self._dead_qubits

    def allows(self, first: int, second: int) -> bool:
        """Whether a two-qubit gate may name these qubits in this order."""
        if self.edges is None:
            return first != second and self.works(first) and self.works(second)
        return (first, second) in self._live_errors

    def coupler_error(self, first: int, second: int) -> float:
        """The error of a gate between coupled qubits, in either order: the chip's median if unknown, else zero."""
        error = self._live_errors.get((first, second), self._live_errors.get((second, first)))
        return (self._typical_error or 0.0) if error is None else error

    def qubit_error(self, qubit: int) -> float:
        """The error of a one-qubit gate; zero if unknown."""
        return (self.qubit_errors[qubit] or 0.0) if self.qubit_errors else 0.0

    @cached_property
    def neighbours(self) -> dict[int, tuple[int, ...]]:
        """For each working qubit, those that share a working coupler with it, in either direction."""
        qubits = [q for q in range(self.num_qubits or 0) if self.works(q)]
        if self.edges is None:
            return {q: tuple(other for other in qubits if other != q) for q in qubits}
        adjacent: dict[int, set[int]] = {q: set() for q in qubits}
        for a, b in self._live_errors:
            adjacent[a].add(b)
            adjacent[b].add(a)
        return {q: tuple(sorted(others)) for q, others in adjacent.items()}

    @cached_property
    def components(self) -> tuple[tuple[int, ...], ...]:
        """The sets of working qubits that working couplers connect, largest first."""
        if self.edges is None:
            return (tuple(q for q in range(self.num_qubits or 0) if self.works(q)),)
        return graph.components(self.neighbours)

    def to_dict(self) -> dict[str, Any]:
        """The device as device JSON."""
        optional = {f.name: _as_json(getattr(self, f.name)) for f in fields(self) if getattr(self, f.name) != f.default}
        optional.pop("num_qubits", None)
        return {"name": self.name, "qubits": self.num_qubits, "edges": "all"} | optional

    def to_json(self) -> str:
        return json_by_key(self.to_dict())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the device JSON. An existing file is replaced whole or not at all."""
        write_atomically(path, self.to_json())

    def __repr__(self) -> str:
        return f"<Device {self.name}>"

    @cached_property
    def _dead_qubits(self) -> frozenset[int]:
        lists = (self.qubit_errors, self.readout_errors)
        return frozenset(qubit for errors in lists for qubit, error in enumerate(errors) if error == DEAD)

    @cached_property
    def _live_errors(self) -> dict[tuple[int, int], float | None]:
        edges = self.edges or ()
        live = {
            (a, b): error
            for (a, b), error in zip(edges, self.edge_errors or (None,) * len(edges), strict=True)
            if (error is None or error < DEAD) and self.works(a) and self.works(b)
        }
        return live if self.directed else {(b, a): error for (a, b), error in live.items()} | live

    @cached_property
    def _typical_error(self) -> float | None:
        if self.two_qubit_error is not None:
            return self.two_qubit_error
        known = sorted(error for error in self._live_errors.values() if error is not None)
        return known[len(known) // 2] if known else None


class DeviceWithUnreadQubits(Device):
    """The chip of a result that release 0.2 placed on a qubit with a readout error of 1, which counted as working."""

    @cached_property
    def _dead_qubits(self) -> frozenset[int]:
        return frozenset(qubit for qubit, error in enumerate(self.qubit_errors) if error == DEAD)


def _as_json(value: Any) -> Any:
    if isinstance(value, Durations):
        return value.to_dict()
    return [_as_json(item) for item in value] if isinstance(value, tuple) else value


ALL_TO_ALL = Device(name="all-to-all")
