"""Gathering the steps of a circuit as a reader meets them, within the limits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from qcompile._support.limits import MAX_DEVICE_QUBITS, MAX_GATES, check_limit
from qcompile.errors import InputError
from qcompile.io.circuits.angles import merge_angles
from qcompile.io.circuits.input_states import without_input_rotations
from qcompile.io.circuits.rotations import WIDEST_ROTATION, cancel_rotations
from qcompile.io.circuits.source import NonClifford, Operation, UserCircuit
from qcompile.io.circuits.unitary import Matrix, clifford_gates, is_unitary
from qcompile.io.header import Fields, read_header
from qcompile.ir.body import Reset
from qcompile.ir.circuit import Circuit, Gate

NOT_UNITARY = "is not a unitary Clifford gate"
UNBOUND = "has a parameter without a value"
_UNLISTED = "so its faults cannot be listed. Write it as the Clifford gates that the chip runs."

Bit = tuple[str, int]
"""A classical register's name, and an index in it."""


class _Condition(NamedTuple):
    record: int
    value: int
    refusal: InputError


class Collector:
    """Builds one `UserCircuit`. `source` names the circuit in errors, and a `place` says where a step stands in it."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.measurements = 0
        self._steps: list[Operation | NonClifford] = []
        self._used: set[int] = set()
        self._started: set[int] = set()
        self._reset: set[int] = set()
        self._operations = 0
        self._bits: dict[Bit, int] = {}
        self._bars_order = ""
        self._records: dict[Bit, int] = {}
        self._other_bits_are_zero = True
        self._condition: _Condition | None = None

    def charge(self, operations: int = 1) -> None:
        """Count operations before they are expanded."""
        self._operations += operations
        check_limit(self._operations, MAX_GATES, "gates", self.source)

    def add(self, gates: Iterable[Gate], wires: Sequence[int], place: str) -> None:
        """Append Clifford gates whose qubits are positions in `wires`."""
        self._used.update(wires)
        for name, qubits in gates:
            self.append(Operation.of_gate(Gate(name, tuple(wires[q] for q in qubits)), place))

    def add_matrix(self, matrix: Matrix, wires: Sequence[int], name: str, place: str) -> None:
        """Append a gate whose first wire is the most significant. If it is small, others may make it Clifford."""
        if len(wires) > 2:
            self.charge(len(matrix) ** 2 // 16)
        if (gates := clifford_gates(matrix)) is not None:
            self.add(gates, wires, place)
            if len(wires) > 2 or (len(wires) == 2 and all(len(gate.qubits) == 1 for gate in gates)):
                self.note_synthesis(name, place)
        elif len(wires) > WIDEST_ROTATION or not is_unitary(matrix):
            raise self.refusal(name, place)
        else:
            refusal = self.refusal(name, place, "is not a Clifford gate, and no other gate is found to cancel it")
            self.append(NonClifford(tuple(wires), np.asarray(matrix, dtype=np.complex128), str(refusal), place))

    def note_synthesis(self, name: str, place: str) -> None:
        """Record that gates of our choice stand for an operation, and may fail in other ways than it does."""
        self._bar_order(f"{place}: {name:.80} is read as other gates, {_UNLISTED}")

    def measure(
        self, wires: Sequence[int], place: str, basis: str = "Z", *, inverted: bool = False, bit: Bit | None = None
    ) -> None:
        """Append one measurement: of a product, if there are several wires."""
        if bit in self._bits:
            self._bar_order(
                f"{place}: this measurement overwrites an earlier outcome, which no check can then use. "
                "Give each measurement a bit of its own."
            )
        if bit is not None:
            self._bits[bit] = wires[0]
            self.name_outcome(bit)
        if len(set(wires)) < len(wires):
            raise InputError(f"{self.source}, {place}: the measurement names a wire twice. Give each wire one letter.")
        self.append(Operation.of_measurement(wires, place, basis, inverted))

    def name_outcome(self, bit: Bit) -> None:
        """Note that a condition on this bit reads the next measurement."""
        self._records[bit] = self.measurements

    def forget_bits(self) -> None:
        """Note that something which is not followed, such as classical arithmetic, may have written to any bit."""
        self._records.clear()
        self._other_bits_are_zero = False

    @contextmanager
    def when(self, bits: Sequence[Bit], value: int, name: str, place: str, *, negated: bool = False) -> Iterator[None]:
        """Within this, gates act only where the bits, lowest first, hold the value. They must be Pauli gates."""
        refusal = self.branching(name, place)
        measured = [index for index, bit in enumerate(bits) if bit in self._records]
        is_known = len(measured) == 1 and (len(bits) == 1 or self._other_bits_are_zero)
        if self._condition or not is_known or value not in (0, 1 << measured[0]):
            raise refusal
        self._condition = _Condition(self._records[bits[measured[0]]], bool(value) != negated, refusal)
        yield
        self._condition = None

    def branching(self, name: str, place: str) -> InputError:
        return InputError(
            f"{self.source}, {place}: {name:.80} is not a unitary Clifford gate, nor a Pauli gate that one measured "
            "bit switches on. If it retries the preparation after a failed check, keep the first attempt with its "
            "measurements and delete the retry: a shot that fails a check then counts as discarded."
        )

    def reset(self, wire: int, place: str) -> None:
        self.append(Operation((wire,), (Reset((wire,)),), place))

    def append(self, operation: Operation | NonClifford) -> None:
        """Take an operation. A reset ahead of a wire's gates only says in which state the wire starts."""
        self._used.update(operation.qubits)
        if self._condition:
            if isinstance(operation, NonClifford) or not operation.gate or operation.gate.name not in ("X", "Y", "Z"):
                raise self._condition.refusal
            self._steps += [operation] * (not self._condition.value)  # It is then undone where the bit is 1.
            operation = replace(operation, condition=self._condition.record)
        if isinstance(operation, Operation):
            self.measurements += operation.measures
            if isinstance(operation.body[0], Reset) and self._started.isdisjoint(operation.qubits):
                self._reset.update(operation.qubits)
                for gate in (gate for step in operation.body if isinstance(step, Circuit) for gate in step):
                    self.append(Operation.of_gate(gate, operation.place))
                return
        self._steps.append(operation)
        self._started.update(operation.qubits)

    def refusal(self, name: str, place: str, reason: str = "is not a Clifford gate") -> InputError:
        return InputError(
            f"{self.source}, {place}: {name:.80} {reason}. "
            "An encoder is made of unitary Clifford gates alone: remove or replace it."
        )

    def finish(self, wires: Mapping[str, int], header: Fields = ()) -> UserCircuit:
        """The circuit. `wires` holds every wire of the source, under the name by which a header would call it."""
        declared = tuple(sorted(wires.values()))
        check_limit(max(declared, default=-1) + 1, MAX_DEVICE_QUBITS, "qubits", self.source)
        self._steps, stated = without_input_rotations(self._steps, read_header(header, wires, self.source), self.source)
        try:
            steps, unseen_angles = merge_angles(self._steps)
        except InputError as refusal:
            if (cancelled := cancel_rotations(self._steps)) is None:
                raise
            steps, unseen_angles = cancelled, {}
            gate = str(refusal).removeprefix(f"{self.source}, ").partition(" is not a Clifford")[0]
            self._bar_order(f"{gate} cancels only after it has spread over several wires, {_UNLISTED}")
        merged = any(isinstance(step, NonClifford) for step in self._steps)
        coupled: dict[tuple[int, ...], str] = {}
        for step in self._steps if merged else ():
            if len(step.qubits) > 1 and (isinstance(step, NonClifford) or not step.measures):
                coupled.setdefault(step.qubits, step.place)
        return UserCircuit(
            operations=tuple(steps),
            source=self.source,
            declared=declared,
            used=frozenset(self._used),
            reset=frozenset(self._reset),
            registers=tuple(
                tuple(self._bits[bit] for bit in bits) for _, bits in groupby(sorted(self._bits), itemgetter(0))
            ),
            header=stated,
            merged_gates=coupled,
            unseen_angles=unseen_angles,
            bars_order=self._bars_order,
        )

    def _bar_order(self, reason: str) -> None:
        self._bars_order = self._bars_order or f"{self.source}, {reason}"


def on_wires(name: str, wires: Iterable[int]) -> str:
    """A gate as a refusal names it."""
    return f"{name:.40} on wire(s) {', '.join(map(str, wires))}"
