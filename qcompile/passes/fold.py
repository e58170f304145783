"""Remove pairs of gates that undo each other on the states that reach them."""

from __future__ import annotations

from bisect import bisect, insort
from collections.abc import Iterable
from typing import NamedTuple

from qcompile._support.control import checkpoint
from qcompile.algebra.pauli import Pauli
from qcompile.ir.circuit import CONTROLLED_PAULIS
from qcompile.ir.encoder import Encoder
from qcompile.passes.gates import sign_paulis
from qcompile.passes.tracker import Tracker


class _Use(NamedTuple):
    """A gate C(P, Q) by its position, with P and Q carried back to the start."""

    position: int
    p: Pauli
    q: Pauli

    def commutes_with(self, others: Iterable[_Use]) -> bool:
        return all(own.commutes(theirs) for other in others for own in self[1:] for theirs in other[1:])


def fold_gates(encoder: Encoder) -> Encoder:
    """Remove two controlled Paulis, however far apart and on whatever qubits, whose controls always read the same.

    Carried back to the start, the removed gates form a product that acts first. A pair whose members can be brought
    together in that product, and agree on every input, changes nothing.

    >>> from qcompile import Code
    >>> from qcompile.ir.circuit import Circuit
    >>> encoder = Encoder(Code(["ZZI", "IIZ"]), Circuit.parse("CX 0 1 0 2 1 2"), inputs=(0,), outputs=(0, 1, 2))
    >>> print(fold_gates(encoder).circuit)
    CX 0 1
    """
    tracker = Tracker(encoder)
    slots = [[gate] for gate in encoder.circuit]
    latest: dict[frozenset[tuple[int, int]], _Use] = {}
    removed: list[_Use] = []
    for position, gate in enumerate(encoder.circuit):
        checkpoint()
        if gate.name in CONTROLLED_PAULIS:
            use = _Use(position, *tracker.controls(gate))
            key = frozenset((tracker.action(use.p), tracker.action(use.q)))
            twin = latest.pop(key, None)
            if twin and twin.commutes_with([use, *removed[bisect(removed, (twin.position,)) :]]):
                p, q = (twin.p, twin.q) if tracker.action(twin.p) == tracker.action(use.p) else (twin.q, twin.p)
                slots[twin.position] = []
                slots[position] = sign_paulis(gate, (tracker.value(p * use.p) < 0, tracker.value(q * use.q) < 0))
                insort(removed, twin)
                removed.append(use)
            else:
                latest[key] = use
        tracker.apply(gate)
    return encoder.with_gates(gate for slot in slots for gate in slot) if removed else encoder
