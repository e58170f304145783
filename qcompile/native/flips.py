"""Moving X flips through the circuit into pulses that are needed anyway."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import count
from operator import xor

from qcompile.ir.circuit import Gate
from qcompile.ir.local_clifford import compose, conjugate
from qcompile.native.layers import fused, unfused
from qcompile.native.templates import gate_tableau, needs_pulse

_PAULIS = {(0, 0): "I", (1, 0): "X", (0, 1): "Z", (1, 1): "Y"}


def absorb_flips(gates: Iterable[Gate], qubits: Sequence[int]) -> list[Gate]:
    """The same unitary, with one gate between the steps of each wire, and pi pulses only where none can be avoided.

    A Pauli frame travels beside the circuit. It takes up the flip of every gate that needs no other pulse, and it
    may change freely at each pulse, and by Z anywhere. Those choices are unknowns of a linear system, which asks that
    no flip be left at the end of a wire.
    """
    steps = _one_per_gap(gates, qubits)
    unknowns = count(1)
    # Frames are affine forms over the unknowns; bit 0 is the constant term.
    frames = dict.fromkeys(qubits, (0, 0))
    first_unknown = []
    for gate in steps:
        if len(gate.qubits) == 1:
            first_unknown.append(index := next(unknowns))
            x = 1 << next(unknowns) if needs_pulse(gate.name) else frames[gate.qubits[0]][0] ^ _flips(gate.name)
            frames[gate.qubits[0]] = x, 1 << index
        else:
            _carry(frames, gate)

    values = _zero_what_can_be(x for x, _ in frames.values())
    return _one_per_gap(_apply_frames(steps, qubits, iter(first_unknown), values), qubits)


def _zero_what_can_be(forms: Iterable[int]) -> int:
    """Values of the unknowns that make each affine form zero, but for those that contradict earlier ones.

    `gf2.solve` would unpack these long, sparse rows into a dense matrix, and it stops at a contradiction.
    """
    by_top_bit: dict[int, int] = {}
    for form in forms:
        while form.bit_length() in by_top_bit:
            form ^= by_top_bit[form.bit_length()]
        if form > 1:
            by_top_bit[form.bit_length()] = form
    values = 1
    for length, form in sorted(by_top_bit.items()):
        values |= ((form & values).bit_count() & 1) << length - 1
    return values


def _apply_frames(steps: list[Gate], qubits: Sequence[int], unknowns: Iterator[int], values: int) -> Iterator[Gate]:
    frames = dict.fromkeys(qubits, (0, 0))
    for gate in steps:
        if len(gate.qubits) == 1:
            old, chosen = frames[gate.qubits[0]], values >> next(unknowns) & 3
            new = chosen >> 1 if needs_pulse(gate.name) else old[0] ^ _flips(gate.name), chosen & 1
            frames[gate.qubits[0]] = new
            yield Gate(compose(compose(_PAULIS[old], gate.name), _PAULIS[new]), gate.qubits)
        else:
            _carry(frames, gate)
            yield gate
    yield from (Gate(_PAULIS[frame], (qubit,)) for qubit, frame in frames.items())


def _one_per_gap(gates: Iterable[Gate], qubits: Sequence[int]) -> list[Gate]:
    """Exactly one gate, perhaps the identity, before each step on a wire and at its end."""
    entanglers, endings = fused(gates)
    return list(unfused(entanglers, ((qubit, endings.get(qubit, "I")) for qubit in qubits)))


def _flips(one_qubit_gate: str) -> int:
    return int(conjugate(one_qubit_gate, "+Z") == "-Z")


def _carry(frames: dict[int, tuple[int, int]], step: Gate) -> None:
    a, b = step.qubits
    parts = frames[a] + frames[b]
    xa, za, xb, zb = (reduce(xor, (parts[i] for i in sources)) for sources in _frame_sources(step.name))
    frames[a], frames[b] = (xa, za), (xb, zb)


@cache
def _frame_sources(step: str) -> list[list[int]]:
    """For each of X and Z on qubit 0, then on qubit 1: those of the four, before the step, that contribute to it."""
    tableau = gate_tableau(step)
    images = [output(qubit).to_numpy() for qubit in (0, 1) for output in (tableau.x_output, tableau.z_output)]
    return [[i for i, image in enumerate(images) if image[part][qubit]] for qubit in (0, 1) for part in (0, 1)]
