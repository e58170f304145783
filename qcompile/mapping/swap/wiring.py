"""An encoder as a router sees it: two-qubit gates between numbered wires, and plans to run them on a chip."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from qcompile.ir.circuit import CONTROLLED_PAULIS, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import compose, conjugate

NONE = -1
"""No wire, no link or no site."""


class Link(NamedTuple):
    """A controlled Pauli. Each frame is the product of all earlier one-qubit gates on that wire."""

    name: str
    wires: tuple[int, int]
    frames: tuple[str, str]

    def axis(self, side: int) -> str:
        """The gate's letter on one wire, seen from the circuit's start. Links with equal axes commute."""
        return conjugate(inverse_of(self.frames[side]), "+" + CONTROLLED_PAULIS[self.name][side])[1]


class Wiring:
    """Wire i starts on `encoder.qubits[i]`. A SWAP in the circuit only renames wires, so it is no link.

    Attributes:
        frames: The product of all one-qubit gates on each wire.
        zero: Whether each wire starts in |0>.
    """

    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.size = len(encoder.qubits)
        wire_on = {qubit: wire for wire, qubit in enumerate(encoder.qubits)}
        self.inputs = [wire_on[q] for q in encoder.inputs]
        self.gauge_inputs = [wire_on[q] for q in encoder.gauge_inputs]
        zero_wires = set(encoder.zero_wires)
        self.zero = [qubit in zero_wires for qubit in encoder.qubits]
        self.frames = ["I"] * self.size
        self.links: list[Link] = []
        for name, qubits in encoder.circuit:
            a, b = wire_on[qubits[0]], wire_on[qubits[-1]]
            if len(qubits) == 1:
                self.frames[a] = compose(self.frames[a], name)
            elif name == "SWAP":
                wire_on[qubits[0]], wire_on[qubits[1]] = b, a
            else:
                self.links.append(Link(name, (a, b), (self.frames[a], self.frames[b])))
        self.outputs = [wire_on[q] for q in encoder.outputs]


class Step(NamedTuple):
    """One event on two sites: a link, an exchange of their contents, or both at once.

    Attributes:
        via: The site between the two, if the link is a bridge.
        cnots: What the planner expects it to cost.
    """

    sites: tuple[int, int]
    link: int = NONE
    exchange: bool = False
    via: int = NONE
    cnots: int = 1


@dataclass(frozen=True)
class Plan:
    """The site of each wire before and after the steps."""

    start: list[int]
    steps: list[Step]
    end: list[int]

    @classmethod
    def in_place(cls, wiring: Wiring, sites: list[int]) -> Plan:
        """Every link in its order, on sites that need no move."""
        steps = [Step((sites[a], sites[b]), index) for index, (_, (a, b), _) in enumerate(wiring.links)]
        return cls(sites, steps, sites)

    def reversed(self) -> Plan:
        return Plan(self.end, self.steps[::-1], self.start)


def inverse_of(one_qubit_gate: str) -> str:
    return Gate(one_qubit_gate, (0,)).inverse().name
