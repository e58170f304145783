"""A program as the model runs it: entangling gates as late as possible, with one Clifford and a wait between them."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile.ir.circuit import Gate
from qcompile.ir.local_clifford import ONE_QUBIT_GATES, conjugate
from qcompile.ir.program import Program
from qcompile.native.echo import decouples, echo_pulses
from qcompile.native.entangling import SWAPPING_GATES, entangle
from qcompile.native.flips import absorb_flips
from qcompile.native.gate_sets import Operation
from qcompile.native.layers import fused, in_cz_gates, latest_layers
from qcompile.native.lowering import split_at_barrier

WAIT = "wait"
"""The name of an operation in which one qubit waits, with the number of layers in place of an angle."""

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


def schedule(program: Program) -> list[Operation]:
    """Gates under their names in Stim, and waits, in the order that they act, up to the measurements.

    Each two-qubit gate fails once.
    """
    steps: list[Operation] = []
    busy_until: dict[int, int] = {}
    now = 0

    def catch_up(qubit: int, turn: str) -> None:
        if (waited := now - busy_until.get(qubit, now)) > 0:
            steps.append(Operation(WAIT, (qubit,), (waited,)))
            busy_until[qubit] = now
        if turn != "I":
            steps.append(Operation(turn, (qubit,)))

    for part in split_at_barrier(program):
        entanglers, endings = fused(_native_gates(part))
        layers = latest_layers(entanglers)
        echoes = echo_pulses(layers) if decouples(program) else {}
        for index, layer in enumerate(layers):
            for qubit in echoes.get(index, ()):
                catch_up(qubit, "X")
            for name, qubits, turns in layer:
                for qubit, turn in zip(qubits, turns, strict=True):
                    catch_up(qubit, turn)
                    busy_until[qubit] = now + 1
                steps.append(Operation(name, qubits))
            now += 1
        for qubit in sorted(busy_until.keys() | endings.keys()):
            catch_up(qubit, endings.get(qubit, "I"))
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
