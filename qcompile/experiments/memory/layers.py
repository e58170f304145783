"""The layers of a memory experiment, and how they are read from Stim's text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import stim

from qcompile.errors import InputError
from qcompile.ir.body import Barrier, Measure, PlainStep, Reset, layers_of
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.stim_reading import read_parts
from qcompile.native.layers import fused, latest_layers, unfused

_NO_GATES = Circuit()


class Layer(NamedTuple):
    """What stands between two barriers: gates, Z measurements, resets of measured qubits, and one-qubit gates."""

    gates: Circuit = _NO_GATES
    measured: tuple[int, ...] = ()
    reset: tuple[int, ...] = ()
    afterwards: Circuit = _NO_GATES


def steps_of(layers: Iterable[Layer]) -> Iterator[PlainStep]:
    """The layers as steps of a program, with a barrier after each."""
    for gates, measured, reset, afterwards in layers:
        steps: list[Circuit | Measure | Reset] = [gates, Measure(measured), Reset(reset), afterwards]
        if acting := [step for step in steps if step.qubits]:
            yield from (*acting, Barrier())


def gates_of(layers: Iterable[Layer]) -> Circuit:
    """The layers without their measurements and resets."""
    return Circuit(gate for layer in layers for gate in (*layer.gates, *layer.afterwards))


def scheduled(circuit: Circuit) -> list[Layer]:
    """An encoder's gates in the layers that its noise model has, and then those that end its wires."""
    entanglers, endings = fused(circuit)
    groups = (*map(unfused, latest_layers(entanglers)), unfused((), endings.items()))
    layers = (Circuit(gate for gate in group if gate.name != "I") for group in groups)
    return [Layer(gates) for gates in layers if gates]


def read_layers(circuit: stim.Circuit) -> tuple[Layer, ...]:
    """The layers between the TICKs of a cycle. A measurement in X or Y becomes one in Z between two gates."""
    parts = read_parts(circuit)
    if parts.notices or parts.detectors or parts.observables:
        raise InputError("a cycle holds only gates, measurements, resets and TICKs: no noise and no annotations.")
    return tuple(_layer(steps, number) for number, steps in enumerate(layers_of(parts.body), start=1))


def _layer(steps: Iterable[PlainStep], number: int) -> Layer:
    def refusal(reason: str) -> InputError:
        return InputError(f"in layer {number} of the cycle, {reason}.")

    gates: list[Gate] = []
    reset: list[int] = []
    busy: Counter[int] = Counter()
    after: dict[int, list[Gate]] = {}  # For each measured qubit, in the order of the records.
    for step in steps:
        if isinstance(step, Measure):
            busy.update(step.qubits)
            after |= {qubit: [] for qubit in step.qubits}
        elif isinstance(step, Reset):
            for qubit in (qubit for qubit in step.qubits if after.get(qubit) != []):
                raise refusal(f"the reset of qubit {qubit} does not directly follow its measurement")
            reset += step.qubits
        elif isinstance(step, Circuit):
            for gate in step:
                if gate.name == "SWAP":
                    raise refusal("a SWAP must be written as three gates")
                busy.update(gate.qubits * (len(gate.qubits) == 2))
                after.get(gate.qubits[0], gates).append(gate)
    for qubit in (qubit for qubit, count in (busy | Counter(reset)).items() if count > 1):
        raise refusal(f"qubit {qubit} has two gates, measurements or resets")
    return Layer(Circuit(gates), tuple(after), tuple(reset), Circuit(gate for own in after.values() for gate in own))
