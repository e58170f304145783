"""Amazon Braket: OpenQASM 3 with the whole circuit in a verbatim box, for IQM, Rigetti and IonQ chips."""

from __future__ import annotations

import math
from typing import Any

from qcompile.hardware.device import Device
from qcompile.io.header import header_lines
from qcompile.ir.backend import Backend, Sdk
from qcompile.ir.program import Program
from qcompile.native import GateSet, instructions
from qcompile.native.gate_sets import gate_set
from qcompile.native.qubit_names import physical_numbers

from .common import foreign_gates

# IQM's and Rigetti's chips. A device without a barrier refuses a job that has one, and the box is not recompiled.
_TAKE_BARRIERS = GateSet("cz", "prx"), GateSet("cz", "rx"), GateSet("iswap", "rx")
_GATE_SETS = *_TAKE_BARRIERS, GateSet("zz", "gpi")


def objection(device: Device) -> str | None:
    if not (device.two_qubit_gate and device.one_qubit_gates):
        return "a verbatim box needs one vendor's native gates, and it names none (choose an IQM, Rigetti or IonQ chip)"
    return foreign_gates(device, "Braket", *_GATE_SETS)


def write(program: Program, native: bool) -> str:
    wires = {qubit: f"${number}" for qubit, number in physical_numbers(program.device, program.qubits).items()}
    lines = ["OPENQASM 3.0;", *header_lines(program, wires, "// ")]
    if program.measured:
        lines.append(f"bit[{len(program.measured)}] b;")
    lines += ["#pragma braket verbatim", "box{"]
    readout: list[str] = []  # It has to stand outside the box.
    for name, qubits, angles, bits, _ in instructions(program, fill_idle=True):
        if bits:
            readout += (f"b[{bit}] = measure {wires[qubit]};" for qubit, bit in zip(qubits, bits, strict=True))
        elif name != "barrier" or gate_set(program.device) in _TAKE_BARRIERS:
            radians = [repr(math.pi * angle) for angle in ((0.5,) if name == "zz" else angles)]
            arguments = f"({', '.join(radians)})" if radians else ""
            lines.append(f"{name}{arguments} {', '.join(wires[qubit] for qubit in qubits)};")
    return "\n".join([*lines, "}", *readout]) + "\n"


def build(program: Program, native: bool) -> Any:
    from braket.circuits import Circuit

    return Circuit.from_ir(write(program, native))


BACKEND = Backend(
    write=write,
    build=build,
    objection=objection,
    native_only=True,
    build_needs=Sdk("braket.circuits", "amazon-braket-sdk"),
    any_angle=True,
    suffix=".qasm",
)
