"""One-qubit Clifford gates as pulses, with Z rotations virtual or folded into the phases of pulses."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from qcompile.ir.circuit import Gate
from qcompile.ir.local_clifford import compose
from qcompile.native.gate_sets import BARRIER, DELAY, MEASURE, RESET, Operation
from qcompile.native.templates import ROOT_STEPS

UNSEEN = "unseen_rz"
"""A Z rotation just before a measurement. It is kept until the circuit has been checked, and never written."""

_DIAGONAL_STEPS = ("cz", "zz", BARRIER, DELAY)
_WITHOUT_Z = ("prx", "gpi")
_Z_TURNS = ("I", "S", "Z", "S_DAG")
_X_TURNS = ("I", "SQRT_X", "X", "SQRT_X_DAG")


class _Pulse(NamedTuple):
    """The rotation R(angle, phase), in half-turns, in place of the gate at `position`."""

    position: int
    angle: float
    phase: float


class _Stretch(NamedTuple):
    """A qubit's run of one-qubit gates that only diagonal steps interrupt, and where the step that ends it is."""

    qubit: int
    positions: list[int]
    is_first: bool
    end: int | None


def spell(
    gates: Sequence[Gate | Operation], pulse: str, zero_wires: Container[int], measured: Container[int]
) -> list[Operation]:
    """Write the one-qubit gates in the family of this pulse. Everything else passes through.

    Z rotations commute with CZ and ZZ, so a stretch of a wire between other steps needs at most one. A measurement
    or a reset hides it, and so does an initial |0>.

    Args:
        measured: The qubits that are measured after the last gate.
    """
    written = [[] if _is_turn(gate) else [Operation(*gate)] for gate in gates]
    for qubit, positions, is_first, end in _stretches(gates):
        pulses, turn = _fold([(position, gates[position].name) for position in positions])
        if end is None and qubit in measured:
            written.append([Operation(UNSEEN, (qubit,), (turn,))])
            turn = 0
        elif end is not None and gates[end].name in (MEASURE, RESET):
            written[end].insert(0, Operation(UNSEEN, (qubit,), (turn,)))
            turn = 0
        elif pulse in _WITHOUT_Z and is_first and qubit in zero_wires:
            pulses, turn = [p._replace(phase=p.phase + turn) for p in pulses], 0
        elif pulse in _WITHOUT_Z and turn:
            pulses, turn = _turn_by_pulses(pulses, turn, positions[-1]), 0
        for position, name, angles in _in_family(pulse, pulses, turn, positions[-1]):
            written[position].append(Operation(name, (qubit,), tuple(map(_principal, angles))))
    return [operation for operations in written for operation in operations]


def finished(spelled: Iterable[Operation], pulse: str) -> Iterator[Operation]:
    """Checked operations as the chip takes them: with the roots of iSWAP apart, and without what is `UNSEEN`."""
    for operation in spelled:
        if steps := ROOT_STEPS.get(operation.name):
            parts = [Gate(name, tuple(operation.qubits[side] for side in sides)) for name, sides in steps]
            yield from spell(parts, pulse, (), ())
        elif operation.name != UNSEEN:
            yield operation


def idle(pulse: str, qubit: int) -> list[Operation]:
    """Native gates that do nothing, for formats in which a qubit exists only through its gates."""
    if pulse == "gpi":
        return [Operation("gpi", (qubit,), (0.0,))] * 2
    name, angles = {"prx": ("prx", 2), "phased_xz": ("phased_xz", 3)}.get(pulse, ("rz", 1))
    return [Operation(name, (qubit,), (0.0,) * angles)]


@cache
def clifford_of(operation_name: str, angles: tuple[float, ...]) -> str:
    """The Stim gate that a native one-qubit operation equals, read from its angles alone."""
    fixed = {"sx": (0.5,), "x": (1.0,), "gpi": (1.0,), "gpi2": (0.5,)}.get(operation_name, ())
    turn = 0.0
    if operation_name in ("rz", UNSEEN):
        angle, phase, turn = 0.0, 0.0, angles[0]
    elif operation_name == "phased_xz":
        angle, turn, phase = angles
    else:
        angle, phase = (*fixed, *angles, 0.0)[:2]
    # A pi pulse is Clifford at twice as many phases, since the Z rotation before it can move behind it.
    before, after = (0.0, 2 * phase + turn) if angle % 2 == 1 else (-phase, phase + turn)
    return compose(compose(_turned(_Z_TURNS, before), _turned(_X_TURNS, angle)), _turned(_Z_TURNS, after))


