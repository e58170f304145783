"""Choose each gate's control and target, to cancel Hadamards and to obey one-way couplers."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile._support.control import checkpoint
from qcompile.ir.circuit import CONTROLLED_PAULIS, Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import compose, conjugate
from qcompile.passes.css import in_css_gates, is_css
from qcompile.passes.frames import Plan, Planner, change, letter_in
from qcompile.passes.gates import (
    PREPARE,
    controlled,
    inverse,
    is_plain,
    merging_phase,
    plain,
    sign_paulis,
    third_letter,
)
from qcompile.passes.pulses import absorb_flips


def orient_gates(encoder: Encoder) -> Encoder:
    """Write every two-qubit gate as a CX, CY or CZ that runs with its coupler, between few one-qubit gates.

    The two-qubit gates keep their pairs and their order. A CNOT network in disguise comes out as H, CX and Paulis.
    On a calibrated chip, few of the one-qubit gates move the Z axis.

    >>> from qcompile import Code
    >>> circuit = Circuit.parse("H 0 1; CX 1 0; H 0 1")
    >>> print(orient_gates(Encoder(Code(["ZZ"]), circuit, inputs=(0,), outputs=(0, 1))).circuit)
    CX 0 1
    """
    device = encoder.device
    expanded = encoder.with_gates(part for gate in encoder.circuit for part in plain(gate, device))
    oriented = _oriented(expanded, saves_pulses=False)
    if in_css_gates(oriented) is None and is_css(encoder.open_code):
        # A wire that returns to |0> may need an H in its middle, and then the circuit is no plain CNOT network.
        rivals = (
            _rewritten(start, Planner(start).plan(only_cx=True)) for start in (encoder.with_gates(oriented), expanded)
        )
        oriented = next((rival for rival in rivals if in_css_gates(rival)), oriented)
    if in_css_gates(oriented) is None:
        if device.has_calibration:
            oriented = _oriented(expanded, saves_pulses=True)
        elif len(encoder.circuit) < len(oriented) and all(is_plain(gate, device) for gate in encoder.circuit):
            return encoder
    if device.has_calibration:
        oriented = absorb_flips(oriented)
    return encoder.with_gates(in_css_gates(oriented) or oriented)


def _oriented(encoder: Encoder, *, saves_pulses: bool) -> Circuit:
    straight = encoder.with_gates(reversed(list(_straightened(encoder, saves_pulses))))
    return _rewritten(straight, Planner(straight).plan())


def _straightened(encoder: Encoder, saves_pulses: bool) -> Iterator[Gate]:
    """The gates, last first, with the first gate on each zero wire brought as near to a CX as its state allows.

    That state reads +1 for one letter, so either of the other two can control the gate, for a phase on its target.
    To save a pulse, the letter of the wire's next gate goes before all others.
    """
    gates, borrowed = encoder.circuit.gates, set(encoder.borrowed)
    states = dict.fromkeys(set(encoder.zero_wires) - borrowed, "+Z")
    fresh: dict[tuple[int, int], str] = {}
    for position, (name, qubits) in enumerate(gates):
        if len(qubits) == 2:
            fresh |= {(position, side): states.pop(qubit) for side, qubit in enumerate(qubits) if qubit in states}
        elif qubits[0] in states:
            states[qubits[0]] = conjugate(name, states[qubits[0]])

    later = dict.fromkeys(encoder.qubits, "I")
    next_letter = dict.fromkeys(encoder.qubits, "Z")
    for position in reversed(range(len(gates))):
        checkpoint()
        gate = gates[position]
        if len(gate.qubits) == 1:
            later[gate.qubits[0]] = compose(gate.name, later[gate.qubits[0]])
            next_letter[gate.qubits[0]] = letter_in(inverse(gate.name), next_letter[gate.qubits[0]])
        for side in (0, 1):
            if (state := fresh.get((position, side))) is None:
                continue
            step = 1 - 2 * side
            (qubit, other), letters = gate.qubits[::step], CONTROLLED_PAULIS[gate.name][::step]
            own, opposite = letter_in(later[qubit], letters[0]), letter_in(later[other], letters[1])
            is_better = letter_in(later[qubit], state[1]) == "Y" and own == opposite and other not in borrowed
            is_better |= own == "Y"
            if saves_pulses and next_letter[qubit] != state[1]:
                is_better = next_letter[qubit] != letters[0]
            if state[1] != letters[0] and is_better:
                # Put C(state, target) in front, where it does nothing, and merge the two.
                phase = merging_phase("+" + letters[1], state[1], letters[0])
                if state[0] == "-":
                    phase = inverse(phase)
                yield Gate(phase, (other,))
                later[other] = compose(phase, later[other])
                gate = controlled((third_letter(state[1], letters[0]) + letters[1])[::step], gate.qubits)
        if len(gate.qubits) == 2:
            next_letter.update(zip(gate.qubits, CONTROLLED_PAULIS[gate.name], strict=True))
        yield gate


def _rewritten(encoder: Encoder, plan: Plan) -> Circuit:
    """The circuit in the planned frames, with every Pauli that this leaves over moved to the start."""
    owed = dict.fromkeys(encoder.qubits, "I")  # The true circuit so far is the one written, then these gates.
    frames: dict[int, str] = {}
    heads: dict[int, str] = {}
    body: list[Gate] = []

    def enter(qubit: int, frame: str) -> None:
        name = change(frames.get(qubit, "I"), frame)
        if qubit not in frames:
            heads[qubit] = name
        elif name != "I":
            body.append(Gate(name, (qubit,)))
        frames[qubit], owed[qubit] = frame, compose(inverse(name), owed[qubit])

    planned = iter(plan.frames)
    for name, qubits in encoder.circuit:
        checkpoint()
        if len(qubits) == 1:
            owed[qubits[0]] = compose(owed[qubits[0]], name)
            continue
        for qubit in qubits:
            enter(qubit, next(planned))
        p, q = (conjugate(inverse(owed[w]), "+" + c) for w, c in zip(qubits, CONTROLLED_PAULIS[name], strict=True))
        gate = controlled(p[1] + q[1], qubits)
        body += plain(gate, encoder.device)
        for pauli, (qubit,) in sign_paulis(gate, (p[0] == "-", q[0] == "-")):
            owed[qubit] = compose(pauli, owed[qubit])
    for qubit, frame in plan.final.items():
        enter(qubit, frame)
    for qubit in encoder.borrowed:
        owed[qubit] = PREPARE[conjugate(owed[qubit], "+Z")]

    _carry_back(owed, body)
    starts = {qubit: compose(heads[qubit], owed[qubit]) for qubit in encoder.qubits}
    starts |= {qubit: PREPARE[conjugate(starts[qubit], "+Z")] for qubit in encoder.zero_wires}
    starts |= dict.fromkeys(encoder.gauge_inputs, "I")
    return Circuit([*(Gate(name, (qubit,)) for qubit, name in starts.items() if name != "I"), *body])


def _carry_back(paulis: dict[int, str], gates: list[Gate]) -> None:
    """Turn Paulis after the gates into those that do the same before them."""
    for name, qubits in reversed(gates):
        if len(qubits) == 2:
            letters = CONTROLLED_PAULIS[name]
            for side, other in ((0, 1), (1, 0)):
                if paulis[qubits[side]] not in ("I", letters[side]):
                    paulis[qubits[other]] = compose(paulis[qubits[other]], letters[other])
        elif paulis[qubits[0]] != "I":
            paulis[qubits[0]] = letter_in(inverse(name), paulis[qubits[0]])
