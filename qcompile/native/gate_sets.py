"""The native gate sets, and the operations that back ends write."""

from __future__ import annotations

from typing import NamedTuple

from qcompile.errors import InputError
from qcompile.hardware.device import Device

TWO_QUBIT_GATES = ("cz", "ecr", "cx", "zz", "iswap", "sqrt_iswap")
ONE_QUBIT_GATES = {
    "sx": ("rz", "sx", "x"),
    "phased_xz": ("phased_xz",),
    "prx": ("prx",),
    "gpi": ("gpi", "gpi2"),
    "u1q": ("u1q", "rz"),
    "rx": ("rx", "rz"),
}
"""Each family of one-qubit gates, under the name of its pulse."""

MEASURE, RESET, BARRIER, DELAY = "measure", "reset", "barrier", "delay"


class Operation(NamedTuple):
    """A gate on device qubit indices. Angles are in half-turns, and every gate is meant up to a global phase.

    With R(t, p) the rotation by t about the axis at angle p from X towards Y:

    - `rz(t)`, `rx(t)`, `sx`, `x`; `prx(t, p)` and `u1q(t, p)` are R(t, p); `gpi(p)` is R(1, p); `gpi2(p)` is R(1/2, p);
      `phased_xz(t, z, p)` is R(t, p) and then `rz(z)`.
    - `cz`, `cx`, `ecr`; `zz` is exp(-i pi/4 ZZ); `iswap` and `sqrt_iswap` have +i off the diagonal.
    - Plain Clifford gates: `id`, `h`, `s`, `sdg`, `x`, `y`, `z`, `cx`, `cy`, `cz`, `swap`.
    - `barrier`, on all the qubits.
    """

    name: str
    qubits: tuple[int, ...]
    angles: tuple[float, ...] = ()


class GateSet(NamedTuple):
    """One of `TWO_QUBIT_GATES` and a key of `ONE_QUBIT_GATES`."""

    two_qubit: str
    pulse: str

    def __str__(self) -> str:
        return ", ".join((self.two_qubit, *ONE_QUBIT_GATES[self.pulse]))


def is_bare(device: Device) -> bool:
    """Whether the device names no native gate."""
    return not (device.two_qubit_gate or device.one_qubit_gates)


def zz_takes_angle(device: Device) -> bool:
    """Whether the device has only the rotation about ZZ, pytket's ZZPhase, so that `zz` is written with its angle."""
    return device.two_qubit_gate.lower().replace("_", "") in ("zzphase", "rzz")


def gate_set(device: Device, default: GateSet | None = None) -> GateSet | None:
    """The device's gates, with what it leaves open taken from `default`. None if there is no lowering to them."""
    default = default or GateSet("cz", "sx")
    two_qubit = "zz" if zz_takes_angle(device) else device.two_qubit_gate.lower() or default.two_qubit
    offered = {name.lower() for name in device.one_qubit_gates} or set(ONE_QUBIT_GATES[default.pulse])
    pulses = [pulse for pulse in (default.pulse, *ONE_QUBIT_GATES) if offered.issuperset(ONE_QUBIT_GATES[pulse])]
    return GateSet(two_qubit, pulses[0]) if pulses and two_qubit in TWO_QUBIT_GATES else None


def required_gates(device: Device, default: GateSet | None = None) -> GateSet:
    """As `gate_set`, but raises InputError where that gives None."""
    if gates := gate_set(device, default):
        return gates
    raise InputError(f"there is no native circuit for {device.name}: {unknown_gates(device)}.")


def gate_names(device: Device) -> str:
    """The device's native gates, for a message."""
    return ", ".join(filter(None, (device.two_qubit_gate, *device.one_qubit_gates)))


def unknown_gates(device: Device) -> str | None:
    """Why there is no lowering to the device's gates, or None if there is one."""
    if gate_set(device):
        return None
    families = "; ".join(" + ".join(gates) for gates in ONE_QUBIT_GATES.values())
    return (
        f"its gates are {gate_names(device)}, and native circuits need one of {', '.join(TWO_QUBIT_GATES)} "
        f"with one of {families}. --clifford (native=False) writes plain Clifford gates"
    )
