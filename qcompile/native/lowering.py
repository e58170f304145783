"""Program -> native steps -> fewest pulses -> checked operations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from qcompile.errors import InputError
from qcompile.ir.circuit import Circuit
from qcompile.ir.program import Program
from qcompile.native.checking import check_lowering
from qcompile.native.echo import decouples, with_echoes
from qcompile.native.entangling import SWAPPING_GATES, count_entangling_gates, entangle
from qcompile.native.flips import absorb_flips
from qcompile.native.gate_sets import GateSet, Operation, is_bare, required_gates
from qcompile.native.plain import in_plain_gates
from qcompile.native.pulses import finished, idle, spell
from qcompile.native.rotations import spell_rotations


def operations(program: Program, native: bool, *, fill_idle: bool = False) -> list[Operation]:
    """The program in its device's native gates; in plain Clifford gates if it has none, or if not `native`."""
    if native and not is_bare(program.device):
        return lower(program, fill_idle=fill_idle)
    written = _joined([_plain_part(part) for part in split_at_barrier(program)], program.qubits)
    written = [*spell_rotations(program.rotations, None), *written]
    return [*(Operation("id", (qubit,)) for qubit in _idle_qubits(program, written) if fill_idle), *written]


def lower(program: Program, default: GateSet | None = None, *, fill_idle: bool = False) -> list[Operation]:
    """The program in native gates, without its measurements.

    Args:
        default: The gates to use where the device names none.
        fill_idle: Give a gate that does nothing to each qubit that would have no gate.
    """
    gates = required_gates(program.device, default)
    written = _joined([_native_part(part, gates) for part in split_at_barrier(program)], program.qubits)
    fillers = (op for qubit in _idle_qubits(program, written) if fill_idle for op in idle(gates.pulse, qubit))
    return [*spell_rotations(program.rotations, gates.pulse), *fillers, *written]


def native_two_qubit_gates(program: Program) -> int:
    """The count of the device's own two-qubit gates. It differs from the CNOT count on iSWAP chips and their kin."""
    gate = program.device.two_qubit_gate.lower()
    if gate not in SWAPPING_GATES:
        return program.circuit.two_qubit_gates
    return sum(count_entangling_gates(part, gate) for part in split_at_barrier(program))


def split_at_barrier(program: Program) -> list[Program]:
    """The two sides of a barrier are lowered apart, so that the state between them is exact."""
    if program.has_rounds:
        raise InputError("a program with rounds is no list of gates. A back end reads it with `native.instructions`.")
    if program.barrier is None:
        return [program]
    gates = program.circuit.gates
    return [
        replace(program, circuit=Circuit(gates[: program.barrier]), measured=(), barrier=None),
        replace(program, circuit=Circuit(gates[program.barrier :]), zero_wires=(), barrier=None),
    ]


def _joined(parts: Sequence[list[Operation]], qubits: tuple[int, ...]) -> list[Operation]:
    return [*parts[0], *(operation for part in parts[1:] for operation in (Operation("barrier", qubits), *part))]


def _plain_part(program: Program) -> list[Operation]:
    plain = in_plain_gates(program)
    check_lowering(program, plain)
    return plain


def _native_part(program: Program, gates: GateSet) -> list[Operation]:
    steps = absorb_flips(entangle(program, gates.two_qubit), program.qubits)
    if decouples(program):
        steps = list(with_echoes(steps, program.qubits))
    spelled = spell(steps, gates.pulse, frozenset(program.zero_wires), frozenset(program.measured))
    check_lowering(program, spelled)
    return list(finished(spelled, gates.pulse))


def _idle_qubits(program: Program, written: Iterable[Operation]) -> list[int]:
    busy = {qubit for operation in written if operation.name != "barrier" for qubit in operation.qubits}
    return [qubit for qubit in program.qubits if qubit not in busy]
