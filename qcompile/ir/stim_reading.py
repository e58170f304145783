"""A Stim circuit as the parts of a program, with its layers, repeats, detectors and observables."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

import stim

from qcompile._support.limits import MAX_DEVICE_QUBITS, MAX_NESTING, MAX_QUBITS, check_limit
from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.ir.body import MOST_OPERATIONS, Barrier, Measure, RecordParity, Repeat, Reset, Step, check_size, qubits_of
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.program import Program
from qcompile.ir.stim_form import with_ideal_values

_NON_CLIFFORD_TAG = re.compile(r"T|(R_[XYZ]|U3)\(.*")
"""Other simulators write a rotation as an identity or an S with such a tag. To ignore it would change the circuit."""

_TO_Z = {"X": "H", "Y": "H_YZ"}
"""The gate that exchanges each basis with Z."""
_MEASUREMENTS = {"M": "Z", "MX": "X", "MY": "Y", "MR": "Z", "MRX": "X", "MRY": "Y", "MPP": ""}
_RESETS = {"R": "Z", "RX": "X", "RY": "Y", "MR": "Z", "MRX": "X", "MRY": "Y"}
_JOINT = "measures several qubits jointly, which no chip does in one step. Write it with gates and an ancilla"
_FEED_FORWARD = (
    "is feed-forward: a gate that depends on a measurement. Track that Pauli in the detectors instead, "
    "as stim.Circuit.with_inlined_feedback does"
)
_NOISE = "The circuit's own noise was dropped: only its gates, measurements and detectors are read."
_SWEEP = "Gates that a sweep bit controls were dropped, as if every sweep bit were 0."
_WIDE = "A Pauli product gate on more than two qubits was written as CNOTs."


@dataclass(frozen=True)
class StimParts:
    """What a Stim circuit says. Its measurement records keep their numbers and their values.

    Attributes:
        coordinates: Those that QUBIT_COORDS gives.
        notices: What was dropped or rewritten, for the user.
    """

    body: tuple[Step, ...]
    detectors: tuple[RecordParity, ...]
    observables: tuple[RecordParity, ...]
    coordinates: dict[int, list[float]]
    notices: tuple[str, ...]

    def program(self, device: Device, **fields: Any) -> Program:
        """The program on the circuit's own qubit numbers. `check_parities` tells whether its detectors are sound."""
        fields |= {"detectors": self.detectors, "observables": self.observables}
        return with_ideal_values(Program.from_body(self.body, device, **fields))


def read_parts(circuit: stim.Circuit, *, ends: bool = False) -> StimParts:
    """Read any Clifford gates, and measurements and resets of single qubits. Noise is dropped, with a notice.

    A program measures in Z, so another basis or an inverted outcome becomes a one-qubit gate on either side.

    Args:
        ends: Whether nothing will follow the circuit, so that a qubit need not be turned back after its last use.

    Raises:
        InputError: For feed-forward, a joint measurement, or repeats past the limit, which are not written out.

    >>> parts = read_parts(stim.Circuit("MX 0\\nMX 0\\nDETECTOR rec[-1] rec[-2]"), ends=True)
    >>> [str(step) for step in parts.body], parts.detectors[0].records
    (['H 0', 'Measure(qubits=(0,))', 'H 0', 'H 0', 'Measure(qubits=(0,))'], (0, 1))
    """
    reader = _Reader()
    body, marks = reader.block(circuit, depth=0)
    check_size(body)
    check_limit(_size(marks), 4 * MOST_OPERATIONS, "detectors and their targets", "the circuit, written out")
    check_limit(circuit.num_qubits, MAX_DEVICE_QUBITS, "qubits", "the circuit")
    check_limit(circuit.num_observables, MAX_QUBITS, "observables", "the circuit")
    parities = _Parities(circuit.num_observables)
    parities.follow(marks)
    return StimParts(
        tuple(_without_last_turns(body, reader.turns_back) if ends else body),
        tuple(parities.detectors),
        tuple(RecordParity(tuple(sorted(records))) for records in parities.observables),
        circuit.get_final_qubit_coordinates(),
        tuple(reader.notices),
    )


def read_instruction(instruction: stim.CircuitInstruction) -> tuple[Circuit | Measure | Reset, ...]:
    """The steps of one instruction of gates, measurements or resets, as `read_parts` reads it."""
    return tuple(step for step in _Reader().steps(instruction) if not isinstance(step, Barrier) and step.qubits)


class _Mark(NamedTuple):
    """An instruction that bears on the detectors or observables. `number` counts new records, or passes."""

    name: str
    number: int = 0
    arguments: Sequence[float] = ()
    offsets: Sequence[int] = ()
    inner: Sequence[_Mark] = ()


