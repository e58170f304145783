"""IBM: an ISA circuit, as OpenQASM 3 on physical qubits or as a Qiskit object."""

from __future__ import annotations

from collections import Counter
from typing import Any

from qcompile.hardware.device import Device
from qcompile.ir.backend import Backend
from qcompile.ir.program import Program
from qcompile.native import GateSet, Instruction, instructions
from qcompile.native.qubit_names import register_indices

from . import qasm3, qiskit_circuit
from .common import check_provider_limit, foreign_gates, missing_couplers

_CZ, _ECR, _CX = (GateSet(gate, "sx") for gate in ("cz", "ecr", "cx"))
_CONTROL_INSTRUCTIONS = {"measure": 10, "reset": 17, "rz": 0, "barrier": 0}  # Every other operation costs one.
_MOST_CONTROL_INSTRUCTIONS = 26_800_000


def objection(device: Device) -> str | None:
    return foreign_gates(device, "IBM", _CZ, _ECR, _CX) or missing_couplers(device, "IBM")


def write(program: Program, native: bool) -> str:
    wires = {qubit: f"${number}" for qubit, number in register_indices(program.device, program.qubits).items()}
    return qasm3.source(program, _isa_gates(program), wires, declarations=[])


def build(program: Program, native: bool) -> Any:
    return qiskit_circuit.assemble(program, _isa_gates(program))


def _isa_gates(program: Program) -> list[Instruction]:
    stream = instructions(program, default=_ECR if program.device.directed else _CZ, fill_idle=True)
    load: Counter[int] = Counter()
    for instruction in stream if program.has_rounds else ():
        load.update(dict.fromkeys(instruction.qubits, _CONTROL_INSTRUCTIONS.get(instruction.name, 1)))
    busiest = max(load.values(), default=0)
    check_provider_limit(busiest, _MOST_CONTROL_INSTRUCTIONS, "control instructions on one qubit", "IBM")
    return stream


BACKEND = Backend(
    write=write,
    build=build,
    objection=objection,
    native_only=True,
    build_needs=qiskit_circuit.QISKIT,
    mid_circuit=True,
    timing=True,
    any_angle=True,
    suffix=".qasm",
)
