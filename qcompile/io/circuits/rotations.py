"""Angles that cancel only after they have spread over several wires, such as those of two Toffoli gates.

Each gate that is not Clifford becomes rotations about Pauli strings, which are carried back to the circuit's start.
There, two about one axis add up if everything between them commutes with it.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from functools import cache, reduce
from itertools import combinations, product

import numpy as np
import stim

from qcompile.io.circuits.source import NonClifford, Operation
from qcompile.io.circuits.unitary import PAULIS, TOLERANCE, Matrix
from qcompile.ir.circuit import Circuit, Gate

WIDEST_ROTATION = 3
# These keep the time linear in the length of the circuit.
_MOST_WIRES, _MOST_WAITING = 2000, 200

_Rotation = tuple[stim.PauliString, float]


def cancel_rotations(steps: Sequence[Operation | NonClifford]) -> list[Operation] | None:
    """The same operations in Clifford gates alone; None if some rotation is left over."""
    index = {wire: at for at, wire in enumerate({wire for step in steps for wire in step.qubits})}
    if len(index) > _MOST_WIRES:
        return None
    undo, waiting, written, ended = stim.Tableau(len(index)), list[_Rotation](), list[Operation](), set[int]()

    def write(step: Operation) -> None:
        written.append(step)
        if step.gate:
            undo.prepend(_inverse(step.gate.name), [index[wire] for wire in step.qubits])
        elif waiting:
            ended.update(step.qubits)

    for step in steps:
        # A rotation passes a measurement only if the measurement could as well come last.
        if (isinstance(step, NonClifford) or step.gate) and not ended.isdisjoint(step.qubits):
            return None
        if not isinstance(step, NonClifford):
            if waiting and step.condition is not None:
                return None
            write(step)
            continue
        if (rotations := _as_rotations(step.matrix)) is None or len(waiting) > _MOST_WAITING:
            return None
        for letters, angle in rotations:
            axis = stim.PauliString(len(index))
            for wire, letter in zip(step.qubits, letters, strict=True):
                axis[index[wire]] = letter
            for gate in _quarter_turns(letters, _join(undo(axis), angle, waiting)).relabelled(step.qubits):
                write(Operation.of_gate(gate, step.place))
    return None if waiting else written


def _join(axis: stim.PauliString, angle: float, waiting: list[_Rotation]) -> int:
    """Add a rotation to those that wait, and return the quarter turns about its axis that are to be written now."""
    if (turns := _whole_quarters(angle)) is not None:
        return turns
    for at in reversed(range(len(waiting))):
        other, earlier = waiting[at]
        if not other.commutes(axis):
            break
        if other in (axis, -axis):
            angle += earlier if other == axis else -earlier
            del waiting[at]
            break
    if (turns := _whole_quarters(angle)) is None:
        waiting.append((axis, angle))
    return turns or 0


def _whole_quarters(angle: float) -> int | None:
    turns = round(angle / (math.pi / 2))
    return turns % 4 if abs(angle - turns * math.pi / 2) <= TOLERANCE else None


def _as_rotations(matrix: Matrix) -> list[tuple[str, float]] | None:
    """Rotations exp(-i angle/2 P) that make the gate: the terms of its logarithm if they commute, or Euler's three."""
    values, vectors = np.linalg.eig(matrix)
    phases = np.angle(values)
    phases[phases < 1e-9 - np.pi] = np.pi
    logarithm = vectors * phases @ np.linalg.pinv(vectors)
    names, basis = _basis(len(matrix).bit_length() - 1)
    angles = -2 * np.einsum("pij,ji->p", basis, logarithm).real / len(matrix)
    terms = [(name, float(angle)) for name, angle in zip(names[1:], angles[1:], strict=True) if abs(angle) > 1e-9]
    axes = [stim.PauliString(name) for name, _ in terms]
    if np.allclose(logarithm, logarithm.conj().T) and all(a.commutes(b) for a, b in combinations(axes, 2)):
        return terms
    if len(matrix) > 2:
        return None
    below, last = (matrix / cmath.sqrt(np.linalg.det(matrix)))[1]
    total, difference = cmath.phase(last), cmath.phase(below)
    return [("Z", total - difference), ("Y", 2 * math.atan2(abs(below), abs(last))), ("Z", total + difference)]


@cache
def _quarter_turns(letters: str, turns: int) -> Circuit:
    factors = [(letter, qubit) for qubit, letter in enumerate(letters) if letter != "I"]
    if turns % 2 == 0:
        return Circuit(Gate(letter, (qubit,)) for letter, qubit in factors if turns)
    suffix = "_DAG" * (turns == 3)
    if len(factors) == 1:
        return Circuit.parse(f"SQRT_{factors[0][0]}{suffix} {factors[0][1]}")
    return Circuit.parse(f"SPP{suffix} {'*'.join(f'{letter}{qubit}' for letter, qubit in factors)}")


@cache
def _basis(size: int) -> tuple[list[str], Matrix]:
    names = list(map("".join, product(PAULIS, repeat=size)))
    return names, np.array([reduce(np.kron, (PAULIS[letter] for letter in name)) for name in names], dtype=complex)


@cache
def _inverse(name: str) -> stim.Tableau:
    return stim.Tableau.from_named_gate(name).inverse()
