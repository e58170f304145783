"""Quantinuum: OpenQASM 2 in the native gates of hqslib1.inc, or a pytket circuit in the same gates."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from qcompile.hardware.device import Device
from qcompile.io.header import header_lines
from qcompile.ir.backend import Backend
from qcompile.ir.program import Program
from qcompile.native import GateSet, Instruction, instructions
from qcompile.native.gate_sets import zz_takes_angle
from qcompile.native.qubit_names import register_indices

from .common import REGISTER, check_provider_limit, foreign_gates
from .qasm_text import statements
from .tket_circuit import assemble

if TYPE_CHECKING:
    import pytket

_GATES = GateSet("zz", "u1q")
_HQSLIB_NAMES = {"u1q": "U1q", "zz": "ZZ"}
_REGISTER_BITS = 32  # The machines take 63, but pytket's reader stops at 32 unless it is told otherwise.
_MOST_REGISTERS = 4000


def objection(device: Device) -> str | None:
    return foreign_gates(device, "Quantinuum", _GATES)


def write(program: Program, native: bool) -> str:
    places, bits = register_indices(program.device, program.qubits), _bits(program)
    wires = {qubit: f"q[{place}]" for qubit, place in places.items()}
    lines = ["OPENQASM 2.0;", 'include "hqslib1.inc";', *header_lines(program, wires, "// ")]
    lines.append(f"qreg q[{max(places.values()) + 1}];")
    lines += (f"creg {register}[{size}];" for register, size in Counter(register for register, _ in bits).items())
    stream = (_in_hqslib(gate, program.device) for gate in instructions(program, default=_GATES))
    lines += statements(stream, wires, lambda wire, bit: "measure {} -> {}[{}];".format(wire, *bits[bit]))
    return "\n".join(lines) + "\n"


def build(program: Program, native: bool) -> pytket.Circuit:
    from pytket import Qubit

    places, bits = register_indices(program.device, program.qubits), _bits(program)
    circuit = assemble(program, instructions(program, default=_GATES), {q: Qubit(p) for q, p in places.items()}, bits)
    for place in range(max(places.values())):  # pytket writes OpenQASM only from registers without gaps.
        circuit.add_qubit(Qubit(place), reject_dups=False)
    return circuit


def _in_hqslib(gate: Instruction, device: Device) -> Instruction:
    if gate.name == "zz" and zz_takes_angle(device):
        return Instruction("RZZ", gate.qubits, (0.5,))
    return gate._replace(name=_HQSLIB_NAMES.get(gate.name, gate.name))


def _bits(program: Program) -> list[tuple[str, int]]:
    """The register and index of each bit. The registers' names sort in the order of the bits."""
    check_provider_limit(len(program.measured), _MOST_REGISTERS * _REGISTER_BITS, "measurements", "Quantinuum")
    digits = max(3, len(str((len(program.measured) - 1) // _REGISTER_BITS)))
    places = (divmod(bit, _REGISTER_BITS) for bit in range(len(program.measured)))
    return [(f"{REGISTER}{register:0{digits}}" if register else REGISTER, index) for register, index in places]


BACKEND = Backend(
    write=write, build=build, objection=objection, native_only=True, mid_circuit=True, any_angle=True, suffix=".qasm"
)
