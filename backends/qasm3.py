"""Portable OpenQASM 3. Gates beyond stdgates.inc are defined in the file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qcompile.ir.backend import Backend
from qcompile.ir.program import Program
from qcompile.native import Instruction, instructions
from qcompile.native.gate_sets import unknown_gates
from qcompile.native.qubit_names import register_indices

from .common import REGISTER
from .qasm_text import comments, definitions, statements


def write(program: Program, native: bool) -> str:
    places = register_indices(program.device, program.qubits)
    wires = {qubit: f"q[{place}]" for qubit, place in places.items()}
    declaration = f"qubit[{max(places.values()) + 1}] q;"
    return source(program, instructions(program, native, fill_idle=True), wires, [declaration])


def source(program: Program, gates: Sequence[Instruction], wires: Mapping[int, str], declarations: list[str]) -> str:
    """The text of a program on these wires."""
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";', *comments(program, wires)]
    lines += definitions(gates, included=("sx", "swap")) + declarations
    if program.measured:
        lines.append(f"bit[{len(program.measured)}] {REGISTER};")
    lines += statements(gates, wires, lambda wire, bit: f"{REGISTER}[{bit}] = measure {wire};")
    return "\n".join(lines) + "\n"


BACKEND = Backend(write=write, objection=unknown_gates, mid_circuit=True, timing=True, any_angle=True, suffix=".qasm")
