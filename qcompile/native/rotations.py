"""The rotation of an input into any state, in each family of pulses."""

from __future__ import annotations

import math
from collections.abc import Iterable

from qcompile.errors import VerificationError
from qcompile.ir.rotation import Rotation
from qcompile.native.gate_sets import Operation

_Pulse = tuple[str, tuple[float, ...]]
_Vector = tuple[float, float, float]


def spell_rotations(rotations: Iterable[Rotation], pulse: str | None) -> list[Operation]:
    """Checked operations that make these states from |0>: in the family of this pulse, or else in h, rx and rz."""
    written = []
    for qubit, theta, phi, *_ in rotations:
        pulses = [
            (name, tuple(map(_principal, angles))) for name, angles in _pulses(theta / math.pi, phi / math.pi, pulse)
        ]
        wanted = math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta)
        if math.dist(_state_after(pulses), wanted) > 1e-9:
            raise VerificationError(f"the gates written for qubit {qubit} do not make its state.")
        written += [Operation(name, (qubit,), angles) for name, angles in pulses]
    return written


def _pulses(theta: float, phi: float, pulse: str | None) -> list[_Pulse]:
    """Angles are in half-turns. Where pulses have a fixed length, it takes two to leave the equator."""
    on_equator = theta == 0.5
    if pulse in ("prx", "u1q"):
        return [(pulse, (theta, phi + 0.5))]
    if pulse == "phased_xz":
        return [(pulse, (theta, 0.0, phi + 0.5))]
    if pulse == "gpi":
        return [("gpi2", (phi + 1 - theta,)), *[("gpi2", (phi,))] * (not on_equator)]
    if pulse is None:
        return [("h", ()), ("rz", (phi,))] if on_equator else [("rx", (theta,)), ("rz", (phi + 0.5,))]
    quarter: _Pulse = ("sx", ()) if pulse == "sx" else ("rx", (0.5,))
    return [quarter, ("rz", (phi + 0.5,))] if on_equator else [quarter, ("rz", (1 - theta,)), quarter, ("rz", (phi,))]


def _principal(angle: float) -> float:
    return 1.0 - (1.0 - angle) % 2


def _state_after(pulses: Iterable[_Pulse]) -> _Vector:
    """The Bloch vector, from the meaning that `Operation` gives each gate."""
    vector = 0.0, 0.0, 1.0
    for name, angles in pulses:
        if name in ("rz", "h"):
            vector = _about_z(vector, *angles) if angles else (vector[2], -vector[1], vector[0])
            continue
        angle = 0.5 if name in ("sx", "gpi2") else angles[0]
        phase = 0.0 if name in ("sx", "rx") else angles[-1]
        x, y, z = _about_z(vector, -phase)
        y, z, x = _about_z((y, z, x), angle)
        vector = _about_z((x, y, z), phase + (angles[1] if name == "phased_xz" else 0.0))
    return vector


def _about_z(vector: _Vector, half_turns: float) -> _Vector:
    (x, y, z), cos, sin = vector, math.cos(math.pi * half_turns), math.sin(math.pi * half_turns)
    return cos * x - sin * y, sin * x + cos * y, z
