"""Identities between controlled Paulis, which several passes share."""

from __future__ import annotations

from functools import cache

from qcompile.hardware.device import Device
from qcompile.ir.circuit import CONTROLLED_PAULIS, Gate
from qcompile.ir.local_clifford import conjugate

PLAIN = ("CX", "CY", "CZ")
PREPARE = {"+Z": "I", "-Z": "X", "+X": "H", "-X": "SQRT_Y_DAG", "+Y": "SQRT_X_DAG", "-Y": "SQRT_X"}
"""The gate that turns |0> into the state on which each signed letter reads +1."""

_NAMES = {letters: name for name, letters in CONTROLLED_PAULIS.items()}
_ROOTS = {"X": "SQRT_X", "Y": "SQRT_Y", "Z": "S"}


@cache
def inverse(name: str) -> str:
    return Gate(name, ()).inverse().name


def controlled(letters: str, qubits: tuple[int, ...]) -> Gate:
    """The gate C(P, Q) with these two letters."""
    return Gate(_NAMES[letters], qubits)


def third_letter(first: str, second: str) -> str:
    return "XYZ".replace(first, "").replace(second, "")


def merging_phase(shared: str, first: str, second: str) -> str:
    """C(shared, first), then C(shared, second), is C(shared, third) and this gate on the signed `shared` letter."""
    forwards = (second + first in "XYZX") == (shared[0] == "+")
    return _ROOTS[shared[1]] if forwards else inverse(_ROOTS[shared[1]])


def sign_paulis(gate: Gate, negative: tuple[bool, ...]) -> list[Gate]:
    """The Paulis by which a gate differs from itself with these letters negated: C(-P, Q) is C(P, Q) times Q."""
    letters = CONTROLLED_PAULIS[gate.name]
    return [Gate(letters[1 - side], (gate.qubits[1 - side],)) for side in (0, 1) if negative[side]]


def swap_as_three(qubits: tuple[int, ...], letter: str = "Z") -> list[Gate]:
    """A SWAP as three gates, the first of them controlled by this letter on the first qubit."""
    letters = letter + ("Z" if letter == "X" else "X")
    return [controlled(letters, qubits), controlled(letters, qubits[::-1]), controlled(letters, qubits)]


def is_plain(gate: Gate, device: Device) -> bool:
    """Whether it acts on one qubit, or is a CX, CY or CZ that runs with its coupler."""
    return len(gate.qubits) == 1 or (gate.name in PLAIN and not runs_against(gate.qubits, device))


def runs_against(qubits: tuple[int, ...], device: Device) -> bool:
    return device.directed and not device.allows(*qubits) and device.allows(*qubits[::-1])


def plain(gate: Gate, device: Device) -> list[Gate]:
    """The same gate in plain ones, with the same number of CNOT-equivalents."""
    if is_plain(gate, device):
        return [gate]
    if gate.name == "SWAP":
        qubits = gate.qubits[::-1] if runs_against(gate.qubits, device) else gate.qubits
        return [part for third in swap_as_three(qubits) for part in plain(third, device)]
    letters, qubits = CONTROLLED_PAULIS[gate.name], gate.qubits
    if runs_against(qubits, device) or (letters[1] == "Z" and not runs_against(qubits[::-1], device)):
        letters, qubits = letters[::-1], qubits[::-1]
    if letters[0] == "Z":
        return [controlled(letters, qubits)]
    turns = [Gate(inverse(PREPARE["+" + letters[0]]), qubits[:1])]
    if letters == "XZ":
        # A CX stays a CX, so that a CSS circuit keeps to H and CX.
        turns.append(Gate("H", qubits[1:]))
    return [*turns, controlled("ZX" if letters == "XZ" else "Z" + letters[1], qubits), *map(Gate.inverse, turns)]


def fixes(name: str, letter: str) -> bool:
    """Whether a one-qubit gate commutes with a Pauli."""
    return conjugate(name, "+" + letter) == "+" + letter
