"""Encoder -> Encoder, a file per pass."""

from __future__ import annotations

from qcompile.ir.circuit import Gate
from qcompile.ir.encoder import Encoder
from qcompile.options import Options


def run_passes(encoder: Encoder, options: Options) -> Encoder:
    """Run the passes that `options.passes` names, recording each as a stage."""
    return encoder


def obey_couplers(encoder: Encoder) -> Encoder:
    """Turn round each gate that runs against a one-way coupler."""
    gates = []
    for gate in encoder.circuit:
        if gate.name == "CX" and not encoder.device.allows(*gate.qubits):
            turn = [Gate("H", (q,)) for q in gate.qubits]
            gates += [*turn, Gate("CX", gate.qubits[::-1]), *turn]
        else:
            gates.append(gate)
    return encoder.with_gates(gates)
