"""Immutable Clifford circuits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import stim

from qcompile.errors import InputError

CONTROLLED_PAULIS = {
    "CX": "ZX", "CY": "ZY", "CZ": "ZZ",
    "XCX": "XX", "XCY": "XY", "XCZ": "XZ",
    "YCX": "YX", "YCY": "YY", "YCZ": "YZ",
}  # fmt: skip
"""Each gate C(P, Q) by name, with its letters: it applies Q to its second qubit where P reads -1 on its first."""

_ANNOTATIONS = ("TICK", "QUBIT_COORDS")


class Gate(NamedTuple):
    """A one-qubit Clifford gate, a controlled Pauli or a SWAP, under its name in Stim."""

    name: str
    qubits: tuple[int, ...]

    @property
    def cnot_cost(self) -> int:
        return 3 if self.name == "SWAP" else len(self.qubits) - 1

    def inverse(self) -> Gate:
        return Gate(_inverse_name(self.name), self.qubits)

    def __str__(self) -> str:
        return f"{self.name} {' '.join(map(str, self.qubits))}"


@dataclass(frozen=True, init=False)
class Circuit:
    """Gates in the order that they act.

    >>> Circuit.parse("H 0; CX 0 1 1 2; SWAP 2 3").two_qubit_gates
    5
    """

    gates: tuple[Gate, ...]

    def __init__(self, gates: Iterable[Gate] = ()) -> None:
        vars(self)["gates"] = tuple(gates)

    @classmethod
    def parse(cls, text: str) -> Circuit:
        """Read Stim text, in which a semicolon may stand for a line break."""
        lines = (line.partition("#")[0].replace(";", "\n") for line in text.splitlines())
        try:
            circuit = stim.Circuit("\n".join(lines) + "\n")  # Stim crashes on a tag that the text ends inside.
        except (ValueError, IndexError) as error:
            raise InputError(f"the circuit is not valid Stim text: {error}") from None
        return cls.from_stim(circuit)

    @classmethod
    def from_stim(cls, circuit: stim.Circuit) -> Circuit:
        """Take a unitary Stim circuit. Gates that have no `Gate` of their own become H, S and CX."""
        return cls(_gates_of(circuit))

    def to_stim(self) -> stim.Circuit:
        return stim.Circuit(str(self))

    def inverse(self) -> Circuit:
        return Circuit(gate.inverse() for gate in reversed(self.gates))

    def relabelled(self, new_qubit: Mapping[int, int] | Sequence[int]) -> Circuit:
        return Circuit(Gate(name, tuple(new_qubit[q] for q in qubits)) for name, qubits in self.gates)

    @cached_property
    def qubits(self) -> frozenset[int]:
        """The qubits that some gate touches."""
        return frozenset(q for gate in self.gates for q in gate.qubits)

    @cached_property
    def one_qubit_gates(self) -> int:
        return sum(len(gate.qubits) == 1 for gate in self.gates)

    @cached_property
    def two_qubit_gates(self) -> int:
        """The count in CNOT-equivalents: a SWAP is three."""
        return sum(gate.cnot_cost for gate in self.gates)

    @cached_property
    def two_qubit_depth(self) -> int:
        """Layers of two-qubit gates, each gate as early as the listed order allows."""
        busy_until: dict[int, int] = {}
        for gate in self.gates:
            if len(gate.qubits) == 2:
                a, b = gate.qubits
                busy_until[a] = busy_until[b] = max(busy_until.get(a, 0), busy_until.get(b, 0)) + gate.cnot_cost
        return max(busy_until.values(), default=0)

    def __iter__(self) -> Iterator[Gate]:
        return iter(self.gates)

    def __len__(self) -> int:
        return len(self.gates)

    def __add__(self, later: Circuit) -> Circuit:
        return Circuit(self.gates + later.gates)

    def __str__(self) -> str:
        return "\n".join(map(str, self.gates))


@cache
def _inverse_name(name: str) -> str:
    return str(stim.gate_data(name).inverse.name)


def _gates_of(circuit: stim.Circuit) -> Iterator[Gate]:
    for position, instruction in enumerate(circuit.flattened()):
        name, kind = instruction.name, stim.gate_data(instruction.name)
        if name in _ANNOTATIONS:
            continue
        groups = instruction.target_groups()
        classical = any(t.is_measurement_record_target or t.is_sweep_bit_target for group in groups for t in group)
        if not kind.is_unitary or classical:
            raise InputError(f"instruction {position + 1}, {instruction!s:.60}, is not a unitary Clifford gate.")
        if kind.is_single_qubit_gate or name in CONTROLLED_PAULIS or name == "SWAP":
            if name != "I":
                yield from (Gate(name, tuple(target.value for target in group)) for group in groups)
        else:
            yield from _gates_of(stim.Circuit(str(instruction)).decomposed())
