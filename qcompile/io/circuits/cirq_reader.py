"""Cirq circuits and their JSON, and Google's serialized programs."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import cirq
import sympy

from qcompile._support.limits import MAX_DEVICE_QUBITS, MAX_GATES, MAX_NESTING, check_limit
from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.io.circuits.collector import NOT_UNITARY, UNBOUND, Collector
from qcompile.io.circuits.source import UserCircuit, first_line, json_objects, number_wires
from qcompile.io.circuits.unitary import WIDEST_MATRIX, clifford_gates
from qcompile.io.header import fields_in_lines
from qcompile.ir.backend import Sdk

_SIZES = ("num_qubits", "num_copies", "dimension", "n")


def read_cirq_json(text: str, data: object, source: str, device: Device) -> UserCircuit:
    """Read the text of `cirq.to_json`; `data` is the same text, parsed."""
    for item in json_objects(data):
        for key, limit in (("repetitions", MAX_GATES), *((key, MAX_DEVICE_QUBITS) for key in _SIZES)):
            if isinstance(item.get(key), int | float):
                check_limit(abs(item[key]), limit, key.removeprefix("num_"), source)
    try:
        circuit = cirq.read_json(json_text=text, resolvers=[_without_algebra, *cirq.DEFAULT_RESOLVERS])
        if isinstance(circuit, cirq.AbstractCircuit):
            return read_cirq(circuit, source, device)
    except InputError:
        raise
    except Exception as error:  # Cirq does not check the fields that it loads, so any use of them may raise anything.
        raise InputError(
            f"{source} is not valid Cirq JSON: {first_line(error)}. Write it again with cirq.to_json."
        ) from None
    raise InputError(f"{source} holds a {type(circuit).__name__}, not a circuit. Save a cirq.Circuit.")


def read_google(content: bytes, source: str, device: Device) -> UserCircuit:
    """Read a serialized `Program` of Google's Quantum Engine."""
    Sdk("cirq_google", "cirq-google").require(f"reading {source}, a Google program,")
    import cirq_google

    try:
        program = cirq_google.api.v2.program_pb2.Program.FromString(content)
        if keyed := len(program.keyed_circuits):
            raise InputError(f"{source} is a job of {keyed} circuits. Export the batch with -o FOLDER/, and give one.")
        # A program names each distinct operation and moment once, so a short one can stand for a vast circuit.
        moments = [len(constant.moment_value.operation_indices) for constant in program.constants]
        for circuit in (program.circuit, *(constant.circuit_value for constant in program.constants)):
            check_limit(sum(moments[index] for index in circuit.moment_indices), MAX_GATES, "gates", source)
        return read_cirq(cirq_google.CIRCUIT_SERIALIZER.deserialize(program), source, device)
    except InputError:
        raise
    except Exception as error:  # As for JSON.
        raise InputError(f"{source} is not a valid Google program: {first_line(error)}. Serialize it again.") from None


def read_cirq_gates(gates: Any, source: str, device: Device) -> UserCircuit:
    """Read an operation, a moment or a list of them; or a gate or a tableau, on the first wires."""
    if isinstance(gates, cirq.CliffordTableau):
        gates = cirq.CliffordGate.from_clifford_tableau(gates)
    try:
        circuit = cirq.Circuit(gates.on(*cirq.LineQid.for_gate(gates)) if isinstance(gates, cirq.Gate) else gates)
    except (TypeError, ValueError) as error:
        raise InputError(f"Cirq cannot make a circuit of {source}: {first_line(error)}.") from None
    return read_cirq(circuit, source, device)


def read_cirq(circuit: cirq.AbstractCircuit, source: str, device: Device) -> UserCircuit:
    """A LineQubit is the wire of its number. Other qubits are numbered by the device's labels, or in sorted order."""
    collector, qubits = Collector(source), sorted(circuit.all_qubits())
    if len(set(map(str, qubits))) < len(qubits):
        raise InputError(f"{source} has two qubits of the same name. Rename one.")
    if any(qubit.dimension != 2 for qubit in qubits):
        raise InputError(f"{source} has qudits. Give a circuit on qubits alone.")
    wires: dict[cirq.Qid, int] = {
        q: operator.index(q.x) for q in qubits if isinstance(q, cirq.LineQubit | cirq.LineQid) and q.x >= 0
    }
    numbered = len(wires) == len(qubits)
    if not numbered:
        names = {q: f"{q.row}_{q.col}" if isinstance(q, cirq.GridQubit) else str(q) for q in qubits}
        wires = number_wires(names, device)
    check_limit(_size(circuit, source, {}, depth=0), MAX_GATES, "gates", source)
    for index, moment in enumerate(circuit):
        for operation in moment:
            _collect(operation, wires, f"moment {index}", collector)
    tags = "\n".join(tag for tag in circuit.tags if isinstance(tag, str))
    found = collector.finish({str(qubit): wire for qubit, wire in wires.items()}, fields_in_lines(tags, source))
    return found.numbered_by_vendor(device) if numbered else found


