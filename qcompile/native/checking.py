"""Stim's check that lowering has changed nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import stim

from qcompile.errors import VerificationError
from qcompile.ir.circuit import Circuit
from qcompile.ir.program import Program
from qcompile.native.gate_sets import Operation
from qcompile.native.plain import PLAIN_GATES
from qcompile.native.pulses import clifford_of
from qcompile.native.templates import STEPS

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
        raise VerificationError(f"the gates written for {program.device.name} differ from the verified circuit.")


def _stim_lines(program: Program, operations: Iterable[Operation], place: dict[int, int]) -> Iterator[str]:
    steps = {name: [line.split() for line in text.split(";")] for name, text in STEPS.items()}
    for name, qubits, angles in operations:
        if len(qubits) == 2 and not program.device.allows(*qubits):
            raise VerificationError(f"{name} on qubits {qubits} is not on a working coupler of {program.device.name}.")
        targets = [str(place[qubit]) for qubit in qubits]
        if name in steps:
            yield from (" ".join([gate, *(targets[int(side)] for side in sides)]) for gate, *sides in steps[name])
        else:
            yield " ".join([_STIM_NAMES.get(name) or clifford_of(name, angles), *targets])