class _Reader:
    def __init__(self) -> None:
        self.notices: dict[str, None] = {}
        self.turns_back: dict[int, Circuit] = {}
        """By identity, the steps that put measured qubits back in their basis."""

    def block(self, circuit: stim.Circuit, depth: int) -> tuple[list[Step], list[_Mark]]:
        check_limit(depth, MAX_NESTING, "nested REPEAT blocks", "the circuit")
        steps: list[Step] = []
        marks: list[_Mark] = []
        for op in circuit:
            if isinstance(op, stim.CircuitRepeatBlock):
                body, inner = self.block(op.body_copy(), depth + 1)
                steps.append(Repeat(op.repeat_count, tuple(body)))
                marks.append(_Mark("REPEAT", op.repeat_count, inner=inner))
            elif op.name in ("DETECTOR", "OBSERVABLE_INCLUDE", "SHIFT_COORDS"):
                if not all(target.is_measurement_record_target for target in op.targets_copy()):
                    raise _refusal(op, "names a Pauli, which a chip cannot report. Measure it, and name the record")
                marks.append(_Mark(op.name, 0, op.gate_args_copy(), [target.value for target in op.targets_copy()]))
            else:
                steps += (step for step in self.steps(op) if isinstance(step, Barrier) or step.qubits)
                marks += [_Mark("M", op.num_measurements)] if op.num_measurements else []
        return steps, marks

    def steps(self, op: stim.CircuitInstruction) -> Iterator[Circuit | Measure | Reset | Barrier]:
        kind = stim.gate_data(op.name)
        if op.name == "TICK":
            yield Barrier()
        elif op.name in _MEASUREMENTS or op.name in _RESETS:
            if any(op.gate_args_copy()):
                self.notices[_NOISE] = None
            yield from self._measure_and_reset(op)
        elif op.name in ("MXX", "MYY", "MZZ"):
            raise _refusal(op, _JOINT)
        elif kind.produces_measurements:
            raise _refusal(op, "adds a record that no qubit gives. Remove it, and the references to it")
        elif kind.is_unitary:
            yield self._gates(op)
        elif op.name != "QUBIT_COORDS":
            self.notices[_NOISE] = None

    def _gates(self, op: stim.CircuitInstruction) -> Circuit:
        if _NON_CLIFFORD_TAG.fullmatch(op.tag):
            raise _refusal(op, "has a tag that marks it as a non-Clifford gate")
        targets, plain = op.targets_copy(), op
        if any(target.is_measurement_record_target for target in targets):
            raise _refusal(op, _FEED_FORWARD)
        if any(target.is_sweep_bit_target for target in targets):
            self.notices[_SWEEP] = None
            targets = [target for pair in op.target_groups() if all(t.is_qubit_target for t in pair) for target in pair]
            plain = stim.CircuitInstruction(op.name, targets)
        if op.name.startswith("SPP") and any(len(group) > 2 for group in op.target_groups()):
            self.notices[_WIDE] = None
        try:
            return Circuit.from_stim(stim.Circuit(f"{plain}\n"))  # Stim parses text far faster than it appends.
        except ValueError:
            raise _refusal(op, "is not a Clifford gate") from None

    def _measure_and_reset(self, op: stim.CircuitInstruction) -> Iterator[Circuit | Measure | Reset]:
        if any(len(group) > 1 for group in op.target_groups()):
            raise _refusal(op, _JOINT)
        basis = _MEASUREMENTS.get(op.name) or _RESETS.get(op.name)
        for run in _runs(op.targets_copy()):
            qubits = tuple(target.value for target in run)
            turns = Circuit(Gate(_TO_Z[b], (t.value,)) for t in run if (b := basis or t.pauli_type) != "Z")
            flips = Circuit(Gate("X", (target.value,)) for target in run if target.is_inverted_result_target)
            if op.name in _MEASUREMENTS:
                yield from (turns + flips, Measure(qubits))
            if op.name in _RESETS:
                yield from (Reset(qubits), turns)
            else:
                back = flips + turns
                yield self.turns_back.setdefault(id(back), back)


def _refusal(op: stim.CircuitInstruction, reason: str) -> InputError:
    return InputError(f"{str(op)!r:.70} {reason}.")


def _runs(targets: list[stim.GateTarget]) -> Iterator[list[stim.GateTarget]]:
    """The targets in order, cut wherever a qubit comes again."""
    run: dict[int, stim.GateTarget] = {}
    for target in targets:
        if target.value in run:
            yield list(run.values())
            run = {}
        run[target.value] = target
    yield list(run.values())


def _without_last_turns(body: list[Step], turns_back: dict[int, Circuit]) -> list[Step]:
    """Else a last measurement in X would count as one in mid-circuit."""
    used_later: set[int] = set()
    kept: list[Step] = []
    for step in reversed(body):
        if id(step) in turns_back:
            step = Circuit(gate for gate in turns_back[id(step)] if gate.qubits[0] in used_later)
            if not step:
                continue
        used_later |= qubits_of([step])
        kept.append(step)
    return kept[::-1]


def _size(marks: Sequence[_Mark]) -> int:
    return sum(mark.number * _size(mark.inner) if mark.name == "REPEAT" else 1 + len(mark.offsets) for mark in marks)


class _Parities:
    """The detectors and observables, with records counted from the start."""

    def __init__(self, observables: int) -> None:
        self.detectors: list[RecordParity] = []
        self.observables: list[set[int]] = [set() for _ in range(observables)]
        self.records = 0
        self.shift: list[float] = []

    def follow(self, marks: Sequence[_Mark]) -> None:
        for mark in marks:
            shifted = [a + b for a, b in zip_longest(mark.arguments, self.shift, fillvalue=0.0)]
            if mark.name == "REPEAT":
                for _ in range(mark.number):
                    self.follow(mark.inner)
            elif mark.name == "M":
                self.records += mark.number
            elif mark.name == "SHIFT_COORDS":
                self.shift = shifted
            elif mark.name == "DETECTOR":
                if not all(map(math.isfinite, shifted)):
                    raise InputError(f"detector {len(self.detectors)} has a coordinate that is too large for a number.")
                self.detectors.append(RecordParity(self._records(mark), 0, tuple(shifted[: len(mark.arguments)])))
            else:
                self.observables[int(mark.arguments[0])].symmetric_difference_update(self._records(mark))

    def _records(self, mark: _Mark) -> tuple[int, ...]:
        if not all(-self.records <= offset < 0 for offset in mark.offsets):
            which = (
                f"detector {len(self.detectors)}" if mark.name == "DETECTOR" else f"observable {mark.arguments[0]:g}"
            )
            raise InputError(f"{which} names a record that does not exist: {self.records} measurement(s) precede it.")
        return tuple(self.records + offset for offset, same in groupby(sorted(mark.offsets)) if len(list(same)) % 2)
