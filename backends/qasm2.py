"""Portable OpenQASM 2. Gates beyond the original qelib1.inc are defined in the file."""

from __future__ import annotations

from qcompile.ir.backend import Backend
from qcompile.ir.program import Program
from qcompile.native import instructions
from qcompile.native.gate_sets import unknown_gates
from qcompile.native.qubit_names import register_indices

from .common import REGISTER
from .qasm_text import comments, definitions, statements


def write(program: Program, native: bool) -> str:
    gates, places = instructions(program, native, fill_idle=True), register_indices(program.device, program.qubits)
    wires = {qubit: f"q[{place}]" for qubit, place in places.items()}
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', *comments(program, wires), *definitions(gates)]
    lines.append(f"qreg q[{max(places.values()) + 1}];")
    if program.measured:
        lines.append(f"creg {REGISTER}[{len(program.measured)}];")
    lines += statements(gates, wires, lambda wire, bit: f"measure {wire} -> {REGISTER}[{bit}];")
    return "\n".join(lines) + "\n"


BACKEND = Backend(write=write, objection=unknown_gates, mid_circuit=True, any_angle=True, suffix=".qasm")
