"""What several back ends share."""

from __future__ import annotations

from collections.abc import Sequence

from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.ir.program import Program
from qcompile.native import GateSet, Instruction
from qcompile.native.gate_sets import gate_names, gate_set

REGISTER = "c"
"""The name of the classical register, or measurement key, that holds the outcome."""


def measurement_keys(program: Program, stream: Sequence[Instruction]) -> dict[range, str]:
    """A key for the bits of each measurement, for formats without registers. The keys sort in the order of the bits."""
    runs = [instruction.bits for instruction in stream if instruction.bits]
    digits = max(3, len(str(len(runs))))
    return {bits: f"{REGISTER}{index:0{digits}}" if program.has_rounds else REGISTER for index, bits in enumerate(runs)}


def check_provider_limit(count: int, most: int, what: str, provider: str) -> None:
    """Refuse a payload with rounds that the provider would."""
    if count > most:
        raise InputError(f"the circuit has {count:,} {what}, and {provider} takes at most {most:,}. Use fewer rounds.")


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
