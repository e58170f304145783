"""Fuse one-qubit gates."""

from __future__ import annotations

from qcompile._support.control import checkpoint
from qcompile.ir.circuit import CONTROLLED_PAULIS, Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import compose
from qcompile.passes.gates import fixes


def fuse_gates(encoder: Encoder) -> Encoder:
    """Make one gate of one-qubit gates that are neighbours, or that only gates commuting with one of them separate.

    >>> from qcompile import Code
    >>> circuit = Circuit.parse("S 0; H 1 1; CX 0 1; S 0")
    >>> print(fuse_gates(Encoder(Code(["ZZ"]), circuit, inputs=(0,), outputs=(0, 1))).circuit)
    Z 0
    CX 0 1
    """
    best = encoder.circuit
    while len(circuit := _sweep(_sweep(best).inverse()).inverse()) < len(best):
        best = circuit
    return encoder.with_gates(best)


def _sweep(circuit: Circuit) -> Circuit:
    """Move each one-qubit gate back onto the one before it, where it can."""
    gates: list[Gate] = []
    last: dict[int, int] = {}
    letters_since: dict[int, set[str]] = {}
    for gate in circuit:
        checkpoint()
        if len(gate.qubits) == 2:
            for side, qubit in enumerate(gate.qubits):
                if qubit in last and gate.name == "SWAP":
                    del last[qubit]
                elif qubit in last:
                    letters_since[qubit].add(CONTROLLED_PAULIS[gate.name][side])
        else:
            (qubit,) = gate.qubits
            if qubit in last and all(fixes(gate.name, letter) for letter in letters_since[qubit]):
                gates[last[qubit]] = Gate(compose(gates[last[qubit]].name, gate.name), gate.qubits)
                continue
            last[qubit], letters_since[qubit] = len(gates), set()
        gates.append(gate)
    return Circuit(gate for gate in gates if gate.name != "I")
