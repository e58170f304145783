"""pytket circuits and their JSON. They never hold an implicit permutation."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from qcompile.hardware.device import Device
from qcompile.io.header import header_lines
from qcompile.ir.backend import Backend
from qcompile.ir.program import Program
from qcompile.native import Instruction, instructions
from qcompile.native.gate_sets import unknown_gates, zz_takes_angle
from qcompile.native.qubit_names import grid_labels, numbered_labels

from .common import REGISTER

if TYPE_CHECKING:
    import pytket

_OP_TYPES = {
    "h": "H", "s": "S", "sdg": "Sdg", "x": "X", "y": "Y", "z": "Z", "sx": "SX", "rx": "Rx", "rz": "Rz",
    "prx": "PhasedX", "u1q": "PhasedX", "gpi": "GPI", "gpi2": "GPI2", "cx": "CX", "cy": "CY", "cz": "CZ",
    "swap": "SWAP", "ecr": "ECR", "zz": "ZZMax", "iswap": "ISWAPMax", "reset": "Reset",
}  # fmt: skip
_UNIT = re.compile(r"([a-z][A-Za-z0-9_]*)\[([0-9]{1,6}(?:, [0-9]{1,6})*)\]")


def build(program: Program, native: bool) -> pytket.Circuit:
    bits = [(REGISTER, index) for index in range(len(program.measured))]
    qubits = _device_qubits(program.device, program.qubits)
    circuit = assemble(program, instructions(program, native), qubits, bits)
    # The name is the only text that a pytket circuit keeps, so the header follows its first line.
    circuit.name = "\n".join([circuit.name or "", *header_lines(program, qubits)])
    return circuit


def write(program: Program, native: bool) -> str:
    return json.dumps(build(program, native).to_dict()) + "\n"


def assemble(
    program: Program, stream: Iterable[Instruction], qubits: Mapping[int, pytket.Qubit], bits: Sequence[tuple[str, int]]
) -> pytket.Circuit:
    """The circuit on these qubits. `bits` names the register and index that each measurement writes."""
    from pytket import Bit, Circuit, OpType

    circuit = Circuit(program.name) if program.name.isprintable() and program.name else Circuit()
    for qubit in qubits.values():
        circuit.add_qubit(qubit)
    for bit in bits:
        circuit.add_bit(Bit(*bit))
    for name, indices, angles, records, _ in stream:
        targets = [qubits[index] for index in indices]
        if records:
            for target, record in zip(targets, records, strict=True):
                circuit.Measure(target, Bit(*bits[record]))
        elif name == "barrier":
            circuit.add_barrier(targets)
        elif name == "zz" and zz_takes_angle(program.device):
            circuit.add_gate(OpType.ZZPhase, [0.5], targets)
        elif name == "sqrt_iswap":
            circuit.add_gate(OpType.ISWAP, [0.5], targets)
        elif name == "phased_xz":  # pytket has the two halves of this gate.
            angle, turn, phase = angles
            if angle:
                circuit.add_gate(OpType.PhasedX, [angle, phase], targets)
            if turn:
                circuit.add_gate(OpType.Rz, [turn], targets)
        else:
            circuit.add_gate(getattr(OpType, _OP_TYPES[name]), list(angles), targets)
    return circuit


def _device_qubits(device: Device, qubits: Iterable[int]) -> dict[int, pytket.Qubit]:
    """Architecture nodes under the vendor's numbers; the default register where all qubits are alike."""
    from pytket import Qubit
    from pytket.unit_id import Node

    if grid := grid_labels(device):
        return {qubit: Node("node", *grid[qubit]) for qubit in qubits}
    if numbers := numbered_labels(device) or numbered_labels(device, "QB"):
        return {qubit: Node(numbers[qubit]) for qubit in qubits}
    units = [match for label in device.labels if (match := _UNIT.fullmatch(label))]
    if units and len(units) == len(device.labels):
        return {qubit: Node(units[qubit][1], [int(i) for i in units[qubit][2].split(",")]) for qubit in qubits}
    return {qubit: Qubit(qubit) if device.is_all_to_all else Node(qubit) for qubit in qubits}


BACKEND = Backend(write=write, build=build, objection=unknown_gates, mid_circuit=True, any_angle=True, suffix=".json")