def _without_algebra(cirq_type: str) -> Callable[..., Any] | None:
    """SymPy may evaluate text, and at any length, so each formula is read as a plain unknown and then refused."""
    if cirq_type == "sympy.Symbol" or not cirq_type.startswith(("sympy.", "pandas.")):
        return None
    return lambda **_: sympy.Symbol("formula")


def _size(circuit: cirq.AbstractCircuit, source: str, known: dict[int, int], depth: int) -> int:
    """The operations once every subcircuit is written out."""
    check_limit(depth, MAX_NESTING, "nested subcircuits", source)
    if id(circuit) not in known:
        known[id(circuit)] = 1
        for operation in circuit.all_operations():
            inner = operation.untagged
            if isinstance(inner, cirq.CircuitOperation) and isinstance(inner.repetitions, int):
                known[id(circuit)] += max(abs(inner.repetitions), 1) * _size(inner.circuit, source, known, depth + 1)
            else:
                known[id(circuit)] += 1
    return known[id(circuit)]


def _collect(operation: cirq.Operation, wires: Mapping[cirq.Qid, int], place: str, collector: Collector) -> None:
    collector.charge(1 + len(operation.qubits) // 8)
    operation, targets = operation.untagged, [wires[qubit] for qubit in operation.qubits]
    gate = operation.gate
    if isinstance(gate, cirq.ResetChannel):
        collector.reset(targets[0], place)
    elif isinstance(gate, cirq.MeasurementGate):
        for index, (wire, inverted) in enumerate(zip(targets, gate.full_invert_mask(), strict=True)):
            collector.name_outcome((str(gate.mkey), index))
            collector.measure([wire], place, inverted=bool(inverted))
    elif isinstance(gate, cirq.PauliMeasurementGate):
        letters = "".join("IXYZ"[letter] for letter in gate.observable().pauli_mask)
        collector.name_outcome((str(gate.mkey), 0))
        collector.measure(targets, place, letters, inverted=gate.observable().coefficient == -1)
    elif conditions := list(operation.classical_controls):
        is_plain = len(conditions) == 1 and isinstance(conditions[0], cirq.KeyCondition) and conditions[0].index == -1
        # The condition is that any of the key's bits is 1. Naming a second has a wider key refused.
        bits = [(str(conditions[0].keys[0]), index) for index in range(2)] if is_plain else []
        with collector.when(bits, 0, str(operation), place, negated=True):
            _collect(operation.without_classical_controls(), wires, place, collector)
    elif isinstance(operation, cirq.CircuitOperation) and operation.repeat_until is not None:
        raise collector.branching("repeat_until", place)
    elif cirq.is_parameterized(operation):
        raise collector.refusal(str(operation), place, UNBOUND)
    elif isinstance(operation, cirq.CircuitOperation):
        inside = place if "," in place else f"{place}, in a subcircuit"
        for part in cirq.decompose_once(operation):
            _collect(part, wires, inside, collector)
    elif not targets or isinstance(gate, cirq.IdentityGate | cirq.WaitGate):
        collector.add((), targets, place)
    elif not cirq.has_unitary(operation):
        raise collector.refusal(str(operation), place, NOT_UNITARY)
    elif len(targets) > 2 and (parts := _parts(operation)) is not None:
        collector.add((), targets, place)
        for part in parts:
            _collect(part, wires, place, collector)
    elif len(targets) <= WIDEST_MATRIX:
        collector.add_matrix(cirq.unitary(operation), targets, str(operation), place)
    else:
        raise collector.refusal(str(operation), place, "is not a Clifford gate, or not made of such gates")


def _parts(whole: cirq.Operation) -> list[cirq.Operation] | None:
    """Smaller Clifford gates that make up a wide one, if Cirq knows any."""
    if isinstance(whole.gate, cirq.ControlledGate):
        return _controlled_paulis(
            whole.gate, whole.qubits
        )  # Cirq's own parts grow exponentially, and are not Clifford.
    if isinstance(whole.gate, cirq.MatrixGate | cirq.DiagonalGate):
        return None
    parts = cirq.decompose_once(whole, None)
    if parts is None or not {qubit for part in parts for qubit in part.qubits} <= set(whole.qubits):
        return None
    if len(whole.qubits) <= WIDEST_MATRIX and any(len(part.qubits) > 2 for part in parts):
        return None
    small = (part for part in parts if 1 <= len(part.qubits) <= 2)
    return parts if all(clifford_gates(cirq.unitary(part)) is not None for part in small) else None


def _controlled_paulis(gate: cirq.ControlledGate, qubits: Sequence[cirq.Qid]) -> list[cirq.Operation] | None:
    """A Pauli string under one control, as a controlled gate for each letter and a phase on the control."""
    control, *targets = qubits
    paulis = gate.sub_gate
    if isinstance(paulis, cirq.ParallelGate) and isinstance(paulis.sub_gate, cirq.Pauli):
        paulis = cirq.DensePauliString([paulis.sub_gate] * len(targets))
    if gate.num_controls() != 1 or not isinstance(paulis, cirq.BaseDensePauliString):
        return None
    parts = [
        *(letter.on(target) for letter, target in zip(paulis, targets, strict=True)),
        cirq.global_phase_operation(paulis.coefficient),
    ]
    return [cirq.ControlledOperation([control], part, gate.control_values) for part in parts]
