"""Choosing a basis for each end of each gate, so that gates are plain and the basis seldom changes.

A frame is a one-qubit gate up to Paulis: the product of the one-qubit gates on a wire so far. An axis is a gate's
letter as it was before those gates. Whatever the frames, the axes and the final frames fix the circuit up to Paulis.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from qcompile._support.control import checkpoint
from qcompile.ir.circuit import CONTROLLED_PAULIS
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import compose, conjugate
from qcompile.passes.gates import inverse, runs_against

FRAMES = ("I", "H", "S", "SQRT_X", "C_XYZ", "C_ZYX")

# Fewest one-qubit gates first; then H before the others, and CX before CZ before CY.
_CHANGE_COSTS = dict.fromkeys(FRAMES, 10_100) | {"I": 0, "H": 10_000}
_TARGET_COSTS = {"X": 0, "Z": 1, "Y": 2}
_MOST_SWEEPS = 4

_Costs = tuple[tuple[str, int], ...]
"""Frames, each with its cost."""


@cache
def letter_in(frame: str, axis: str) -> str:
    return conjugate(frame, "+" + axis)[1]


@cache
def frame_of(gate: str) -> str:
    return next(frame for frame in FRAMES if all(letter_in(frame, axis) == letter_in(gate, axis) for axis in "XZ"))


@cache
def change(before: str, after: str) -> str:
    """The gate that leads from one frame to another."""
    return frame_of(compose(inverse(before), after))


@cache
def _showing(axis: str, letters: str) -> tuple[str, ...]:
    """The frames in which the axis is one of these letters."""
    return tuple(frame for frame in FRAMES if letter_in(frame, axis) in letters)


@cache
def _run_costs(axis: str, letters: str, gates: int) -> _Costs:
    """Of the frames that suit so many gates in a row with the same axis."""
    return tuple((frame, gates * _TARGET_COSTS[letter_in(frame, axis)]) for frame in _showing(axis, letters))


class _End(NamedTuple):
    """One qubit of a two-qubit gate. Ends 2i and 2i + 1 belong to one gate, so `index ^ 1` is the other end."""

    qubit: int
    axis: str
    was_z: bool
    may_control: bool


class Plan(NamedTuple):
    """The frame of each end of each two-qubit gate in order, and of each wire after the last."""

    cost: int
    frames: list[str]
    final: dict[int, str]


class Planner:
    """Plans the frames of an encoder that has no SWAP."""

    def __init__(self, encoder: Encoder) -> None:
        self._ends: list[_End] = []
        self._on_wire: dict[int, list[int]] = {qubit: [] for qubit in encoder.qubits}
        frames = dict.fromkeys(encoder.qubits, "I")
        for name, qubits in encoder.circuit:
            if len(qubits) == 1:
                frames[qubits[0]] = compose(frames[qubits[0]], name)
                continue
            for pair, letter in zip((qubits, qubits[::-1]), CONTROLLED_PAULIS[name], strict=True):
                axis = letter_in(inverse(frames[pair[0]]), letter)
                self._on_wire[pair[0]].append(len(self._ends))
                self._ends.append(_End(pair[0], axis, letter == "Z", not runs_against(pair, encoder.device)))

        # A gate that keeps Z does nothing to |0>, and no gate matters at the start of a gauge input.
        self._first = dict.fromkeys(encoder.qubits, _showing("Z", "Z"))
        self._first |= dict.fromkeys(encoder.inputs, ("I",)) | dict.fromkeys(encoder.gauge_inputs, FRAMES)
        self._last: dict[int, tuple[str, ...]] = {q: (frame_of(frames[q]),) for q in encoder.outputs + encoder.flags}
        self._last |= {qubit: _showing(letter_in(inverse(frames[qubit]), "Z"), "Z") for qubit in encoder.borrowed}
        self._borrowed = set(encoder.borrowed)

    def plan(self, *, only_cx: bool = False) -> Plan:
        """All CX if the circuit is a CNOT network on prepared wires; otherwise the better of two local optima."""
        if (letters := self._cnot_network()) is not None:
            return self._sweep(letters, only_cx=True)
        starts = (self._controls_from_the_end(), self._letters(self._present_control(gate) for gate in self._gates))
        return min((self._descend(letters, only_cx) for letters in starts), key=lambda plan: plan.cost)

    @property
    def _gates(self) -> range:
        """The first end of each gate."""
        return range(0, len(self._ends), 2)

    def _letters(self, controls: Iterable[int]) -> list[str]:
        """Z at these ends, or at the other where the coupler demands it, and X opposite."""
        letters = ["X"] * len(self._ends)
        for index in controls:
            letters[index if self._ends[index].may_control else index ^ 1] = "Z"
        return letters

    def _present_control(self, gate: int) -> int:
        return gate + (self._ends[gate + 1].was_z and not self._ends[gate].was_z)

    def _cnot_network(self) -> list[str] | None:
        """The letters, if one frame for each whole wire makes every gate a CX."""
        frames = self._last | dict.fromkeys(self._borrowed, FRAMES)
        pending = list(self._last.keys() - self._borrowed)
        controls = set()
        while pending:
            qubit = pending.pop()
            for index in self._on_wire[qubit]:
                other = self._ends[index ^ 1]
                letter, *undecided = {letter_in(frame, self._ends[index].axis) for frame in frames[qubit]}
                if undecided:
                    continue
                fitting = tuple(f for f in frames[other.qubit] if letter + letter_in(f, other.axis) in ("XZ", "ZX"))
                if not fitting:
                    return None
                controls.add(index if letter == "Z" else index ^ 1)
                if fitting != frames[other.qubit]:
                    frames[other.qubit] = fitting
                    pending.append(other.qubit)
        return self._letters(controls) if len(controls) == len(self._gates) else None

    def _controls_from_the_end(self) -> list[str]:
        """Going backwards, make the control whichever end can be Z with no change of frame."""
        frames = {qubit: set(allowed) for qubit, allowed in self._last.items()}
        controls = []
        for gate in reversed(self._gates):
            present = self._present_control(gate)
            fitting = {
                index: frames[end.qubit].intersection(_showing(end.axis, "Z"))
                for index in (present, present ^ 1)
                if (end := self._ends[index]).may_control
            }
            control = max(fitting, key=lambda index: bool(fitting[index]))
            end = self._ends[control]
            frames[end.qubit] = fitting[control] or set(_showing(end.axis, "Z"))
            controls.append(control)
        return self._letters(controls)

    def _descend(self, letters: list[str], only_cx: bool) -> Plan:
        best = self._sweep(letters, only_cx=only_cx)
        for _ in range(_MOST_SWEEPS - 1):
            if (plan := self._sweep(letters, only_cx=only_cx)).cost >= best.cost:
                break
            best = plan
        return best

    def _sweep(self, letters: list[str], *, only_cx: bool = False) -> Plan:
        """Give each wire in turn its best frames, given the other wires' letters, which this updates."""
        ends, total, frames, final = self._ends, 0, ["I"] * len(self._ends), {}
        target = "X" if only_cx else "XYZ"

        def demand(index: int) -> tuple[str, str]:
            return ends[index].axis, target if letters[index ^ 1] == "Z" and ends[index ^ 1].may_control else "Z"

        for qubit, indices in self._on_wire.items():
            checkpoint()
            runs = [(axis, allowed, list(run)) for (axis, allowed), run in groupby(indices, demand)]
            steps = [_run_costs(axis, allowed, len(run)) for axis, allowed, run in runs]
            cost, path = _cheapest_path(self._first[qubit], [*steps, tuple((last, 0) for last in self._last[qubit])])
            total, final[qubit] = total + cost, path.pop()
            for (axis, _, run), frame in zip(runs, path, strict=True):
                for index in run:
                    frames[index], letters[index] = frame, letter_in(frame, axis)
        return Plan(total, frames, final)


_CHANGES = {after: {before: _CHANGE_COSTS[change(before, after)] for before in FRAMES} for after in FRAMES}


def _cheapest_path(first: Sequence[str], steps: Sequence[_Costs]) -> tuple[int, list[str]]:
    """Viterbi: one frame from each step, at the least cost of the frames and of the changes between them."""
    total, costs, origins = 0, tuple((frame, 0) for frame in first), []
    for step in steps:
        least, costs, origin = _advance(costs, step)
        total += least
        origins.append(origin)
    frame, path = min(costs, key=lambda pair: pair[1])[0], []
    for origin in reversed(origins):
        path.append(frame)
        frame = origin[frame]
    return total, path[::-1]


@lru_cache(maxsize=2**14)
def _advance(costs: _Costs, step: _Costs) -> tuple[int, _Costs, dict[str, str]]:
    """The least cost after a step, each frame's above it, and the frame before each. Relative costs recur often."""
    best = {frame: min((cost + _CHANGES[frame][old] + own, old) for old, cost in costs) for frame, own in step}
    least = min(cost for cost, _ in best.values())
    above = tuple((frame, cost - least) for frame, (cost, _) in best.items())
    return least, above, {frame: old for frame, (_, old) in best.items()}
