"""Telling the X half of a CSS code's cycle from its Z half."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from qcompile.algebra.gf2 import Span
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.experiments.memory.cycle import Cycle
from qcompile.ir.circuit import CONTROLLED_PAULIS, Gate
from qcompile.ir.local_clifford import compose, conjugate

_Node = tuple[int, str]


def transversal_basis(code: Code, logicals: Iterable[Pauli]) -> str | None:
    """`X` or `Z` if the code is CSS and these logical operators are all made of that letter, else None."""
    letters = {logical.letter(qubit) for logical in logicals for qubit in logical.support}
    group = Span(stabilizer.vector for stabilizer in code.stabilizer_basis)
    is_css = all(stabilizer.x in group for stabilizer in code.stabilizer_basis)
    return letters.pop() if is_css and letters in ({"X"}, {"Z"}) else None


def is_transversal(code: Code) -> bool:
    """Whether the states 0 and + both start and end with gates on single qubits."""
    return all(transversal_basis(code, logicals) for logicals in (code.logical_x, code.logical_z))


def foreign_letters(operator: Pauli, letters: Sequence[str]) -> int:
    """The mask of the wires on which the operator has another letter than the given one."""
    return sum(1 << wire for wire in operator.support if operator.letter(wire) != letters[wire])


def half_of(cycle: Cycle, basis: str) -> tuple[str, ...] | None:
    """For each wire, its letter in the operators that belong with `basis` on the code's qubits.

    None unless the cycle is a circuit of CNOTs and of X and Z measurements, once each wire's letters are renamed.
    Then no gate mixes the two halves, and a fault in one is never seen by the other.
    """
    # Two letters of a wire are in opposite halves, and so are the control and the target of a gate.
    opposite: dict[_Node, set[_Node]] = defaultdict(set)
    letters = {qubit: {"X", "Z"} for qubit in cycle.outputs} | {qubit: {"Z"} for qubit in cycle.spares}
    turned: dict[int, str] = defaultdict(lambda: "I")

    def at_start(qubit: int, letter: str) -> _Node:
        first = next(first for first in "XYZ" if conjugate(turned[qubit], "+" + first)[1] == letter)
        letters[qubit].add(first)
        return qubit, first

    for layer in cycle.layers:
        for name, qubits in (*layer.gates, *(Gate("M", (qubit,)) for qubit in layer.measured), *layer.afterwards):
            if name == "M":
                at_start(qubits[0], "Z")
            elif len(qubits) == 1:
                turned[qubits[0]] = compose(turned[qubits[0]], name)
            else:
                control, target = map(at_start, qubits, CONTROLLED_PAULIS[name])
                opposite[control].add(target)
                opposite[target].add(control)
    for qubit, own in letters.items():
        for letter in own:
            opposite[qubit, letter] |= {(qubit, other) for other in own - {letter}}

    belongs = {(qubit, basis): True for qubit in cycle.outputs}
    reached = list(belongs)
    for node in reached:
        for other in opposite[node]:
            if other not in belongs:
                belongs[other] = not belongs[node]
                reached.append(other)
            elif belongs[other] == belongs[node]:
                return None
    # A wire whose letters are all in the other half may take any other. One that nothing ties to the code takes Z.
    return tuple(max("ZXY", key=lambda letter: belongs.get((qubit, letter), 0.5)) for qubit in cycle.wires)
