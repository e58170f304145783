"""Qiskit circuits. Qubit i of the circuit is physical qubit i, so there is no layout to apply."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

from qcompile.io.header import KEY, header_fields
from qcompile.ir.backend import Backend, Sdk
from qcompile.ir.program import Program
from qcompile.native import Instruction, instructions
from qcompile.native.gate_sets import unknown_gates
from qcompile.native.qubit_names import register_indices

from .common import REGISTER

QISKIT = Sdk("qiskit", "qiskit")


def build(program: Program, native: bool) -> Any:
    return assemble(program, instructions(program, native, fill_idle=True))


def assemble(program: Program, stream: Iterable[Instruction]) -> Any:
    """The `QuantumCircuit` of these instructions."""
    from qiskit import ClassicalRegister, QuantumCircuit

    places = register_indices(program.device, program.qubits)
    metadata = {KEY: header_fields(program, places)}
    circuit = QuantumCircuit(max(places.values()) + 1, name=program.name or None, metadata=metadata)
    if program.measured:
        circuit.add_register(ClassicalRegister(len(program.measured), REGISTER))
    spellings = _spellings(circuit)
    for name, qubits, angles, bits, nanoseconds in stream:
        targets = [places[qubit] for qubit in qubits]
        if bits:
            circuit.measure(targets, bits)
        elif nanoseconds:
            circuit.delay(nanoseconds, targets, unit="ns")
        else:
            (spellings.get(name) or getattr(circuit, name))(*(math.pi * angle for angle in angles), *targets)
    return circuit


def _spellings(circuit: Any) -> dict[str, Callable[..., object]]:
    """The gates that Qiskit knows under another name."""
    from qiskit.circuit.library import XXPlusYYGate

    return {
        "prx": circuit.r,
        "u1q": circuit.r,
        "gpi": lambda phase, qubit: circuit.r(math.pi, phase, qubit),
        "gpi2": lambda phase, qubit: circuit.r(math.pi / 2, phase, qubit),
        "phased_xz": lambda x, z, a, qubit: circuit.u(x, z + a - math.pi / 2, math.pi / 2 - a, qubit),
        "zz": lambda a, b: circuit.rzz(math.pi / 2, a, b),
        "sqrt_iswap": lambda a, b: circuit.append(XXPlusYYGate(-math.pi / 2), [a, b]),
    }


BACKEND = Backend(
    build=build, objection=unknown_gates, build_needs=QISKIT, mid_circuit=True, timing=True, any_angle=True
)
