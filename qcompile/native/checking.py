"""Stim's check that lowering has changed nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

import stim

from qcompile.errors import VerificationError
from qcompile.ir.body import Measure, Wait, layers_of
from qcompile.ir.circuit import Circuit
from qcompile.ir.program import Program
from qcompile.native.gate_sets import BARRIER, DELAY, MEASURE, RESET, Operation
from qcompile.native.plain import PLAIN_GATES
from qcompile.native.pulses import clifford_of
from qcompile.native.templates import STEPS, gate_tableau

_STIM_NAMES = {name: stim_name for stim_name, name in PLAIN_GATES.items()}


def check_lowering(program: Program, operations: Iterable[Operation]) -> None:
    """Raise VerificationError unless the operations lie on couplers and act as the program does on every input.

    Each input is entangled with a reference qubit. After the operations and the inverse of the program, all must be
    as it began.
    """
    place = {qubit: index for index, qubit in enumerate(program.qubits)}
    inputs = [place[qubit] for qubit in set(program.qubits).difference(program.zero_wires)]
    pairs = Circuit.parse("\n".join(f"H {r}; CX {r} {q}" for r, q in enumerate(inputs, start=len(place))))
    simulator = stim.TableauSimulator()
    simulator.do(pairs.to_stim())
    simulator.do(stim.Circuit("\n".join(_stim_lines(program, operations, place))))
    simulator.do((pairs + program.circuit.relabelled(place)).to_stim().inverse())
    if any(simulator.peek_z(qubit) != 1 for qubit in range(len(place) + len(inputs))):
        raise _differs(program)


def check_rounds(program: Program, operations: Iterable[Operation]) -> None:
    """Likewise for a program with rounds, in time linear in their number.

    Both run side by side, and one tableau holds the Clifford gate that takes the program's state to the operations'.
    They must measure and reset the same qubits in the same order. Each time, that gate must leave the qubit alone, so
    that both see the same; and at the end it must be the identity.
    """
    place = {qubit: index for index, qubit in enumerate(program.qubits)}
    difference, identity, written = stim.Tableau(len(place)), stim.Tableau(len(place)), iter(operations)

    def run_to_next_readout() -> Operation | None:
        for operation in written:
            name, qubits, angles = operation
            if name in (MEASURE, RESET):
                return operation
            if name not in (BARRIER, DELAY):
                _check_coupler(program, operation)
                gate = name if name in STEPS else _STIM_NAMES.get(name) or clifford_of(name, angles)
                difference.append(gate_tableau(gate), [place[qubit] for qubit in qubits])
        return None

    for step in (step for layer in layers_of(program.body) for step in layer if not isinstance(step, Wait)):
        if isinstance(step, Circuit):
            for name, qubits in step:
                difference.prepend(_inverse(name), [place[qubit] for qubit in qubits])
            continue
        for qubit in step.qubits:
            expected, at = Operation(MEASURE if isinstance(step, Measure) else RESET, (qubit,)), place[qubit]
            if run_to_next_readout() != expected or _images(difference, at) != _images(identity, at):
                raise _differs(program)
    if run_to_next_readout() or difference != identity:
        raise _differs(program)


def _images(tableau: stim.Tableau, qubit: int) -> tuple[stim.PauliString, stim.PauliString]:
    return tableau.x_output(qubit), tableau.z_output(qubit)


@cache
def _inverse(gate: str) -> stim.Tableau:
    return gate_tableau(gate).inverse()


def _differs(program: Program) -> VerificationError:
    return VerificationError(f"the gates written for {program.device.name} differ from the verified circuit.")


def _check_coupler(program: Program, operation: Operation) -> None:
    name, qubits, _ = operation
    if len(qubits) == 2 and not program.device.allows(*qubits):
        raise VerificationError(f"{name} on qubits {qubits} is not on a working coupler of {program.device.name}.")


def _stim_lines(program: Program, operations: Iterable[Operation], place: dict[int, int]) -> Iterator[str]:
    steps = {name: [line.split() for line in text.split(";")] for name, text in STEPS.items()}
    for operation in (operation for operation in operations if operation.name != BARRIER):
        _check_coupler(program, operation)
        name, qubits, angles = operation
        targets = [str(place[qubit]) for qubit in qubits]
        if name in steps:
            yield from (" ".join([gate, *(targets[int(side)] for side in sides)]) for gate, *sides in steps[name])
        else:
            yield " ".join([_STIM_NAMES.get(name) or clifford_of(name, angles), *targets])
