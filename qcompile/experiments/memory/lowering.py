"""From the cycle that a search finds to one that the chip runs: the direction of gates, and resets."""

from __future__ import annotations

import warnings
from dataclasses import replace

import stim

from qcompile.algebra.gf2 import Span, dependencies, set_bits, solve
from qcompile.codes.code import Code
from qcompile.errors import InputWarning
from qcompile.experiments.memory.checks import resets_are_harmless
from qcompile.experiments.memory.cycle import Cycle, Round, chosen_product, positions
from qcompile.experiments.memory.layers import Layer, read_layers
from qcompile.hardware.device import Device
from qcompile.ir.circuit import Circuit, Gate
from qcompile.passes.gates import plain


def lower_cycle(circuit: stim.Circuit, code: Code, outputs: tuple[int, ...], device: Device) -> Cycle:
    """The cycle in Z measurements, and in CX, CY and CZ gates that run the way their couplers do."""
    layers = (
        layer._replace(gates=Circuit(part for gate in layer.gates for part in plain(gate, device)))
        for layer in read_layers(circuit)
    )
    return Cycle(code, outputs, tuple(layers))


def renumbered(cycle: Cycle) -> Cycle:
    """The cycle with code qubit i on qubit i, and the spare qubits after them."""
    new = positions(cycle.wires)
    layers = (
        Layer(gates.relabelled(new), tuple(new[q] for q in read), tuple(new[q] for q in reset), after.relabelled(new))
        for gates, read, reset, after in cycle.layers
    )
    return Cycle(cycle.code, tuple(range(cycle.code.n)), tuple(layers))


def with_resets(cycle: Cycle) -> Cycle:
    """The cycle with a reset after each measurement, as far as that keeps the logical state.

    A reset flips its qubit if the outcome was 1. That is harmless where the code's states read 0. A gauge operator
    reads 0 or 1 by chance, and in some circuits the flip would then reach a stabilizer or a logical operator.
    """
    everywhere = _reset(cycle, [round.qubits for round in cycle.rounds])
    if resets_are_harmless(everywhere):
        return everywhere
    fixed = Span(operator.vector for operator in cycle.fixed)
    chosen = [
        tuple(qubit for qubit, operator in zip(round.qubits, round.operators, strict=True) if operator.vector in fixed)
        for round in cycle.rounds
    ]
    for number, round in enumerate(cycle.rounds):
        for qubit in (qubit for qubit in round.qubits if qubit not in chosen[number]):
            more = [(*qubits, qubit) if index == number else qubits for index, qubits in enumerate(chosen)]
            if resets_are_harmless(_reset(cycle, more)):
                chosen = more
    left = sorted({q for round, own in zip(cycle.rounds, chosen, strict=True) for q in round.qubits if q not in own})
    message = (
        f"qubit(s) {', '.join(map(str, left))} are not always reset: they measure gauge operators, whose outcomes "
        "are random, and a reset there would change the encoded state."
    )
    warnings.warn(message, InputWarning, stacklevel=3)
    return _reset(cycle, chosen)


def _reset(cycle: Cycle, qubits: list[tuple[int, ...]]) -> Cycle:
    layers = list(cycle.layers)
    for round, chosen in zip(cycle.rounds, map(set, qubits), strict=True):
        layer, flipped = layers[round.layer], _reading_one(cycle, round)
        flips = Circuit(Gate("X", (qubit,)) for qubit in flipped if qubit in chosen)
        reset = tuple(qubit for qubit in round.qubits if qubit in chosen)
        layers[round.layer] = layer._replace(
            gates=layer.gates + flips, reset=reset, afterwards=flips + layer.afterwards
        )
    return replace(cycle, layers=tuple(layers))


def _reading_one(cycle: Cycle, round: Round) -> list[int]:
    """Qubits to flip around their measurement, so that every parity which the code fixes is even."""
    count, operators = len(round.operators), (*round.operators, *cycle.fixed)
    relations = dependencies(operator.vector for operator in operators)
    signs = sum(chosen_product(operators, relation).negative << index for index, relation in enumerate(relations))
    flips = solve([relation & (1 << count) - 1 for relation in relations], signs, count)
    return [round.qubits[index] for index in set_bits(flips or 0)]
