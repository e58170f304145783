"""Echo pulses: two X gates around the middle half of a wait, so that a steady drift of the phase cancels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.ir.body import Wait
from qcompile.ir.circuit import Gate
from qcompile.ir.program import Program
from qcompile.native.gate_sets import BARRIER, DELAY, Operation
from qcompile.native.layers import Clock, Entangler, LayerTime, fused, latest_layers, unfused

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
    check_echoes(device, program.decouple)
    return program.decouple


def check_echoes(device: Device, decouple: bool | None, *, native: bool = True) -> None:
    """Raise InputError if echo pulses are asked for where they cannot be had."""
    if decouple and not native:
        raise InputError("echo pulses need native gates, as a compiler would cancel them among plain Clifford gates.")
    if decouple and not device.durations.two_qubit:
        raise InputError(
            f"echo pulses have to be timed, and {device.name} states no durations. "
            "Leave out --decouple, or add 'durations' to the device's file."
        )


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


def delays_of(wait: Wait, clock: Clock, *, with_echoes: bool) -> Iterator[Operation]:
    """Delays, and pulses if there is room for them, that together last as long as the wait, to within a grain."""
    # An echo is as long between its two pulses as outside them, so it takes its grains in pairs.
    pairs = round((wait.seconds - 2 * wait.echoes * clock.pulse) * 1e9 / _GRAIN / 2)
    for qubit in wait.qubits:
        if not with_echoes or pairs < 2 * wait.echoes:
            yield Operation(DELAY, (qubit,), (max(1, round(wait.seconds * 1e9 / _GRAIN)) * _GRAIN,))
            continue
        for index in range(wait.echoes):
            middle, flip = (pairs + index) // wait.echoes, Operation("X", (qubit,))
            first, second, third = (
                Operation(DELAY, (qubit,), (grains * _GRAIN,)) for grains in (middle // 2, middle, (middle + 1) // 2)
            )
            yield from (first, flip, second, flip, third)


def echo_pulses(layers: Sequence[Sequence[Entangler]]) -> dict[int, list[int]]:
    """For a circuit without rounds: the qubits that get a pulse ahead of each layer of gates.

    A wait begins after one of a qubit's gates. A wait of one layer has no middle, and gets no echo.
    """
    busy: dict[int, list[int]] = defaultdict(list)
    for index, layer in enumerate(layers):
        for qubit in (qubit for entangler in layer for qubit in entangler.qubits):
            busy[qubit].append(index)
    pulses: dict[int, list[int]] = defaultdict(list)
    for qubit, indices in busy.items():
        for last, following in zip(indices, [*indices[1:], len(layers)], strict=True):
            if (wait := following - last - 1) > 1:
                first = last + 1 + wait // 4
                pulses[first].append(qubit)
                pulses[first + wait // 2].append(qubit)
    return pulses


def with_echoes(gates: Iterable[Gate], qubits: tuple[int, ...]) -> Iterator[Gate]:
    """The same unitary with `echo_pulses`. A barrier after each layer times them."""
    entanglers, endings = fused(gates)
    layers = latest_layers(entanglers)
    pulses = echo_pulses(layers)
    for index, layer in enumerate(layers):
        yield from (Gate("X", (qubit,)) for qubit in pulses.get(index, ()))
        yield from (*unfused(layer), Gate(BARRIER, qubits))
    yield from unfused((), endings.items())
