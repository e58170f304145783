"""Plain Clifford gates that every library knows: H, S, the Paulis, CX, CY, CZ and SWAP."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from qcompile.hardware.device import Device
from qcompile.ir.circuit import CONTROLLED_PAULIS, Gate
from qcompile.ir.local_clifford import ONE_QUBIT_GATES, Turns, compose
from qcompile.ir.program import Program
from qcompile.native.gate_sets import Operation

PLAIN_GATES = {
    "I": "id", "H": "h", "S": "s", "S_DAG": "sdg", "X": "x", "Y": "y", "Z": "z",
    "CX": "cx", "CY": "cy", "CZ": "cz", "SWAP": "swap",
}  # fmt: skip
"""Their names in Stim and in OpenQASM."""

_ONTO_Z = {"X": "H", "Y": "H_YZ"}


def in_plain_gates(program: Program) -> list[Operation]:
    """The same unitary. Gates that are plain already stay as they are, unless they merge with a change of basis."""
    written: list[Operation] = []
    waiting: dict[int, list[str]] = {qubit: [] for qubit in program.qubits}
    turns, rebased = Turns(), set[int]()

    def flush(qubits: tuple[int, ...]) -> None:
        for qubit in qubits:
            merged = turns.take(qubit)
            run = [merged] if qubit in rebased else waiting[qubit]
            written.extend(Operation(PLAIN_GATES[part], (qubit,)) for name in run for part in _words()[name])
            waiting[qubit] = []
            rebased.discard(qubit)

    for gate in program.circuit:
        for name, qubits in _with_z_control(gate, program.device):
            if len(qubits) == 2:
                flush(qubits)
                written.append(Operation(PLAIN_GATES[name], qubits))
            else:
                waiting[qubits[0]].append(name)
                turns.add(name, qubits[0])
                rebased.update(qubits if len(gate.qubits) == 2 else ())
    flush(program.qubits)
    return written


def _with_z_control(gate: Gate, device: Device) -> Iterator[Gate]:
    if gate.name in PLAIN_GATES or len(gate.qubits) == 1:
        yield gate
        return
    control, target = tuple(CONTROLLED_PAULIS[gate.name])
    if target == "Z" and device.allows(*gate.qubits[::-1]):
        yield Gate("C" + control, gate.qubits[::-1])
    else:
        change = Gate(_ONTO_Z[control], gate.qubits[:1])
        yield from (change, Gate("C" + target, gate.qubits), change)


@cache
def _words() -> dict[str, tuple[str, ...]]:
    """A shortest spelling of each one-qubit Clifford gate."""
    words: dict[str, tuple[str, ...]] = {"I": ()}
    while len(words) < len(ONE_QUBIT_GATES):
        for name, word in list(words.items()):
            for letter in ("H", "S", "S_DAG", "X", "Y", "Z"):
                words.setdefault(compose(name, letter), (*word, letter))
    return words
