"""What several back ends share."""

from __future__ import annotations

from qcompile.hardware.device import Device
from qcompile.native import GateSet
from qcompile.native.gate_sets import gate_names, gate_set

REGISTER = "c"
"""The name of the classical register, or measurement key, that holds the outcome."""


def foreign_gates(device: Device, provider: str, *offered: GateSet) -> str | None:
    """An objection unless the device's gates, as far as it names any, are one of the provider's sets."""
    if any(gate_set(device, gates) == gates for gates in offered):
        return None
    return f"its gates are {gate_names(device)}, and {provider} takes {' or '.join(f'({g})' for g in offered)}"


def missing_couplers(device: Device, provider: str) -> str | None:
    """An objection to a device without a coupling graph, for a provider whose chips all have one."""
    if device.is_all_to_all:
        return f"it couples every pair of qubits, and {provider}'s chips do not (choose a chip with --device)"
    return None
