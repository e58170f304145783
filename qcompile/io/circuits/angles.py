"""Gates that are Clifford only together, such as two T gates, or two square roots of iSWAP.

What is not Clifford yet waits as a rotation on its wire, or as a block on one pair of wires. After each two-qubit gate,
the block is split into a Clifford gate and a rotation on each wire, if it can be. So a rotation travels through every
gate that leaves it on one wire, and the Clifford gates stay on the circuit's own pairs, in its own order.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from qcompile.errors import InputError
from qcompile.io.circuits.source import NonClifford, Operation
from qcompile.io.circuits.unitary import TOLERANCE, Transfer, gates_of_transfer, transfer_of_gate, transfer_of_matrix
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.local_clifford import ONE_QUBIT_GATES

_IDENTITY = np.eye(4)


@dataclass(frozen=True)
class _Waiting:
    """A gate that is not Clifford, and the refusal of the user's gate that began it."""

    wires: tuple[int, ...]
    transfer: Transfer
    refusal: str


def merge_angles(steps: Iterable[Operation | NonClifford]) -> tuple[list[Operation], dict[int, str]]:
    """The same operations in Clifford gates alone. Raises the refusal of a gate that stays.

    A rotation about Z just before a measurement in Z is dropped. Its refusal is returned too, under its wire.
    """
    waiting: dict[int, _Waiting] = {}
    written: list[Operation] = []
    unseen = {}

    def write(gates: list[Gate], place: str) -> None:
        written.extend(Operation.of_gate(gate, place) for gate in gates)

    for step in steps:
        earlier = [waiting[wire] for wire in step.qubits if wire in waiting]
        if isinstance(step, NonClifford):
            if len(step.qubits) > 2:
                raise InputError(step.refusal)
            joining = _Waiting(step.qubits, transfer_of_matrix(step.matrix), step.refusal)
            write(_apply(joining, earlier, waiting), step.place)
        elif not earlier:
            written.append(step)
        elif step.gate:
            write(_apply(_Waiting(step.qubits, transfer_of_gate(step.gate.name), ""), earlier, waiting), step.place)
        elif step.measures and all(gate.name == "X" for gate in step.turn):
            unseen[step.qubits[0]] = earlier[0].refusal
            write(_settle(_without_z_rotation(earlier[0]), waiting), step.place)
            written.append(step)
        else:
            raise InputError(earlier[0].refusal)
    for left in waiting.values():
        raise InputError(left.refusal)
    return written, unseen


def _apply(gate: _Waiting, earlier: list[_Waiting], waiting: dict[int, _Waiting]) -> list[Gate]:
    """Join a gate to what waits on its wires, and return the Clifford gates that this sets free."""
    block = next((before for before in earlier if len(before.wires) == 2), None)
    if block and not set(gate.wires) <= set(block.wires):
        raise InputError(block.refusal)
    span = block.wires if block else gate.wires
    total = _widened(gate, span)
    for before in [block] if block else earlier:
        total = total @ _widened(before, span)
    joined = _Waiting(span, total, earlier[0].refusal if earlier else gate.refusal)
    if len(span) == 1:
        return _settle(joined, waiting)
    if len(gate.wires) == 2:
        images = total.T.reshape(16, 4, 4)
        rotations = _rotation_of(images), _rotation_of(images.transpose(0, 2, 1))
        if (gates := gates_of_transfer(np.kron(*rotations).T @ total)) is not None:
            freed = list(Circuit(gates).relabelled(span))
            for wire, rotation in zip(span, rotations, strict=True):
                freed += _settle(_Waiting((wire,), rotation, waiting.get(wire, joined).refusal), waiting)
            return freed
    waiting.update(dict.fromkeys(span, joined))
    return []


def _settle(rotation: _Waiting, waiting: dict[int, _Waiting]) -> list[Gate]:
    if (gates := gates_of_transfer(rotation.transfer)) is None:
        waiting[rotation.wires[0]] = rotation
        return []
    waiting.pop(rotation.wires[0], None)
    return [Gate(gate.name, rotation.wires) for gate in gates]


def _without_z_rotation(rotation: _Waiting) -> _Waiting:
    """The nearest Clifford gate that agrees on what becomes Z, and so differs by a rotation about Z."""
    candidates = _one_qubit_cliffords() if len(rotation.wires) == 1 else ()
    if not (alike := [gate for gate in candidates if np.abs(gate[3] - rotation.transfer[3]).max() <= TOLERANCE]):
        raise InputError(rotation.refusal)
    return replace(rotation, transfer=max(alike, key=lambda gate: np.vdot(gate, rotation.transfer)))


def _widened(gate: _Waiting, span: tuple[int, ...]) -> Transfer:
    if gate.wires == span:
        return gate.transfer
    if len(gate.wires) == 2:
        return gate.transfer.reshape(4, 4, 4, 4).transpose(1, 0, 3, 2).reshape(16, 16)
    pair = (gate.transfer, _IDENTITY) if gate.wires[0] == span[0] else (_IDENTITY, gate.transfer)
    return np.asarray(np.kron(*pair), dtype=np.float64)


def _rotation_of(images: Transfer) -> Transfer:
    """The smallest rotation that the first wire can be left with, if the block is a Clifford gate and then rotations.

    Each Pauli string then becomes a product, whose factor on this wire is the identity or one of three turned axes.
    """
    factors = images[np.arange(16), :, np.linalg.norm(images, axis=1).argmax(axis=1)]
    factors = factors / np.linalg.norm(factors, axis=1, keepdims=True)
    axes = factors[np.linalg.norm(factors[:, 1:], axis=1) > 0.5, 1:]
    if not len(axes):
        return _IDENTITY
    frame = np.linalg.qr(np.array([axes[0], axes[np.abs(axes @ axes[0]).argmin()]]).T)[0]
    rotation = np.eye(4)
    rotation[1:, 1:] = np.column_stack([frame, np.cross(*frame.T)])
    choices = rotation @ _one_qubit_cliffords()
    return np.asarray(choices[np.trace(choices, axis1=1, axis2=2).argmax()])


@cache
def _one_qubit_cliffords() -> Transfer:
    return np.array([transfer_of_gate(name) for name in ONE_QUBIT_GATES])
