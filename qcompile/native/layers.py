"""How a chip runs a program, layer by layer. The noise model and the payloads both follow it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import stim

from qcompile.hardware.device import Device
from qcompile.ir.body import Measure, Reset, Wait
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.local_clifford import Turns, conjugate
from qcompile.ir.scheduling import moments
from qcompile.native.gate_sets import MEASURE, RESET, Operation
from qcompile.native.templates import Gates, Variant, count_native, variants


class Entangler(NamedTuple):
    """A two-qubit gate, with the one gate ahead of it on each of its wires."""

    name: str
    qubits: tuple[int, ...]
    turns: tuple[str, ...]


def fused(gates: Iterable[Gate]) -> tuple[list[Entangler], dict[int, str]]:
    """The two-qubit gates, and the one gate that ends each wire, if any does."""
    entanglers, turns = [], Turns()
    for name, qubits in gates:
        if len(qubits) == 1:
            turns.add(name, qubits[0])
        else:
            entanglers.append(Entangler(name, qubits, (turns.take(qubits[0]), turns.take(qubits[1]))))
    return entanglers, turns.waiting


def unfused(entanglers: Iterable[Entangler], endings: Iterable[tuple[int, str]] = ()) -> Iterator[Gate]:
    """As gates again: exactly one, perhaps the identity, ahead of each two-qubit gate on each wire."""
    for name, qubits, turns in entanglers:
        yield from (Gate(turns[0], qubits[:1]), Gate(turns[1], qubits[1:]), Gate(name, qubits))
    yield from (Gate(turn, (qubit,)) for qubit, turn in endings)


def latest_layers(entanglers: list[Entangler]) -> list[list[Entangler]]:
    """The layers of a circuit that states none."""
    return moments(entanglers, lambda _: 1, latest=True)


class Sequencer:
    """Turns steps into entangling steps, measurements and resets, with at most one Clifford gate ahead of each.

    One-qubit gates keep their names in Stim. They wait, across barriers too, until their qubit is next used.
    """

    def __init__(self, device: Device, two_qubit_gate: str) -> None:
        self.device, self.two_qubit_gate, self.turns = device, two_qubit_gate, Turns()

    def feed(self, step: Circuit | Measure | Reset | Wait) -> Iterator[Operation]:
        if isinstance(step, Wait):  # The state must be there before the wait, whose delays are the caller's to add.
            yield from self.flush(*step.qubits)
            return
        if not isinstance(step, Circuit):
            for qubit in step.qubits:
                yield from self.flush(qubit)
                yield Operation(MEASURE if isinstance(step, Measure) else RESET, (qubit,))
            return
        for gate in step:
            if len(gate.qubits) == 1:
                self.turns.add(gate.name, gate.qubits[0])
                continue
            for name, sides in self._template(gate):
                if len(sides) == 1:
                    self.turns.add(name, gate.qubits[sides[0]])
                else:
                    qubits = tuple(gate.qubits[side] for side in sides)
                    yield from self.flush(*qubits)
                    yield Operation(name, qubits)

    def flush(self, *qubits: int) -> Iterator[Operation]:
        """The gates that wait on these qubits."""
        return (Operation(turn, (qubit,)) for qubit in qubits if (turn := self.turns.take(qubit)) != "I")

    def _template(self, gate: Gate) -> Gates:
        a, b = gate.qubits
        orders = tuple(order for order, pair in (((0, 1), (a, b)), ((1, 0), (b, a))) if self.device.allows(*pair))
        waiting = tuple(self.turns.waiting.get(qubit, "I") for qubit in gate.qubits)
        return _cheapest(self.two_qubit_gate, gate.name, orders or ((0, 1),), waiting)


@cache
def in_cz_gates(name: str) -> Gates:
    """A two-qubit gate on qubits 0 and 1 as CZ gates, with one gate between neighbours on a wire."""
    gates = []
    for instruction in stim.Circuit(f"{name} 0 1").decomposed():
        for group in instruction.target_groups():
            sides = tuple(target.value for target in group)
            turn = Gate("H", sides[1:])
            gates += [turn, Gate("CZ", sides), turn] if len(sides) == 2 else [Gate(instruction.name, sides)]
    entanglers, endings = fused(gates)
    return tuple(gate for gate in unfused(entanglers, endings.items()) if gate.name != "I")


@cache
def _cheapest(two_qubit_gate: str, name: str, orders: tuple[tuple[int, int], ...], waiting: tuple[str, ...]) -> Gates:
    """The gate in native steps, with the fewest pulses ahead of them, given the gates that wait on its two qubits."""
    if two_qubit_gate == "cz":
        return tuple(
            Gate("cz", gate.qubits if gate.qubits in orders else orders[0]) if gate.name == "CZ" else gate
            for gate in in_cz_gates(name)
        )

    def pulses(variant: Variant) -> int:
        first = fused([Gate(waiting[0], (0,)), Gate(waiting[1], (1,)), *variant.gates])[0][0]
        return sum(conjugate(turn, "+Z") != "+Z" for turn in first.turns)

    return min(variants(two_qubit_gate, ((Gate(name, (0, 1)),),), orders), key=pulses).gates


class LayerTime(NamedTuple):
    """How a layer passes.

    Attributes:
        busy: For how much of its length each qubit does not wait. A measured qubit waits all of it.
        bystanders: The qubits that may hold a superposition, and sit out the measurements or resets of others.
    """

    length: float
    busy: dict[int, float]
    bystanders: list[int]


class Clock:
    """Times one layer after another: in seconds, or in layers of gates where the chip states no durations.

    Attributes:
        pulse: The time of a one-qubit gate.
        gate_layer: The time of a layer of two-qubit gates, with the one-qubit gates ahead of them.
        knows_readout: Whether the times are seconds, that of a readout included.
    """

    def __init__(self, device: Device) -> None:
        stated = device.durations.to_dict() if device.durations.two_qubit else {"two_qubit": 1.0}
        self.pulse, self._gate = stated.get("one_qubit", 0.0), stated["two_qubit"]
        readout = stated.get("readout", self._gate)
        self._takes = {MEASURE: readout, RESET: stated.get("reset", readout)}
        self.gate_layer, self.knows_readout = self.pulse + self._gate, "readout" in stated
        self._ends: dict[int, float] = {}
        self._last: dict[int, str] = {}
        self._entangled: set[int] = set()
        self._reads = False

    def add(self, operation: Operation) -> None:
        """Put one of a `Sequencer`'s operations into the layer."""
        name, qubits = operation.name, operation.qubits
        if len(qubits) == 2 or name in self._takes:
            takes = self._takes.get(name, 0.0) if len(qubits) == 1 else self._gate * _native_gates_in(name)
            for qubit in qubits:
                self._ends[qubit] = self._ends.get(qubit, self.pulse) + takes
                self._last[qubit] = name
                (self._entangled.add if len(qubits) == 2 else self._entangled.discard)(qubit)
            self._reads |= len(qubits) == 1

    def end_layer(self) -> LayerTime:
        ends, self._ends = self._ends, {}
        bystanders, self._reads = sorted(self._entangled - ends.keys()) if self._reads else [], False
        busy = {qubit: end for qubit, end in ends.items() if self._last[qubit] != MEASURE}
        return LayerTime(max(ends.values(), default=0.0), busy, bystanders)


@cache
def _native_gates_in(step: str) -> int:
    return count_native([Gate(step, (0, 1))])
