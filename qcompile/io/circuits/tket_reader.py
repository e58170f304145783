"""pytket circuits and their JSON."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pytket.circuit import Circuit, Conditional, Op, OpType, Qubit

from qcompile._support.limits import MAX_DEVICE_QUBITS, MAX_NESTING, check_limit
from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.io.circuits.collector import NOT_UNITARY, UNBOUND, Collector, on_wires
from qcompile.io.circuits.source import UserCircuit, first_line, json_objects, number_wires
from qcompile.io.circuits.unitary import WIDEST_MATRIX, Matrix, clifford_gates
from qcompile.io.header import fields_in_lines
from qcompile.ir.circuit import Gate

_COMPOSITES = (OpType.CircBox, OpType.CustomGate, OpType.ConjugationBox, OpType.PauliExpBox, OpType.UnitaryTableauBox)
_POWER = re.compile(r"\*\*|\^|\w\s*\(")


def read_tket_json(data: dict[str, Any], source: str, device: Device) -> UserCircuit:
    """Read the result of `Circuit.to_dict`."""
    for item in json_objects(data):
        for key in ("n_qb", "n_qubits", "n_controls", "nrows", "ncols", "number_of_ws", "number_of_rs"):
            if isinstance(item.get(key), int | float):
                check_limit(abs(item[key]), MAX_DEVICE_QUBITS, "qubits", source)
        # TKET computes an angle exactly as it loads it, however long a power or a factorial takes.
        angles = [*(item["params"] if isinstance(item.get("params"), list) else ()), item.get("phase")]
        if formula := next((angle for angle in angles if isinstance(angle, str) and _POWER.search(angle)), None):
            raise InputError(f"{source}: the angle {formula!r:.60} is a formula. Write each angle as a number.")
    try:
        return read_tket(Circuit.from_dict(data), source, device)
    except InputError:
        raise
    except (RuntimeError, ValueError, TypeError, IndexError, KeyError) as error:
        raise InputError(
            f"{source} is not valid TKET JSON: {first_line(error)}. Write it again with Circuit.to_dict."
        ) from None


def read_tket(circuit: Circuit, source: str, device: Device) -> UserCircuit:
    """In a single register, a qubit is the wire of its index. Others go by the device's labels, or in order."""
    collector, qubits = Collector(source), circuit.qubits
    registers = {qubit.reg_name for qubit in qubits}
    numbered = len(registers) == 1 and all(len(qubit.index) == 1 for qubit in qubits)
    if numbered:
        wires = {qubit: qubit.index[0] for qubit in qubits}
    else:
        wires = number_wires({qubit: "_".join(map(str, qubit.index[:2])) for qubit in qubits}, device)
    for index, command in enumerate(circuit, start=1):
        targets, place = [wires[qubit] for qubit in command.qubits], f"command {index}"
        if command.op.type == OpType.Measure and len(command.bits[0].index) == 1:
            collector.charge()
            collector.measure(targets, place, bit=(command.bits[0].reg_name, command.bits[0].index[0]))
        elif isinstance(op := command.op, Conditional):
            bits = [(bit.reg_name, bit.index[0] if len(bit.index) == 1 else -1) for bit in command.args[: op.width]]
            with collector.when(bits, op.value, on_wires(f"a conditional {op.op.get_name()}", targets), place):
                _collect(op.op, targets, place, collector, depth=0)
        else:
            _collect(command.op, targets, place, collector, depth=0)
    permutation: Mapping[Qubit, Qubit] = circuit.implicit_qubit_permutation()
    header = fields_in_lines((circuit.name or "").partition("\n")[2], source)
    found = collector.finish({str(qubit): wire for qubit, wire in wires.items()}, header)
    found = replace(found, ends={wires[end]: wires[start] for start, end in permutation.items()})
    return found.numbered_by_vendor(device, prefix="QB") if numbered and registers == {"node"} else found


def _collect(op: Op, wires: Sequence[int], place: str, collector: Collector, depth: int) -> None:
    collector.charge(1 + len(wires) // 8)
    check_limit(depth, MAX_NESTING, "nested boxes", collector.source)
    name = on_wires(op.get_name(), wires)
    if op.type in (OpType.Barrier, OpType.Phase):
        return
    if op.type == OpType.Reset:
        collector.reset(wires[0], place)
    elif op.type == OpType.Measure:
        collector.measure(wires, place)
        collector.forget_bits()
    elif not wires:  # Classical arithmetic
        collector.forget_bits()
    elif op.free_symbols():
        raise collector.refusal(name, place, UNBOUND)
    elif op.type == OpType.BRIDGE:
        collector.add([Gate("CX", pair) for pair in ((0, 1), (1, 2)) * 2], wires, place)
    elif op.type == OpType.NPhasedX:
        for wire in wires:
            _collect(Op.create(OpType.PhasedX, op.params), [wire], place, collector, depth)
    elif op.type in _COMPOSITES and not (1 <= len(wires) <= 2 and _is_clifford(op)):
        inner = op.get_circuit()  # type: ignore[attr-defined]
        inner.replace_implicit_wire_swaps()
        targets = dict(zip(inner.qubits, wires, strict=True))
        inside = place if depth else f"{place}, in {op.get_name():.40}"
        for command in inner:
            _collect(command.op, [targets[qubit] for qubit in command.qubits], inside, collector, depth + 1)
        collector.add((), wires, place)
    elif 1 <= len(wires) <= WIDEST_MATRIX and (matrix := _matrix(op)) is not None and len(matrix) == 2 ** len(wires):
        collector.add_matrix(matrix, wires, name, place)
    else:
        raise collector.refusal(name, place, NOT_UNITARY)


def _is_clifford(op: Op) -> bool:
    return (matrix := _matrix(op)) is not None and clifford_gates(matrix) is not None


def _matrix(op: Op) -> Matrix | None:
    try:
        return op.get_unitary()
    except (RuntimeError, ValueError):
        return None
