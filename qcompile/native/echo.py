"""Echo pulses: two X gates around the middle half of a wait, so that a steady drift of the phase cancels."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile.errors import InputError
from qcompile.ir.program import Program
from qcompile.native.gate_sets import DELAY, Operation
from qcompile.native.layers import Clock, LayerTime

_GRAIN = 32
"""Delays are multiples of this many nanoseconds, which is a whole number of steps on each of IBM's clocks."""

_ASSUMED_READOUT = 600e-9
"""For a chip that states none: the shortest that a bundled chip states, so that the echo is unlikely to outlast it."""


def decouples(program: Program) -> bool:
    """Whether the program gets echo pulses. Unasked, rounds on IBM's chips do, since IBM's T2 presumes an echo."""
    device = program.device
    if program.decouple is None:
        is_ibm = "sx" in map(str.lower, device.one_qubit_gates)
        return program.has_rounds and is_ibm and Clock(device).knows_readout
    if program.decouple and not device.durations.two_qubit:
        raise InputError(
            f"echo pulses have to be timed, and {device.name} states no durations. "
            "Leave out --decouple, or add 'durations' to the device's file."
        )
    return program.decouple


def echo_during(layer: LayerTime, clock: Clock) -> Iterator[Operation]:
    """Delays and pulses for the qubits that sit out a layer's measurements or resets, if these last long enough."""
    seconds = layer.length if clock.knows_readout else max(layer.length, _ASSUMED_READOUT)
    quarter = (seconds - 3 * clock.pulse) * 1e9 / 4 // _GRAIN * _GRAIN
    for qubit in layer.bystanders if quarter > 0 else ():
        short, long, flip = (
            Operation(DELAY, (qubit,), (quarter,)),
            Operation(DELAY, (qubit,), (2 * quarter,)),
            Operation("X", (qubit,)),
        )
        yield from (short, flip, long, flip, short)


def echo_slots(layers: int) -> tuple[int, ...]:
    """After how many layers of gates each pulse comes, in a wait of this many. One layer is too short for an echo.

    >>> echo_slots(1), echo_slots(2), echo_slots(8)
    ((), (0, 1), (2, 6))
    """
    return (layers // 4, layers // 4 + layers // 2) if layers > 1 else ()
