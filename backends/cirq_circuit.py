"""Cirq circuits and their JSON, in gates of cirq-core alone. The circuit's tags hold the header."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from qcompile.hardware.device import Device
from qcompile.io.header import header_lines
from qcompile.ir.backend import Backend
from qcompile.ir.program import Program
from qcompile.ir.scheduling import moments
from qcompile.native import Instruction, instructions
from qcompile.native.gate_sets import unknown_gates
from qcompile.native.qubit_names import grid_labels, numbered_labels
from qcompile.native.stream import in_record_order, length_in_layers

from .common import measurement_keys

if TYPE_CHECKING:
    import cirq


class _Echo(NamedTuple):
    """A qubit's delays and pulses. Moments run one after another, so they need a subcircuit to run beside a readout."""

    qubits: tuple[int, ...]
    parts: list[Instruction]


def build(program: Program, native: bool) -> cirq.Circuit:
    return assemble(
        program, instructions(program, native, fill_idle=True), device_qubits(program.device, program.qubits)
    )


def write(program: Program, native: bool) -> str:
    import cirq

    return f"{cirq.to_json(build(program, native))}\n"


def device_qubits(device: Device, qubits: Iterable[int]) -> dict[int, cirq.Qid]:
    """Grid qubits for labels `row_col`, line qubits for numbers or no labels, and else named qubits."""
    import cirq

    if grid := grid_labels(device):
        return {qubit: cirq.GridQubit(*grid[qubit]) for qubit in qubits}
    if not device.labels or numbered_labels(device):
        return {qubit: cirq.LineQubit(int(device.label(qubit))) for qubit in qubits}
    return {qubit: cirq.NamedQubit(device.label(qubit)) for qubit in qubits}


def assemble(
    program: Program,
    stream: Sequence[Instruction],
    qubits: Mapping[int, cirq.Qid],
    makers: Mapping[str, Callable[..., cirq.Gate]] | None = None,
) -> cirq.Circuit:
    """Lay out the instructions in moments, none of which mixes one- and two-qubit gates."""
    import cirq

    gates, keys = makers or _gate_makers(), measurement_keys(program, stream)

    def spelled(item: Instruction | _Echo) -> cirq.Operation:
        targets = [qubits[qubit] for qubit in item.qubits]
        if isinstance(item, _Echo):
            return cirq.CircuitOperation(cirq.FrozenCircuit(map(spelled, item.parts)))
        if item.bits:
            return cirq.measure(*targets, key=keys[item.bits])
        return (
            cirq.wait(*targets, nanos=item.nanoseconds)
            if item.nanoseconds
            else gates[item.name](*item.angles)(*targets)
        )

    groups: Sequence[Sequence[Instruction | _Echo]]
    if program.has_rounds:
        groups = moments(list(_with_echoes_joined(in_record_order(stream))), _length)
    else:
        readout = [Instruction("barrier", program.qubits), stream[-1]] if program.measured else []
        timed = [*(stream[:-1] if readout else stream), *readout]
        groups = [group[::-1] for group in moments(timed, _length, latest=True)]
    return cirq.Circuit((cirq.Moment(map(spelled, group)) for group in groups), tags=header_lines(program, qubits))


def _length(item: Instruction | _Echo) -> int:
    return 1 if isinstance(item, _Echo) else length_in_layers(item)


def _with_echoes_joined(stream: Iterable[Instruction]) -> Iterator[Instruction | _Echo]:
    """All that a qubit does from its first delay in a layer is an echo. Each is filled as the stream goes on."""
    echoes: dict[tuple[int, ...], _Echo] = {}
    for instruction in stream:
        if instruction.name == "barrier":
            echoes = {qubit: echo for qubit, echo in echoes.items() if qubit[0] not in instruction.qubits}
        elif instruction.nanoseconds and instruction.qubits not in echoes:
            yield echoes.setdefault(instruction.qubits, _Echo(instruction.qubits, []))
        if echo := echoes.get(instruction.qubits):
            echo.parts.append(instruction)
        else:
            yield instruction


def _gate_makers() -> dict[str, Callable[..., cirq.Gate]]:
    import cirq
    import numpy as np

    def rotation(angle: float, phase: float) -> cirq.Gate:
        return cirq.PhasedXPowGate(exponent=angle, phase_exponent=phase)

    def constant(gate: cirq.Gate) -> Callable[[], cirq.Gate]:
        return lambda: gate

    ecr = (np.kron(cirq.unitary(cirq.X), np.eye(2)) - np.kron(cirq.unitary(cirq.Y), cirq.unitary(cirq.X))) / np.sqrt(2)
    fixed: dict[str, cirq.Gate] = {
        "id": cirq.I, "h": cirq.H, "s": cirq.S, "sdg": cirq.S**-1, "x": cirq.X, "y": cirq.Y, "z": cirq.Z,
        "sx": cirq.X**0.5, "cx": cirq.CX, "cy": cirq.Y.controlled(), "cz": cirq.CZ, "swap": cirq.SWAP,
        "zz": cirq.ZZ**0.5, "iswap": cirq.ISWAP, "sqrt_iswap": cirq.SQRT_ISWAP, "ecr": cirq.MatrixGate(ecr, name="ECR"),
        "reset": cirq.ResetChannel(),
    }  # fmt: skip
    return {name: constant(gate) for name, gate in fixed.items()} | {
        "rz": lambda angle: cirq.ZPowGate(exponent=angle),
        "rx": lambda angle: cirq.XPowGate(exponent=angle),
        "prx": rotation,
        "u1q": rotation,
        "gpi": lambda phase: rotation(1, phase),
        "gpi2": lambda phase: rotation(0.5, phase),
        "phased_xz": lambda x, z, a: cirq.PhasedXZGate(x_exponent=x, z_exponent=z, axis_phase_exponent=a),
    }


BACKEND = Backend(
    write=write, build=build, objection=unknown_gates, mid_circuit=True, timing=True, any_angle=True, suffix=".json"
)
