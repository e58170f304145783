"""Qiskit circuits, with the layout that `transpile` leaves on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Operator, StabilizerState

from qcompile._support.limits import MAX_DEVICE_QUBITS, MAX_NESTING, check_limit
from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.io.circuits.collector import NOT_UNITARY, UNBOUND, Collector, on_wires
from qcompile.io.circuits.source import UserCircuit, first_line
from qcompile.io.circuits.unitary import WIDEST_MATRIX, Matrix
from qcompile.io.header import fields_in_metadata

_SYNTHESIZED = ("clifford", "permutation", "linear_function")


def read_qiskit(circuit: Any, source: str, device: Device) -> UserCircuit:
    """Read a `QuantumCircuit`, or an instruction, `Clifford` or `StabilizerState` on the first wires."""
    if not isinstance(circuit, QuantumCircuit):
        circuit = _as_circuit(circuit.clifford if isinstance(circuit, StabilizerState) else circuit, source)
    check_limit(circuit.num_qubits, MAX_DEVICE_QUBITS, "qubits", source)
    collector, wires = Collector(source), range(circuit.num_qubits)
    _collect_circuit(circuit, wires, "", collector, depth=0)
    starts, ends = {}, {}
    if circuit.layout is not None:
        starts = dict(enumerate(circuit.layout.initial_index_layout(filter_ancillas=True)))
        ends = dict(enumerate(circuit.layout.final_index_layout(filter_ancillas=True)))
    found = collector.finish({str(wire): wire for wire in starts or wires}, fields_in_metadata(circuit.metadata))
    return replace(found, starts=starts, ends=ends).numbered_by_vendor(device)


def _as_circuit(operation: Any, source: str) -> QuantumCircuit:
    try:
        circuit = QuantumCircuit(operation.num_qubits)
        circuit.append(operation, circuit.qubits)
    except (QiskitError, AttributeError, TypeError) as error:
        raise InputError(f"Qiskit cannot make a circuit of {source}: {first_line(error)}.") from None
    return circuit


def _collect_circuit(circuit: Any, wires: Sequence[int], place: str, collector: Collector, depth: int) -> None:
    check_limit(depth, MAX_NESTING, "nested gate definitions", collector.source)
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    for index, instruction in enumerate(circuit.data):
        targets, where = [wire_of[qubit] for qubit in instruction.qubits], place or f"instruction {index}"
        collector.charge(1 + len(targets) // 8)
        if instruction.name == "measure":
            collector.measure(targets, where, bit=None if depth else ("", circuit.find_bit(*instruction.clbits).index))
            if depth:
                collector.forget_bits()
        elif instruction.name == "if_else" and not depth and isinstance(instruction.operation.condition, tuple):
            tested, value = instruction.operation.condition
            clbits = tested if isinstance(tested, ClassicalRegister) else [tested]
            bits = [("", circuit.find_bit(bit).index) for bit in clbits]
            for branch, is_else in zip(instruction.operation.blocks, (False, True), strict=False):
                with collector.when(bits, int(value), "if_else", where, negated=is_else):
                    _collect_circuit(branch, targets, where, collector, depth + 1)
        else:
            _collect(instruction.operation, targets, where, collector, depth)


def _collect(operation: Any, wires: Sequence[int], place: str, collector: Collector, depth: int) -> None:
    kind, name = operation.name, on_wires(operation.name, wires)
    if kind in ("barrier", "delay", "global_phase"):
        return
    if kind == "reset":
        collector.reset(wires[0], place)
    elif kind != "box" and hasattr(operation, "blocks"):
        raise collector.refusal(name, place, NOT_UNITARY) if kind == "for_loop" else collector.branching(name, place)
    elif getattr(operation, "is_parameterized", bool)():
        raise collector.refusal(name, place, UNBOUND)
    elif 1 <= len(wires) <= 2 and (matrix := _matrix(operation)) is not None:
        collector.add_matrix(matrix, wires, name, place)
    elif (parts := _parts(operation)) is not None:
        _collect_circuit(parts, wires, place if depth else f"{place}, in {kind:.40}", collector, depth + 1)
        collector.add((), wires, place)
        if kind in _SYNTHESIZED:
            collector.note_synthesis(name, place)
    elif 1 <= len(wires) <= WIDEST_MATRIX and (matrix := _matrix(operation)) is not None:
        collector.add_matrix(matrix, wires, name, place)
    else:
        raise collector.refusal(name, place, NOT_UNITARY)


def _parts(operation: Any) -> Any:
    """The circuit that defines an operation, unless its matrix says more."""
    if operation.name == "box":
        return operation.body
    if operation.name in _SYNTHESIZED:
        return Clifford(operation).to_circuit()
    # The definition of a matrix or of a gate with controls is not Clifford even where the gate is, and can be vast.
    if operation.name == "unitary" or getattr(operation, "num_ctrl_qubits", 0) > 1:
        return None
    if hasattr(operation, "num_ctrl_qubits") and operation.num_qubits <= WIDEST_MATRIX:
        return None
    return getattr(operation, "definition", None)


def _matrix(operation: Any) -> Matrix | None:
    """With the first qubit as the most significant."""
    try:
        matrix: Matrix = Operator(operation).reverse_qargs().data
    except (QiskitError, TypeError):
        return None
    return matrix
