"""A syndrome cycle, and the operators that it measures. All is derived from its gates, by Stim."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import stim

from qcompile.algebra.gf2 import dependencies, set_bits
from qcompile.algebra.light_words import lightest_basis
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import anticommutation_masks
from qcompile.codes.code import Code
from qcompile.experiments.memory.layers import Layer, gates_of
from qcompile.ir.circuit import Circuit


class Round(NamedTuple):
    """A layer of measurements, seen from the start of the cycle.

    Attributes:
        layer: Its index among the cycle's layers.
        qubits: The device qubit behind each of its records.
        operators: What each record measures, on the cycle's wires: the record is 1 where the operator reads -1.
        kicks: For each record whose qubit is reset, the Pauli that the reset applies if the record is 1.
    """

    layer: int
    qubits: tuple[int, ...]
    operators: tuple[Pauli, ...]
    kicks: dict[int, Pauli]

    def kicked(self, operator: Pauli) -> list[int]:
        """The records whose resets flip an operator."""
        return [record for record, kick in self.kicks.items() if not kick.commutes(operator)]


@dataclass(frozen=True)
class Cycle:
    """Layers that leave a code on `outputs` as they found it, and measure its checks on the way.

    Operators act on `wires`, so their first n qubits are the code's, and the spare qubits follow.
    """

    code: Code
    outputs: tuple[int, ...]
    layers: tuple[Layer, ...]

    @cached_property
    def gates(self) -> Circuit:
        return gates_of(self.layers)

    @cached_property
    def spares(self) -> tuple[int, ...]:
        """The other qubits that it uses, in ascending order."""
        return tuple(sorted(self.gates.qubits.union(*(layer.measured for layer in self.layers)) - set(self.outputs)))

    @property
    def wires(self) -> tuple[int, ...]:
        return self.outputs + self.spares

    @cached_property
    def rounds(self) -> tuple[Round, ...]:
        place, simulator, found = positions(self.wires), stim.TableauSimulator(), []
        simulator.set_num_qubits(len(place))
        for index, (gates, measured, reset, afterwards) in enumerate(self.layers):
            simulator.do(gates.relabelled(place).to_stim())
            if measured:
                back, is_reset = simulator.current_inverse_tableau(), set(reset)
                operators = tuple(Pauli.from_stim(back.z_output(place[q])) for q in measured)
                kicks = {i: Pauli.from_stim(back.x_output(place[q])) for i, q in enumerate(measured) if q in is_reset}
                found.append(Round(index, measured, operators, kicks))
            simulator.do(afterwards.relabelled(place).to_stim())
        return tuple(found)

    @cached_property
    def watched(self) -> tuple[Pauli, ...]:
        """Generators of what detectors watch: the products of one round's operators that no round disturbs."""
        everything = [operator for round in self.rounds for operator in round.operators]
        return tuple(
            operator
            for round in self.rounds
            for operator in light_products(round.operators, anticommutation_masks(round.operators, everything))
        )

    @cached_property
    def fixed(self) -> tuple[Pauli, ...]:
        """Generators of what reads +1 on every state of the code: its stabilizers, and Z on each spare qubit."""
        width = len(self.wires)
        spares = (Pauli(width, z=1 << wire) for wire in range(self.code.n, width))
        return (*map(self.on_wires, self.code.stabilizer_basis), *spares)

    def on_wires(self, operator: Pauli) -> Pauli:
        """An operator of the code, on the cycle's wires."""
        return resized(operator, len(self.wires))


def positions(wires: Iterable[int]) -> dict[int, int]:
    return {qubit: index for index, qubit in enumerate(wires)}


def resized(operator: Pauli, width: int) -> Pauli:
    """The operator with more qubits at its end, or without its last ones."""
    keep = (1 << width) - 1
    return Pauli(width, operator.x & keep, operator.z & keep, operator.negative)


def chosen_product(operators: Sequence[Pauli], mask: int) -> Pauli:
    """The product of the operators whose bits are set."""
    return product((operators[index] for index in set_bits(mask)), operators[0].num_qubits)


def light_products(operators: Sequence[Pauli], obstacles: Iterable[int]) -> list[Pauli]:
    """Generators, of few factors each, of the products in which the operators' obstacles cancel.

    An obstacle is a vector over GF(2) that is linear in its operator, such as the mask of what it anticommutes with.
    """
    return [chosen_product(operators, mask) for mask in lightest_basis(dependencies(obstacles), len(operators))]


def inverse_tableau(circuit: Circuit, wires: Sequence[int]) -> stim.Tableau:
    """Carries an operator on these wires, in this order, from the circuit's end back to its start."""
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(len(wires))
    simulator.do(circuit.relabelled(positions(wires)).to_stim())
    return simulator.current_inverse_tableau()
