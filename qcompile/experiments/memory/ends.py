"""How a memory experiment starts and ends, and which of the cycle's operators each end knows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import stim

from qcompile.algebra.gf2 import dependencies, set_bits, solve
from qcompile.algebra.pauli import Pauli
from qcompile.experiments.memory.bases import foreign_letters, half_of
from qcompile.experiments.memory.cycle import Cycle, chosen_product, inverse_tableau, positions, resized
from qcompile.experiments.memory.layers import Layer, gates_of, scheduled
from qcompile.experiments.settings import turns_onto_z
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.local_clifford import conjugate


class Sight(NamedTuple):
    """What an end knows of an operator.

    Attributes:
        unknown: Zero if the end fixes or measures the operator. It is linear in the operator.
        records: Otherwise meaningless. The mask of the end's records whose parity gives the operator's value.
        inverted: Whether the operator reads -1 where that parity is even.
    """

    unknown: int
    records: int
    inverted: bool


@dataclass(frozen=True)
class Start:
    """Gates on qubits in |0> that put the code on the cycle's outputs, and then the measurement of any flags."""

    cycle: Cycle
    circuit: Circuit
    flags: tuple[int, ...] = ()
    checks: tuple[tuple[int, ...], ...] = ()

    @cached_property
    def layers(self) -> tuple[Layer, ...]:
        return (*scheduled(self.circuit), *[Layer(measured=self.flags)] * bool(self.flags))

    def sees(self, operator: Pauli) -> Sight:
        # A flag that the cycle uses as a spare qubit holds whatever it was measured to be.
        held = [(record, wire) for record, wire in self._flag_wires if operator.z >> wire & 1]
        rest = Pauli(len(self._back), operator.x, operator.z ^ sum(1 << wire for _, wire in held), operator.negative)
        before = Pauli.from_stim(self._back(rest.to_stim()))
        return Sight(before.x, sum(1 << record for record, _ in held), before.negative)

    @cached_property
    def _flag_wires(self) -> list[tuple[int, int]]:
        place = positions(self.cycle.wires)
        return [(record, place[flag]) for record, flag in enumerate(self.flags) if flag in place]

    @cached_property
    def _back(self) -> stim.Tableau:
        return inverse_tableau(self.circuit, _with_others(self.cycle, self.circuit))


@dataclass(frozen=True)
class End:
    """What follows the whole cycles: part of a cycle or none, and a last layer that measures every qubit.

    Attributes:
        rounds: How many of the cycle's rounds come as they are, ahead of the last layer.
    """

    cycle: Cycle
    layers: tuple[Layer, ...]
    rounds: int = 0

    @property
    def measured(self) -> tuple[int, ...]:
        return self.layers[-1].measured

    def sees(self, operator: Pauli) -> Sight:
        after = Pauli.from_stim(self._forwards(resized(operator, len(self.measured)).to_stim()))
        return Sight(after.x, after.z, after.negative)

    @cached_property
    def _forwards(self) -> stim.Tableau:
        return inverse_tableau(gates_of(self.layers).inverse(), self.measured)


def transversal_start(cycle: Cycle, basis: str, logicals: Sequence[Pauli]) -> Start:
    """A product state in which these logical operators read +1, and so does every stabilizer of their letter."""
    code = cycle.code
    rows = code.stabilizer_basis
    pure = (chosen_product(rows, mask) for mask in dependencies(foreign_letters(row, basis * code.n) for row in rows))
    fixed = [*pure, *logicals]
    signs = sum(operator.negative << index for index, operator in enumerate(fixed))
    flipped = solve([operator.x | operator.z for operator in fixed], signs, code.n) or 0
    flips = Circuit(Gate("X", (cycle.outputs[qubit],)) for qubit in set_bits(flipped))
    return Start(cycle, flips + turns_onto_z(cycle.outputs, basis * code.n).inverse())


def end_in_bases(cycle: Cycle, rounds: int, bases: str) -> tuple[int, End]:
    """Measure each code qubit in its basis. Gives the number of whole cycles, and the end that follows them.

    The last round joins that measurement if no two-qubit gate would stand between them. Half-way through a cycle, a
    CSS code does not wait to be unfolded: its qubits are measured as they stand, which reads the same operators.
    """
    whole, last = divmod(rounds - 1, len(cycle.rounds))
    at = cycle.rounds[last].layer
    letters: Sequence[str] | None = (*bases, *"Z" * len(cycle.spares))
    if last + 1 < len(cycle.rounds):
        letters = half_of(cycle, bases[0]) if set(bases) in ({"X"}, {"Z"}) else None
    elif gates_of(cycle.layers[at + 1 :]).two_qubit_gates:
        letters = None
    if letters is None:
        return end_after(cycle, rounds, turns_onto_z(cycle.outputs, bases))
    gates, measured = cycle.layers[at].gates, set(cycle.layers[at].measured)
    turned = _turned(dict(zip(cycle.wires, letters, strict=True)), gates_of(cycle.layers[:at]) + gates)
    turns = turns_onto_z(cycle.wires, "".join("Z" if qubit in measured else turned[qubit] for qubit in cycle.wires))
    own = (Layer(gates), Layer(turns, cycle.wires)) if gates.two_qubit_gates else (Layer(gates + turns, cycle.wires),)
    return whole, End(cycle, (*cycle.layers[:at], *own), last)


def end_after(cycle: Cycle, rounds: int, circuit: Circuit) -> tuple[int, End]:
    """Bring the code back to its outputs, run a circuit, and measure. Gives what `end_in_bases` does."""
    whole, more = divmod(rounds, len(cycle.rounds))
    there = cycle.layers[: cycle.rounds[more - 1].layer + 1] if more else ()
    back = (Layer(gates_of([layer]).inverse()) for layer in reversed(there))
    layers = (*there, *back, *scheduled(circuit), Layer(measured=_with_others(cycle, circuit)))
    return whole, End(cycle, layers, more)


def _turned(letters: Mapping[int, str], circuit: Circuit) -> dict[int, str]:
    """What the circuit's one-qubit gates make of each qubit's letter."""
    turned = dict(letters)
    for name, qubits in circuit:
        if len(qubits) == 1:
            turned[qubits[0]] = conjugate(name, "+" + turned[qubits[0]])[1]
    return turned


def _with_others(cycle: Cycle, circuit: Circuit) -> tuple[int, ...]:
    return (*cycle.wires, *sorted(circuit.qubits.difference(cycle.wires)))
