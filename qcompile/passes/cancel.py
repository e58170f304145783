"""Cancel and merge two-qubit gates through the gates that they commute with."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from qcompile._support.control import checkpoint
from qcompile.hardware.device import Device
from qcompile.ir.circuit import CONTROLLED_PAULIS, Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import compose, conjugate
from qcompile.passes.blocks import shorten_blocks
from qcompile.passes.css import REAL_GATES, is_css
from qcompile.passes.gates import controlled, inverse, merging_phase, plain, sign_paulis, third_letter


def cancel_gates(encoder: Encoder) -> Encoder:
    """Cancel equal gates on a pair of qubits, merge those that share a control, and shorten runs on one pair.

    The unitary stays the same up to a phase, and the gates that remain keep their order. A CX and a CZ merge into a
    CY. Routing can bring them together in a CSS code's circuit, so on a chip they stay apart if it has no Y yet.

    >>> from qcompile import Code
    >>> circuit = Circuit.parse("CX 0 1 0 2; S 0; CX 0 1")
    >>> print(cancel_gates(Encoder(Code(["IZI", "ZIZ"]), circuit, inputs=(0,), outputs=(0, 1, 2))).circuit)
    CX 0 2
    S 0
    """
    best, device = encoder.circuit, encoder.device
    stays_real = (
        not device.is_all_to_all and all(gate.name in REAL_GATES for gate in best) and is_css(encoder.open_code)
    )
    while True:
        # Sweeping the inverse as well lets the earlier gate of two be the one that moves.
        circuit = _sweep(_sweep(best, device, stays_real).inverse(), device, stays_real).inverse()
        circuit = shorten_blocks(circuit, device, stays_real=stays_real)
        if circuit.two_qubit_gates == best.two_qubit_gates:
            return encoder.with_gates(best)
        best = circuit


@dataclass(eq=False)
class _Kept:
    """A two-qubit gate, with its letter on each qubit and the product of the one-qubit gates before it there."""

    letters: dict[int, str]
    frames: dict[int, str]
    gate: Gate | None
    merged: bool = False

    def axis(self, qubit: int) -> str:
        """The signed letter as it was before those one-qubit gates. Gates commute on a qubit if their axes agree."""
        return conjugate(inverse(self.frames[qubit]), "+" + self.letters[qubit])


class _Sweep:
    """Takes gates in order, moving each two-qubit gate back onto the last one on its pair where it can."""

    def __init__(self, only_equal: bool) -> None:
        self._only_equal = only_equal
        self.output: list[Gate | _Kept] = []
        self._frames: dict[int, str] = defaultdict(lambda: "I")
        self._on_qubit: dict[int, list[_Kept]] = defaultdict(list)
        self._on_pair: dict[frozenset[int], list[_Kept]] = defaultdict(list)

    def add(self, gate: Gate) -> None:
        if len(gate.qubits) == 1:
            self._frames[gate.qubits[0]] = compose(self._frames[gate.qubits[0]], gate.name)
            self.output.append(gate)
            return
        a, b = gate.qubits
        letters = CONTROLLED_PAULIS[gate.name]
        new = _Kept({a: letters[0], b: letters[1]}, {a: self._frames[a], b: self._frames[b]}, gate)
        on_pair = self._on_pair[frozenset(gate.qubits)]
        if on_pair and self._meets(new, on_pair[-1]):
            self._merge(gate, new, on_pair[-1])
            return
        for gates in (self.output, on_pair, self._on_qubit[a], self._on_qubit[b]):
            gates.append(new)

    def _meets(self, new: _Kept, old: _Kept) -> bool:
        axes = {qubit: new.axis(qubit)[1] for qubit in new.letters}
        if sum(old.axis(qubit)[1] == axis for qubit, axis in axes.items()) < 1 + self._only_equal:
            return False
        for qubit, axis in axes.items():
            for between in reversed(self._on_qubit[qubit]):
                if between is old:
                    break
                if between.gate and between.axis(qubit)[1] != axis:
                    return False
        return True

    def _merge(self, gate: Gate, new: _Kept, old: _Kept) -> None:
        moved = {qubit: conjugate(old.frames[qubit], new.axis(qubit)) for qubit in gate.qubits}
        leftovers = sign_paulis(gate, tuple(moved[qubit][0] == "-" for qubit in gate.qubits))
        same = [qubit for qubit in gate.qubits if moved[qubit][1] == old.letters[qubit]]
        if len(same) == 2:
            old.gate = None
            self._on_pair[frozenset(gate.qubits)].pop()
        else:
            control, target = gate.qubits if same[0] == gate.qubits[0] else gate.qubits[::-1]
            phase = merging_phase(moved[control][0] + new.letters[control], old.letters[target], moved[target][1])
            leftovers.append(Gate(phase, (control,)))
            old.letters[target] = third_letter(old.letters[target], moved[target][1])
            old.gate, old.merged = controlled("".join(old.letters.values()), tuple(old.letters)), True
        for leftover in leftovers:
            self.add(leftover)


def _sweep(circuit: Circuit, device: Device, only_equal: bool) -> Circuit:
    sweep = _Sweep(only_equal)
    for gate in circuit:
        checkpoint()
        for part in plain(gate, device) if gate.name == "SWAP" else [gate]:
            sweep.add(part)
    gates = []
    for item in sweep.output:
        if isinstance(item, Gate):
            gates.append(item)
        elif item.gate:
            gates += plain(item.gate, device) if item.merged else [item.gate]
    return Circuit(gates)
