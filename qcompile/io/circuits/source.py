"""What every reader of circuits returns, and the helpers that they share."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.io.circuits.unitary import Matrix
from qcompile.io.header import Header
from qcompile.ir.body import Measure, Reset
from qcompile.ir.circuit import Circuit, Gate
from qcompile.native.qubit_names import numbered_labels

FORMATS = "Stim, OpenQASM 2 or 3, the JSON of Cirq, TKET, IonQ or IQM, or Google's serialized Program"
Key = TypeVar("Key", bound=Hashable)


FROM_Z = {"Z": (), "X": ("H",), "Y": ("H_YZ",)}
"""The gates that exchange Z with each letter."""


@dataclass(frozen=True, slots=True)
class Operation:
    """One gate, measurement or reset of the source, as the steps of a program's body that do it.

    Attributes:
        qubits: The wires that the source names.
        place: Where the source has it.
        condition: For a Pauli gate, the measurement, counted from 0, that must have given 1. No program can hold that.
    """

    qubits: tuple[int, ...]
    body: tuple[Circuit | Measure | Reset, ...]
    place: str = field(default="", compare=False)
    condition: int | None = None

    @classmethod
    def of_gate(cls, gate: Gate, place: str, condition: int | None = None) -> Operation:
        return cls(gate.qubits, (Circuit((gate,)),), place, condition)

    @classmethod
    def of_measurement(cls, wires: Sequence[int], place: str, basis: str = "Z", inverted: bool = False) -> Operation:
        """Of a product with a letter of `basis` on each wire, which gates gather on the first."""
        gates = [Gate(name, (wire,)) for wire, letter in zip(wires, basis, strict=True) for name in FROM_Z[letter]]
        gates += [*(Gate("CX", (wire, wires[0])) for wire in wires[1:]), *[Gate("X", (wires[0],))] * inverted]
        read = Measure((wires[0],))
        return cls(tuple(wires), (Circuit(gates), read, Circuit(gates[::-1])) if gates else (read,), place)

    @property
    def is_unitary(self) -> bool:
        return len(self.body) == 1 and isinstance(self.body[0], Circuit)

    @property
    def measures(self) -> bool:
        return any(isinstance(step, Measure) for step in self.body)

    @property
    def gate(self) -> Gate | None:
        """The gate, if it is one and has no condition."""
        return self.turn[0] if self.is_unitary and self.condition is None else None

    @property
    def turn(self) -> Circuit:
        """The gates with which it begins. Those of a measurement turn its basis onto Z, and end in X to invert it."""
        return self.body[0] if isinstance(self.body[0], Circuit) else Circuit()


class NonClifford(NamedTuple):
    """A gate that is read only if others cancel it; else `refusal` is the message."""

    qubits: tuple[int, ...]
    matrix: Matrix
    refusal: str
    place: str


@dataclass(frozen=True)
class UserCircuit:
    """A Clifford circuit as a user brought it.

    Attributes:
        source: How messages name it.
        declared: Every wire that the source has, in ascending order.
        used: The wires that a gate or a measurement names, be it the identity.
        reset: The wires that the circuit itself starts in a known state.
        detectors: For each, the measurements whose parity it takes, counted from 0. None if the format has none.
        registers: For each classical register, in the order of their names, the wire that each of its bits reads.
        measures_all: Whether the format measures every wire at the end without saying so.
        is_object: Whether a library held it, where a header outlives any change to the gates unseen.
        starts, ends: For a layout or an implicit permutation, the wire of `operations` that holds what the source calls
            each wire, at its start and at its end.
        device_qubits: If the wires bear a vendor's qubit numbers, the device's index for each such number.
        merged_gates: If any gates were merged, the first place at which the source couples each group of wires.
        unseen_angles: For each wire that lost a rotation just before its measurement, the refusal of that rotation.
        bars_order: If the source does not settle which faults can occur or be seen, the refusal to check an order.
        noise: If noise channels were left out, the refusal of the first.
    """

    operations: tuple[Operation, ...]
    declared: tuple[int, ...]
    used: frozenset[int]
    source: str = field(default="", compare=False)
    reset: frozenset[int] = frozenset()
    detectors: tuple[tuple[int, ...], ...] | None = None
    registers: tuple[tuple[int, ...], ...] = field(default=(), compare=False)
    measures_all: bool = False
    header: Header | None = None
    is_object: bool = field(default=False, compare=False)
    starts: Mapping[int, int] = field(default_factory=dict)
    ends: Mapping[int, int] = field(default_factory=dict)
    device_qubits: Mapping[int, int] = field(default_factory=dict)
    merged_gates: Mapping[tuple[int, ...], str] = field(default_factory=dict)
    unseen_angles: Mapping[int, str] = field(default_factory=dict)
    bars_order: str = field(default="", compare=False)
    noise: str = ""

    @cached_property
    def circuit(self) -> Circuit:
        """The gates alone."""
        return Circuit(gate for operation in self.operations if (gate := operation.gate))

    @cached_property
    def measurements(self) -> tuple[Operation, ...]:
        return tuple(operation for operation in self.operations if operation.measures)

    @cached_property
    def measured(self) -> frozenset[int]:
        return frozenset(wire for measurement in self.measurements for wire in measurement.qubits)

    @cached_property
    def interruption(self) -> str:
        """The first place where the circuit is more than gates and then measurements; empty if there is none."""
        ended: dict[int, str] = {}
        for operation in self.operations:
            wire, place = next((wire for wire in operation.qubits if wire in ended), None), operation.place
            if operation.measures:
                ended.update({wire: ended.get(wire, place) for wire in operation.qubits})
            elif operation.condition is not None:
                return f"{place}: a gate on wire {operation.qubits[0]} depends on a measurement"
            elif not operation.is_unitary and wire is None:
                return f"{place}: the circuit resets wire {operation.qubits[0]} after it was used"
            elif operation.is_unitary and wire is not None:
                return f"{ended[wire]}: wire {wire} is measured in the middle of the circuit"
        return ""

    def reuses_wires(self, outputs: Iterable[int]) -> bool:
        """Whether its measurements can be put off to the end only with fresh wires or gates."""
        flags = self.measured.difference(outputs)
        readings = sum(wire in flags for measurement in self.measurements for wire in measurement.qubits)
        return bool(self.interruption) or readings > len(flags)

    def require_unitary(self) -> None:
        """Raise InputError unless the circuit is gates, and then perhaps measurements."""
        if self.noise:
            raise InputError(self.noise)
        if self.interruption:
            raise InputError(
                f"{self.source}, {self.interruption}. An encoder is unitary up to its final measurements. "
                "For the preparation of a state, give --code and --state, and for its flags --fault-tolerant."
            )

    def numbered_by_vendor(self, device: Device, prefix: str = "") -> UserCircuit:
        """The same circuit, on the understanding that wire 9 is the qubit labelled 9 if the labels are numbers."""
        numbers = numbered_labels(device) or numbered_labels(device, prefix) or ()
        return replace(self, device_qubits={number: qubit for qubit, number in enumerate(numbers)})


def number_wires(names: Mapping[Key, str], device: Device) -> dict[Key, int]:
    """Number named qubits: as the device does if each name is one of its labels, else in the order given."""
    index = {label: qubit for qubit, label in enumerate(device.labels)}
    if len(set(names.values())) == len(names) and all(name in index for name in names.values()):
        return {qubit: index[name] for qubit, name in names.items()}
    return {qubit: wire for wire, qubit in enumerate(names)}


def first_line(error: BaseException) -> str:
    """A library's message, cut down to fit in one of ours."""
    return re.sub(r"\s+", " ", str(error)[:1000]).strip().rstrip(".")[:200] or type(error).__name__


def json_objects(data: object) -> Iterator[dict[str, Any]]:
    """Every object in parsed JSON, so that the sizes which it claims can be checked before a library believes them."""
    pending = [data]
    while pending:
        item = pending.pop()
        if isinstance(item, dict):
            yield item
            pending += item.values()
        elif isinstance(item, list):
            pending += item
