"""Lowering a program that states its layers: gate by gate, so that the layers stay and the cost is linear."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from qcompile.ir.body import Measure, Wait, layers_of
from qcompile.ir.circuit import Circuit
from qcompile.ir.mid_circuit import needs_of
from qcompile.ir.program import Program
from qcompile.native.checking import check_rounds
from qcompile.native.echo import decouples, delays_of, echo_during
from qcompile.native.gate_sets import BARRIER, MEASURE, RESET, GateSet, Operation
from qcompile.native.layers import Clock, Sequencer
from qcompile.native.plain import in_plain_gates
from qcompile.native.pulses import finished, spell


def native_rounds(program: Program, gates: GateSet) -> list[Operation]:
    """The checked operations, with a barrier after each layer and a `measure` for each record, in order."""
    spelled = spell(list(_in_native_steps(program, gates.two_qubit)), gates.pulse, (), ())
    check_rounds(program, spelled)
    return _for_the_chip(program, list(finished(spelled, gates.pulse)))


def plain_rounds(program: Program) -> list[Operation]:
    """Likewise, in plain Clifford gates."""

    @cache
    def plain(circuit: Circuit) -> list[Operation]:
        return in_plain_gates(Program(circuit, program.device, tuple(sorted(circuit.qubits))))

    written: list[Operation] = []
    for layer in layers_of(program.body):
        for step in layer:
            if isinstance(step, Wait):
                written += delays_of(step, Clock(program.device), with_echoes=False)
                continue
            name = MEASURE if isinstance(step, Measure) else RESET
            written += plain(step) if isinstance(step, Circuit) else (Operation(name, (q,)) for q in step.qubits)
        written.append(Operation(BARRIER, ()))
    check_rounds(program, written)
    return _for_the_chip(program, written)


def _in_native_steps(program: Program, two_qubit_gate: str) -> Iterator[Operation]:
    sequencer, clock, echoes = Sequencer(program.device, two_qubit_gate), Clock(program.device), decouples(program)
    for layer in layers_of(program.body):
        for step in layer:
            for operation in sequencer.feed(step):
                clock.add(operation)
                yield operation
            yield from delays_of(step, clock, with_echoes=echoes) if isinstance(step, Wait) else ()
        time = clock.end_layer()
        yield from echo_during(time, clock) if echoes else ()
        yield Operation(BARRIER, ())
    yield from sequencer.flush(*program.qubits)


def _for_the_chip(program: Program, written: list[Operation]) -> list[Operation]:
    """Without the gates that follow a qubit's last measurement, which would make it one in mid-circuit.

    A chip that cannot reset, or not after a measurement, only gets this far if its resets change nothing.
    """
    program.device.require_mid_circuit(**needs_of(program)._asdict())
    last_use = {q: at for at, op in enumerate(written) if op.name == MEASURE or len(op.qubits) == 2 for q in op.qubits}
    ends = {qubit: at for qubit, at in last_use.items() if written[at].name == MEASURE}
    abilities = program.device.mid_circuit

    def is_kept(at: int, operation: Operation) -> bool:
        in_time = all(at <= ends.get(qubit, at) for qubit in operation.qubits)
        return RESET in abilities and (in_time or MEASURE in abilities) if operation.name == RESET else in_time

    return [operation for at, operation in enumerate(written) if is_kept(at, operation)]
