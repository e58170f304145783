"""Remove gates that do nothing to the state that reaches them."""

from __future__ import annotations

from qcompile._support.control import checkpoint
from qcompile.hardware.device import Device
from qcompile.ir.circuit import Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import ONE_QUBIT_GATES, conjugate
from qcompile.passes.gates import fixes, plain, sign_paulis, swap_as_three
from qcompile.passes.tracker import Tracker


def drop_trivial_gates(encoder: Encoder) -> Encoder:
    """Remove each gate that acts trivially for every input, such as a controlled Z onto a qubit that is still |0>.

    A two-qubit gate that acts as one-qubit gates becomes those, and a SWAP with a qubit in a known state becomes two
    gates. The encoded states stay the same, signs included; the unitary does not.

    >>> from qcompile import Code
    >>> from qcompile.ir.circuit import Circuit
    >>> encoder = Encoder(Code(["ZZ"]), Circuit.parse("CZ 0 1; CX 0 1"), inputs=(0,), outputs=(0, 1))
    >>> print(drop_trivial_gates(encoder).circuit)
    CX 0 1
    """
    tracker, kept = Tracker(encoder), []
    for gate in encoder.circuit:
        checkpoint()
        cheaper = _cheaper(gate, tracker, encoder.device)
        for part in [gate] if cheaper is None else cheaper:
            tracker.apply(part)
            kept.append(part)
    return encoder.with_gates(kept)


def _cheaper(gate: Gate, tracker: Tracker, device: Device) -> list[Gate] | None:
    """Gates that do the same at a lower cost, if there are any."""
    if len(gate.qubits) == 1:
        state = tracker.state(gate.qubits[0])
        return [] if gate.name == "I" or (state and fixes(gate.name, state[1])) else None
    if gate.name == "SWAP":
        return _cheaper_swap(gate.qubits, tracker, device)
    # C(P, Q) is a factor -1 on the states where both P and Q read -1.
    p, q = tracker.controls(gate)
    first, second = tracker.value(p), tracker.value(q)
    if 1 in (first, second) or first == second == -1:
        return []
    if first or second:
        return sign_paulis(gate, (first < 0, second < 0))
    if tracker.action(p) == tracker.action(q):
        return sign_paulis(gate, (tracker.value(p * q) > 0, False))
    return None


def _cheaper_swap(qubits: tuple[int, ...], tracker: Tracker, device: Device) -> list[Gate] | None:
    a, b = qubits
    first, second = tracker.state(a), tracker.state(b)
    if first and second:
        return _change_state(a, first, second) + _change_state(b, second, first)
    if known := first or second:
        idle, *needed = swap_as_three(qubits if first else qubits[::-1], known[1])
        return sign_paulis(idle, (known[0] == "-", False)) + [part for gate in needed for part in plain(gate, device)]
    bell_pair = all(tracker.value(tracker.origin(a, letter) * tracker.origin(b, letter)) for letter in "XZ")
    return [] if bell_pair else None


def _change_state(qubit: int, before: str, after: str) -> list[Gate]:
    if before == after:
        return []
    return [Gate(next(name for name in ("H", *ONE_QUBIT_GATES) if conjugate(name, before) == after), (qubit,))]
