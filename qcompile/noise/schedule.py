"""A program as the model runs it: entangling gates as late as possible, with one Clifford and a wait between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qcompile.ir.circuit import Gate
from qcompile.ir.local_clifford import ONE_QUBIT_GATES, compose, conjugate
from qcompile.ir.program import Program
from qcompile.native.entangling import SWAPPING_GATES, entangle
from qcompile.native.flips import absorb_flips
from qcompile.native.layers import in_cz_gates
from qcompile.native.lowering import split_at_barrier

WAIT = "wait"
PULSES = frozenset(gate for gate in ONE_QUBIT_GATES if conjugate(gate, "+Z") != "+Z")
"""The one-qubit gates that move the Z axis. The others are free."""

_NOTHING, _CYCLES = Gate("II", (0, 1)), (Gate("C_XYZ", (0,)), Gate("C_XYZ", (1,)))
_SWAPPING_STEPS = {
    "iswap": (Gate("ISWAP", (0, 1)),),
    "two_roots": (_NOTHING, Gate("ISWAP", (0, 1))),
    "echoed_roots": (_NOTHING, Gate("X", (0,)), Gate("SQRT_XX_DAG", (0, 1))),
    "three_roots": (_NOTHING, *_CYCLES, _NOTHING, *_CYCLES, Gate("SWAP", (0, 1))),
}
"""A two-qubit gate for each native one. The root of iSWAP is not Clifford, but depolarizing noise commutes with it,
so the last root of a step can stand for the effect of them all."""


class Step(NamedTuple):
    """A gate under its name in Stim, or a `WAIT` of one qubit for some layers. Each two-qubit gate fails once."""

    name: str
    qubits: tuple[int, ...]
    layers: int = 0


class _Entangler(NamedTuple):
    name: str
    qubits: tuple[int, ...]
    turns_before: tuple[str, str]


def schedule(program: Program) -> list[Step]:
    """The steps in the order that they act, up to the measurements."""
    steps: list[Step] = []
    busy_until: dict[int, int] = {}
    now = 0

    def catch_up(qubit: int, turn: str) -> None:
        if (waited := now - busy_until.get(qubit, now)) > 0:
            steps.append(Step(WAIT, (qubit,), waited))
        if turn != "I":
            steps.append(Step(turn, (qubit,)))

    for part in split_at_barrier(program):
        entanglers, last_turns = _fused(_native_gates(part))
        for layer in _latest_layers(entanglers):
            for name, qubits, turns in layer:
                for qubit, turn in zip(qubits, turns, strict=True):
                    catch_up(qubit, turn)
                    busy_until[qubit] = now + 1
                steps.append(Step(name, qubits))
            now += 1
        for qubit in sorted(busy_until.keys() | last_turns.keys()):
            catch_up(qubit, last_turns.get(qubit, "I"))
        busy_until.update(dict.fromkeys(busy_until, now))
    return steps


def _native_gates(program: Program) -> Iterator[Gate]:
    """The program in CZ gates; in its own gates if the chip needs more than one of those for a CZ."""
    device, gates = program.device, program.circuit.gates
    native = device.two_qubit_gate.lower()
    pairs = (gate.qubits for gate in gates if len(gate.qubits) == 2)
    swaps = native in SWAPPING_GATES and all(device.allows(a, b) or device.allows(b, a) for a, b in pairs)
    for gate in absorb_flips(entangle(program, native), program.qubits) if swaps else gates:
        yield from in_stim_gates(*gate)


def in_stim_gates(name: str, qubits: tuple[int, ...]) -> Iterator[Gate]:
    """A gate or a native step in Stim's gates, with one two-qubit gate for each that the chip runs."""
    if len(qubits) == 1:
        yield Gate(name, qubits)
        return
    for part, sides in _SWAPPING_STEPS.get(name) or in_cz_gates(name.upper()):
        yield Gate(part, qubits if sides == (0, 1) else tuple(qubits[side] for side in sides))


def _fused(gates: Iterable[Gate]) -> tuple[list[_Entangler], dict[int, str]]:
    """The two-qubit gates, and the one gate that ends each wire."""
    entanglers: list[_Entangler] = []
    turns: dict[int, str] = {}
    for name, qubits in gates:
        if len(qubits) == 1:
            turns[qubits[0]] = compose(turns.get(qubits[0], "I"), name)
        else:
            entanglers.append(_Entangler(name, qubits, (turns.pop(qubits[0], "I"), turns.pop(qubits[1], "I"))))
    return entanglers, turns


def _latest_layers(entanglers: list[_Entangler]) -> list[list[_Entangler]]:
    from_the_end: dict[int, list[_Entangler]] = defaultdict(list)
    taken: dict[int, int] = defaultdict(int)
    for entangler in reversed(entanglers):
        a, b = entangler.qubits
        taken[a] = taken[b] = level = max(taken[a], taken[b]) + 1
        from_the_end[level].append(entangler)
    return [from_the_end[level][::-1] for level in range(len(from_the_end), 0, -1)]
