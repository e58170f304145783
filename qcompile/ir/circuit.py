"""Immutable Clifford circuits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple, overload

import stim

from qcompile.errors import InputError, quoted
from qcompile.ir.scheduling import depth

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
        """The CNOTs that it stands for: 0, 1, or 3 for a SWAP."""
        return 3 if self.name == "SWAP" else len(self.qubits) - 1

    def inverse(self) -> Gate:
        """The gate that undoes this one."""
        return Gate(_inverse_name(self.name), self.qubits)

    def __str__(self) -> str:
        return f"{self.name} {' '.join(map(str, self.qubits))}"


@dataclass(frozen=True, init=False)
class Circuit(Sequence[Gate]):
    """A sequence of gates, in the order that they act.

    >>> Circuit.parse("H 0; CX 0 1 1 2; SWAP 2 3").two_qubit_gates
    5
    """

    gates: tuple[Gate, ...]

    def __init__(self, gates: Iterable[Gate] = ()) -> None:
        given = tuple(gates) if isinstance(gates, Iterable) and not isinstance(gates, str) else (gates,)
        if not set(map(type, given)) <= {Gate}:
            raise InputError(
                f"a Circuit is made from Gate objects, not {quoted(gates)}. See Circuit.parse and Circuit.from_stim."
            )
        vars(self)["gates"] = given

    @classmethod
    def parse(cls, text: str) -> Circuit:
        """Read Stim text, in which a semicolon may stand for a line break."""
        if not isinstance(text, str):
            raise InputError(f"Circuit.parse takes Stim text, not {quoted(text)}.")
        lines = (line.partition("#")[0].replace(";", "\n") for line in text.splitlines())
        try:
            circuit = stim.Circuit("\n".join(lines) + "\n")  # Stim crashes on a tag that the text ends inside.
        except (ValueError, IndexError) as error:
            raise InputError(f"the circuit is not valid Stim text: {error}") from None
        return cls.from_stim(circuit)

    @classmethod
    def from_stim(cls, circuit: stim.Circuit) -> Circuit:
        """Take a unitary Stim circuit. Gates that have no `Gate` of their own become H, S and CX."""
        if not isinstance(circuit, stim.Circuit):
            raise InputError(f"Circuit.from_stim takes a stim.Circuit, not {quoted(circuit)}.")
        return cls(_gates_of(circuit))

    def to_stim(self) -> stim.Circuit:
        """The same gates as a Stim circuit."""
        return stim.Circuit(str(self))

    def inverse(self) -> Circuit:
        """The circuit that undoes this one."""
        return Circuit(gate.inverse() for gate in reversed(self.gates))

    def relabelled(self, new_qubit: Mapping[int, int] | Sequence[int]) -> Circuit:
        """The same gates, with each qubit q replaced by `new_qubit[q]`."""
        return Circuit(Gate(name, tuple(new_qubit[q] for q in qubits)) for name, qubits in self.gates)

    @cached_property
    def qubits(self) -> frozenset[int]:
        """The qubits that some gate touches."""
        return frozenset(q for gate in self.gates for q in gate.qubits)

    @cached_property
    def one_qubit_gates(self) -> int:
        """The number of one-qubit gates."""
        return sum(len(gate.qubits) == 1 for gate in self.gates)

    @cached_property
    def two_qubit_gates(self) -> int:
        """The count in CNOT-equivalents: a SWAP is three."""
        return sum(gate.cnot_cost for gate in self.gates)

    @cached_property
    def two_qubit_depth(self) -> int:
        """Layers of two-qubit gates, each gate as early as the listed order allows."""
        return depth([(gate.qubits, gate.cnot_cost) for gate in self.gates if len(gate.qubits) == 2])

    def __iter__(self) -> Iterator[Gate]:
        return iter(self.gates)

    @overload
    def __getitem__(self, index: int) -> Gate: ...
    @overload
    def __getitem__(self, index: slice) -> Circuit: ...
    def __getitem__(self, index: int | slice) -> Gate | Circuit:
        return Circuit(self.gates[index]) if isinstance(index, slice) else self.gates[index]

    def __len__(self) -> int:
        return len(self.gates)

    def __add__(self, later: Circuit) -> Circuit:
        return Circuit(self.gates + later.gates)

    def __str__(self) -> str:
        return "\n".join(map(str, self.gates))


def gate_width(name: object) -> int | None:
    """The number of qubits that a `Gate` of this name has; None if there is no such gate."""
    return _gate_widths().get(name) if isinstance(name, str) else None


@cache
def _gate_widths() -> dict[str, int]:
    single = (name for name, kind in stim.gate_data().items() if kind.is_unitary and kind.is_single_qubit_gate)
    return dict.fromkeys(single, 1) | dict.fromkeys([*CONTROLLED_PAULIS, "SWAP"], 2)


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
