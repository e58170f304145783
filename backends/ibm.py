"""IBM: an ISA circuit, as OpenQASM 3 on physical qubits or as a Qiskit object."""

from __future__ import annotations

from typing import Any

from qcompile.hardware.device import Device
from qcompile.ir.backend import Backend
from qcompile.ir.program import Program
from qcompile.native import GateSet, Operation, lower
from qcompile.native.qubit_names import register_indices

from . import qasm3, qiskit_circuit
from .common import foreign_gates, missing_couplers

_CZ, _ECR, _CX = (GateSet(gate, "sx") for gate in ("cz", "ecr", "cx"))


def objection(device: Device) -> str | None:
    return foreign_gates(device, "IBM", _CZ, _ECR, _CX) or missing_couplers(device, "IBM")


def write(program: Program, native: bool) -> str:
    wires = {qubit: f"${number}" for qubit, number in register_indices(program.device, program.qubits).items()}
    return qasm3.source(program, _isa_gates(program), wires, declarations=[])


def build(program: Program, native: bool) -> Any:
    return qiskit_circuit.assemble(program, _isa_gates(program))


def _isa_gates(program: Program) -> list[Operation]:
    return lower(program, _ECR if program.device.directed else _CZ, fill_idle=True)


BACKEND = Backend(write=write, build=build, objection=objection, native_only=True, build_needs=qiskit_circuit.QISKIT)