def _turned(turns: tuple[str, ...], angle: float) -> str:
    return dict(zip((0, 0.5, 1, 1.5), turns, strict=True))[angle % 2]


def _is_turn(gate: Gate | Operation) -> bool:
    return len(gate.qubits) == 1 and gate.name not in (MEASURE, RESET, BARRIER, DELAY)


def _stretches(gates: Sequence[Gate | Operation]) -> Iterator[_Stretch]:
    running: dict[int, list[int]] = {}
    interrupted: set[int] = set()
    for position, gate in enumerate(gates):
        if _is_turn(gate):
            running.setdefault(gate.qubits[0], []).append(position)
        elif gate.name not in _DIAGONAL_STEPS:
            yield from (
                _Stretch(q, running.pop(q), q not in interrupted, position) for q in gate.qubits if q in running
            )
            interrupted.update(gate.qubits)
    yield from (_Stretch(qubit, positions, qubit not in interrupted, None) for qubit, positions in running.items())


def _fold(gates: list[tuple[int, str]]) -> tuple[list[_Pulse], float]:
    """The gates as pulses, followed by one Z rotation."""
    pulses, turn = [], 0.0
    for position, name in gates:
        angle, phase, own_turn = _pulse_then_turn()[name]
        if angle:
            pulses.append(_Pulse(position, angle, phase - turn))
        turn += own_turn
    return pulses, turn % 2


@cache
def _pulse_then_turn() -> dict[str, tuple[float, float, float]]:
    found: dict[str, tuple[float, float, float]] = {}
    for angle, turn, phase in product((0.0, 0.5, 1.0), (0.0, 0.5, 1.0, 1.5), (0.0, 0.5, 1.0, 1.5)):
        found.setdefault(clifford_of("phased_xz", (angle, turn, phase)), (angle, phase, turn))
    return found


def _turn_by_pulses(pulses: list[_Pulse], turn: float, end: int) -> list[_Pulse]:
    """Fold a final Z rotation into a pi pulse, since R(1, p + t/2) is R(1, p) and then Z(t). Adds one if need be."""
    if not pulses:
        pulses = [_Pulse(end, 1.0, 0.0)] * 2
    elif pulses[-1].angle != 1:
        position, _, phase = pulses[-1]
        pulses = [*pulses[:-1], _Pulse(position, 0.5, phase + 1), _Pulse(position, 1.0, phase)]
    return [*pulses[:-1], pulses[-1]._replace(phase=pulses[-1].phase + turn / 2)]


def _in_family(pulse: str, pulses: list[_Pulse], turn: float, end: int) -> Iterator[tuple[int, str, tuple[float, ...]]]:
    for index, (position, angle, phase) in enumerate(pulses):
        if pulse in ("sx", "rx"):
            ahead = (pulses[index - 1].phase if index else 0) - phase
            if ahead % 2:
                yield position, "rz", (ahead,)
            yield (position, "rx", (angle,)) if pulse == "rx" else (position, "x" if angle == 1 else "sx", ())
            if index == len(pulses) - 1:
                turn += phase
        elif pulse == "gpi":
            yield position, "gpi" if angle == 1 else "gpi2", (phase,)
        elif pulse == "phased_xz":
            last = index == len(pulses) - 1
            yield position, pulse, (angle, turn * last, phase)
            turn *= not last
        else:
            yield position, pulse, (angle, phase)
    if turn % 2:
        yield (end, pulse, (0.0, turn, 0.0)) if pulse == "phased_xz" else (end, "rz", (turn,))


def _principal(angle: float) -> float:
    """The same angle, above -1 and at most 1."""
    return 1.0 - (1.0 - angle) % 2
