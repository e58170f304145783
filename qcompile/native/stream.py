"""Everything that a payload does, as one list of instructions. A back end only has to spell them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from qcompile.ir.program import Program
from qcompile.ir.scheduling import FENCE, moments
from qcompile.native.echo import check_echoes
from qcompile.native.gate_sets import BARRIER, DELAY, MEASURE, RESET, GateSet, Operation, is_bare, required_gates
from qcompile.native.lowering import lower, operations
from qcompile.native.pulses import idle
from qcompile.native.rotations import spell_rotations
from qcompile.native.rounds import native_rounds, plain_rounds

_RECORD = -1
"""A wire that all measurements share."""


class Instruction(NamedTuple):
    """An `Operation`, or one of these, which treat each of their qubits alike:

    - `measure`, in Z. `bits` has the number of each qubit's record, and every record has a bit of its own.
      The bits ascend through the list.
    - `reset`, to |0>.
    - `delay`, for `nanoseconds`. Only a back end that declares `timing` meets it.
    """

    name: str
    qubits: tuple[int, ...]
    angles: tuple[float, ...] = ()
    bits: range = range(0)
    nanoseconds: int = 0


def instructions(
    program: Program, native: bool = True, default: GateSet | None = None, *, fill_idle: bool = False
) -> list[Instruction]:
    """The whole program, checked after lowering. Its repeats are written out, with a barrier between stated layers.

    Args:
        native: Use the device's gates. Without it, or if neither it nor `default` names any, plain Clifford gates.
        default: The gates to use where the device names none.
        fill_idle: Give a gate that does nothing to each qubit that would have no gate.
    """
    native = native and (default is not None or not is_bare(program.device))
    check_echoes(program.device, program.decouple, native=native)
    if program.has_rounds:
        return _with_rounds(program, required_gates(program.device, default) if native else None, fill_idle)
    gates = lower(program, default, fill_idle=fill_idle) if native else operations(program, False, fill_idle=fill_idle)
    ending = [Instruction(MEASURE, program.measured, bits=range(len(program.measured)))] if program.measured else []
    return [*(Instruction(*gate) for gate in gates), *ending]


def length_in_layers(instruction: Instruction) -> int:
    """What `scheduling.moments` needs to know of an instruction."""
    if instruction.name == BARRIER:
        return FENCE
    return int(len(instruction.qubits) > 1 or instruction.name in (MEASURE, RESET))


def in_record_order(stream: Iterable[Instruction]) -> Iterator[Instruction]:
    """With fences that keep the scheduler from starting a measurement ahead of an earlier record's."""
    for instruction in stream:
        if instruction.bits:
            yield Instruction(BARRIER, (_RECORD, *instruction.qubits))
        yield instruction


def _with_rounds(program: Program, gates: GateSet | None, fill_idle: bool) -> list[Instruction]:
    lowered = native_rounds(program, gates) if gates else plain_rounds(program)
    stream: list[Instruction] = []
    for is_barrier, layer in groupby(_numbered(lowered), key=lambda instruction: instruction.name == BARRIER):
        if not is_barrier:
            stream += [Instruction(BARRIER, program.qubits)] if stream else []
            stream += (
                joined
                for moment in moments(list(in_record_order(layer)), length_in_layers)
                for joined in _joined(moment)
            )
    busy = {qubit for instruction in stream if instruction.name != BARRIER for qubit in instruction.qubits}
    unused = (qubit for qubit in program.qubits if fill_idle and qubit not in busy)
    fillers = (gate for q in unused for gate in (idle(gates.pulse, q) if gates else [Operation("id", (q,))]))
    first = spell_rotations(program.rotations, gates.pulse if gates else None)
    return [*(Instruction(*gate) for gate in (*first, *fillers)), *stream]


def _numbered(lowered: Iterable[Operation]) -> Iterator[Instruction]:
    records = 0
    for name, qubits, angles in lowered:
        if name == DELAY:
            yield Instruction(DELAY, qubits, nanoseconds=int(angles[0]))
        elif name == MEASURE:
            yield Instruction(MEASURE, qubits, bits=range(records, records + 1))
            records += 1
        else:
            yield Instruction(name, qubits, angles)


def _joined(moment: list[Instruction]) -> list[Instruction]:
    """With its measurements as one instruction, since chips read their qubits out together."""
    others, read = [i for i in moment if not i.bits], [i for i in moment if i.bits]
    if not read:
        return others
    qubits = tuple(instruction.qubits[0] for instruction in read)
    return [*others, Instruction(MEASURE, qubits, bits=range(read[0].bits.start, read[-1].bits.stop))]
