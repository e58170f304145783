"""Make every gate run the way its coupler does."""

from __future__ import annotations

from qcompile.ir.encoder import Encoder
from qcompile.passes.gates import is_plain, plain


def obey_couplers(encoder: Encoder) -> Encoder:
    """Leave no two-qubit gate but CX, CY and CZ, each with its control first on any one-way coupler.

    Only the gates at fault change, so this is all that a circuit goes through when no pass is asked for.
    """
    device = encoder.device
    if all(is_plain(gate, device) for gate in encoder.circuit):
        return encoder
    gates = (part for gate in encoder.circuit for part in plain(gate, device))
    return encoder.with_gates(gates).with_stage("pass", "obey-couplers")
