"""What is known about the state that reaches each gate."""

from __future__ import annotations

from qcompile.algebra.pauli import Pauli
from qcompile.ir.circuit import CONTROLLED_PAULIS, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import conjugate
from qcompile.passes.gates import inverse


class Tracker:
    """Follows an encoder gate by gate, and tells what an operator of the present moment was at the start."""

    def __init__(self, encoder: Encoder) -> None:
        width = len(encoder.qubits)
        bits = {qubit: 1 << index for index, qubit in enumerate(encoder.qubits)}
        self._origins = {qubit: (Pauli(width, x=bit), Pauli(width, z=bit)) for qubit, bit in bits.items()}
        self._unknown = sum(bits[qubit] for qubit in encoder.inputs + encoder.gauge_inputs)

    def origin(self, qubit: int, letter: str) -> Pauli:
        x, z = self._origins[qubit]
        return x if letter == "X" else z if letter == "Z" else x * z

    def controls(self, gate: Gate) -> tuple[Pauli, Pauli]:
        """The origins of P and Q in the gate C(P, Q)."""
        (a, b), letters = gate.qubits, CONTROLLED_PAULIS[gate.name]
        return self.origin(a, letters[0]), self.origin(b, letters[1])

    def value(self, origin: Pauli) -> int:
        """+1 or -1 if the operator reads that for every input, else 0."""
        if origin.x or origin.z & self._unknown:
            return 0
        return -1 if origin.negative else 1

    def action(self, origin: Pauli) -> tuple[int, int]:
        """A key that operators share if they act alike, up to sign, on every input."""
        return origin.x, origin.z & self._unknown

    def state(self, qubit: int) -> str | None:
        """The signed letter that always reads +1 on this qubit, if there is one."""
        x, z = self._origins[qubit]
        letter = "Z" if self.value(z) else "X" if self.value(x) else "Y" if self.action(x) == self.action(z) else None
        return None if letter is None else "+-"[self.origin(qubit, letter).negative] + letter

    def apply(self, gate: Gate) -> None:
        origins = self._origins
        if len(gate.qubits) == 1:
            (qubit,), undo = gate.qubits, inverse(gate.name)
            origins[qubit] = self._signed(qubit, conjugate(undo, "+X")), self._signed(qubit, conjugate(undo, "+Z"))
        elif gate.name == "SWAP":
            a, b = gate.qubits
            origins[a], origins[b] = origins[b], origins[a]
        else:
            gains = self.controls(gate)[::-1]
            for qubit, letter, gain in zip(gate.qubits, CONTROLLED_PAULIS[gate.name], gains, strict=True):
                x, z = origins[qubit]
                origins[qubit] = x if letter == "X" else x * gain, z if letter == "Z" else z * gain

    def _signed(self, qubit: int, pauli: str) -> Pauli:
        origin = self.origin(qubit, pauli[1])
        return -origin if pauli[0] == "-" else origin
