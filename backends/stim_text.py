"""Stim text, on the device's qubit indices."""

from __future__ import annotations

import stim

from qcompile.ir.backend import Backend
from qcompile.ir.program import Program


def write(program: Program, native: bool) -> str:
    """The Clifford circuit as it was verified. Stim has no native gates, so `native` changes nothing."""
    lines = list(map(str, program.circuit))
    if program.barrier is not None:
        lines.insert(program.barrier, "TICK")
    if idle := [qubit for qubit in program.qubits if qubit not in program.circuit.qubits]:
        lines.insert(0, " ".join(["I", *map(str, idle)]))
    if program.measured:
        lines.append(" ".join(["M", *map(str, program.measured)]))
    return "\n".join(lines) + "\n"


def build(program: Program, native: bool) -> stim.Circuit:
    return stim.Circuit(write(program, native))


BACKEND = Backend(write=write, build=build)
