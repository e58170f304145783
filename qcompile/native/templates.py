"""The cheapest ways to make a two-qubit Clifford gate from a chip's entangling gate."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import NamedTuple

import stim

from qcompile.ir.circuit import Gate
from qcompile.ir.local_clifford import conjugate, gate_with_images

Pair = tuple[int, int]
Gates = tuple[Gate, ...]

STEPS = {
    "cz": "CZ 0 1",
    "cx": "CX 0 1",
    "ecr": "S 0; SQRT_X 1; CX 0 1; X 0",
    "zz": "SQRT_ZZ 0 1",
    "iswap": "ISWAP 0 1",
    "two_roots": "ISWAP 0 1",
    "echoed_roots": "SQRT_XX_DAG 0 1; X 0",
    "three_roots": "SWAP 0 1; C_ZYX 0 1",
}
"""The Clifford steps from which circuits are built, each with its effect in Stim's gates."""

_ROOT, _CYCLE = Gate("sqrt_iswap", (0, 1)), (Gate("C_XYZ", (0,)), Gate("C_XYZ", (1,)))
ROOT_STEPS = {
    "two_roots": (_ROOT, _ROOT),
    "echoed_roots": (_ROOT, Gate("X", (0,)), _ROOT),
    "three_roots": (_ROOT, *_CYCLE, _ROOT, *_CYCLE, _ROOT),
}
"""The square root of iSWAP is not Clifford, so its steps are these short Clifford sequences."""

_UP_TO_PAULIS = ("I", "S", "H", "SQRT_X", "C_XYZ", "C_ZYX")


class Variant(NamedTuple):
    """Gates on qubits 0 and 1, with the axis of each qubit that its first step sees as Z and its last leaves as Z.

    A run of one-qubit gates between two variants needs a pulse unless it turns the one axis into the other.
    """

    gates: Gates
    entry: tuple[str, str]
    exit: tuple[str, str]


@cache
def variants(two_qubit_gate: str, targets: tuple[Gates, ...], orders: tuple[Pair, ...]) -> tuple[Variant, ...]:
    """Circuits equal to any one of the targets, with the fewest native gates, that differ in the pulses around them.

    Args:
        orders: The orders in which the coupler lets a gate name qubits 0 and 1.
    """
    choices = [(target, _templates(two_qubit_gate, orders, _kind(target))) for target in map(tableau_of, targets)]
    fewest = min(count_native(templates[0]) for _, templates in choices)
    found: dict[tuple[tuple[str, str], ...], Variant] = {}
    for target, templates in choices:
        if count_native(templates[0]) == fewest:
            for template, before in product(templates, product(_UP_TO_PAULIS, repeat=2)):
                if variant := _complete(target, before, template):
                    found.setdefault((variant.entry, variant.exit), variant)
    return tuple(found.values())


def count_native(gates: Iterable[Gate]) -> int:
    """The native two-qubit gates in these steps."""
    return sum(len(part.qubits) == 2 for gate in gates for part in ROOT_STEPS.get(gate.name, (gate,)))


def tableau_of(gates: Iterable[Gate]) -> stim.Tableau:
    """The effect of steps and Stim gates on qubits 0 and 1."""
    tableau = stim.Tableau(2)
    for gate in gates:
        tableau.append(gate_tableau(gate.name), gate.qubits)
    return tableau


@cache
def gate_tableau(name: str) -> stim.Tableau:
    if name in STEPS:
        return stim.Tableau.from_circuit(stim.Circuit(STEPS[name].replace(";", "\n")))
    return stim.Tableau.from_named_gate(name)


def needs_pulse(one_qubit_gate: str) -> bool:
    """Whether the gate tilts the Z axis, so that no choice of Paulis and Z rotations around it makes it free."""
    return conjugate(one_qubit_gate, "+Z")[1] != "Z"


@cache
def _templates(two_qubit_gate: str, orders: tuple[Pair, ...], kind: Pair) -> list[Gates]:
    """The sequences of this kind with the fewest steps and, between the steps, the fewest pulses."""
    if kind == _kind(stim.Tableau(2)):
        return [()]
    names = ROOT_STEPS if two_qubit_gate == "sqrt_iswap" else (two_qubit_gate,)
    steps = [Gate(name, order) for name in names for order in orders]
    sequences: list[Gates] = [(step,) for step in steps]
    while not (matching := [gates for gates in sequences if _kind(tableau_of(gates)) == kind]):
        between = list(map(_on_both, product(_UP_TO_PAULIS, repeat=2)))
        sequences = [(*gates, *layer, gates[0]) for gates in sequences for layer in between]
    pulses = [sum(len(gate.qubits) == 1 and needs_pulse(gate.name) for gate in gates) for gates in matching]
    fewest = min(pulses)
    return [gates for gates, count in zip(matching, pulses, strict=True) if count == fewest]


def _kind(tableau: stim.Tableau) -> Pair:
    """Tells the four classes apart that one-qubit gates cannot connect: identity, CNOT, iSWAP and SWAP."""
    images = tableau.x_output(0), tableau.y_output(0), tableau.z_output(0)
    return sum(image[0] != 0 for image in images), sum(image[1] != 0 for image in images)


def _complete(target: stim.Tableau, before: tuple[str, ...], template: Gates) -> Variant | None:
    """The variant that starts with these gates, if one-qubit gates at its end can make it equal the target."""
    start = (*_on_both(before), *template)
    rest = tableau_of(start).inverse().then(target)
    if rest.x_output_pauli(0, 1) or rest.z_output_pauli(0, 1):
        return None
    after = [
        gate_with_images(*(str(p)[0] + str(p)[1 + q] for p in (rest.x_output(q), rest.z_output(q)))) for q in (0, 1)
    ]
    enters = [next(axis for axis in "XYZ" if conjugate(gate, "+" + axis)[1] == "Z") for gate in before]
    leaves = [conjugate(gate, "+Z")[1] for gate in after]
    return Variant((*start, *_on_both(after)), (enters[0], enters[1]), (leaves[0], leaves[1]))


def _on_both(names: Iterable[str]) -> Gates:
    return tuple(Gate(name, (qubit,)) for qubit, name in enumerate(names) if name != "I")
