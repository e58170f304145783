"""Stim text, on the device's qubit indices, with its detectors."""

from __future__ import annotations

from dataclasses import replace

import stim

from qcompile.io.header import header_lines
from qcompile.ir.backend import Backend
from qcompile.ir.program import Program
from qcompile.ir.stim_form import stim_text


def write(program: Program, native: bool) -> str:
    """The Clifford circuit as it was verified. Stim has no native gates, so `native` changes nothing."""
    if not program.has_rounds:  # Of its parities only the checks are written: they are part of the circuit's claim.
        program = replace(program, detectors=(), observables=())
    header = header_lines(program, {qubit: qubit for qubit in program.qubits}, "# ")
    return "\n".join(filter(None, [*header, stim_text(program)])) + "\n"


def build(program: Program, native: bool) -> stim.Circuit:
    return stim.Circuit(write(program, native))


BACKEND = Backend(write=write, build=build, mid_circuit=True, suffix=".stim")
