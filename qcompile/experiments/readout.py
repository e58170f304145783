"""Which operators a measurement reveals, each as a parity of its bits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qcompile.algebra.gf2 import Span, dependencies, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.codes.code import Code
from qcompile.ir.encoder import Encoder
from qcompile.ir.pullback import Pullback

_EIGENSTATES = {"0": ("Z", 0), "1": ("Z", 1), "+": ("X", 0), "-": ("X", 1), "i": ("Y", 0), "-i": ("Y", 1)}


class Parity(NamedTuple):
    """An operator that reads -1 when the sum of the outcome's `bits`, plus `inverted`, is odd.

    Attributes:
        ideal: What a run without noise gives: 0 for +1, 1 for -1, None if that is left to chance.
    """

    name: str
    operator: Pauli
    bits: int
    inverted: bool
    ideal: int | None


class Readout(NamedTuple):
    """The measured stabilizers, and one operator for each logical qubit of which any is measured."""

    stabilizers: tuple[Parity, ...]
    logicals: tuple[Parity, ...]


def read_transversally(code: Code, states: Sequence[str], basis: str) -> Readout:
    """Measuring every qubit in one basis reveals the members of the group that are made of that letter alone."""

    def foreign(operator: Pauli) -> int:
        return operator.x if basis == "z" else operator.z

    def parity(name: str, operator: Pauli, ideal: int | None) -> Parity:
        return Parity(name, operator, operator.x | operator.z, operator.negative, ideal)

    def times_rows(recipe: int) -> Pauli:
        return product((rows[index] for index in set_bits(recipe)), code.n)

    rows = code.stabilizers
    stabilizers = [parity(f"S{index}", row, 0) for index, row in enumerate(rows) if not foreign(row)]
    known = Span(found.bits for found in stabilizers)
    for recipe in dependencies(map(foreign, rows)):
        found = parity("*".join(f"S{index}" for index in set_bits(recipe)), times_rows(recipe), 0)
        if known.add(found.bits):
            stabilizers.append(found)

    logicals, cancellable = [], Span(map(foreign, rows))
    for index, state in enumerate(states):
        for name, operator, ideal in _logical_operators(code, index, state):
            if (correction := cancellable.express(foreign(operator))) is not None:
                logicals.append(parity(name, operator * times_rows(correction), ideal))
                break
    return Readout(tuple(stabilizers), tuple(logicals))


def read_after_undoing(encoder: Encoder, states: Sequence[str], measured: Sequence[int]) -> Readout:
    """Undoing the encoder reveals every stabilizer, and each logical qubit in the basis of its state."""
    back = Pullback(encoder)
    bit_of = {back.position[qubit]: bit for bit, qubit in enumerate(measured)}

    def parity(name: str, operator: Pauli, ideal: int | None) -> Parity:
        before = back.of_code_operator(operator)
        return Parity(name, operator, sum(1 << bit_of[wire] for wire in before.support), before.negative, ideal)

    code = encoder.code
    return Readout(
        tuple(parity(f"S{index}", row, 0) for index, row in enumerate(code.stabilizers)),
        tuple(parity(*next(_logical_operators(code, index, state))) for index, state in enumerate(states)),
    )


def _logical_operators(code: Code, index: int, state: str) -> Iterator[tuple[str, Pauli, int | None]]:
    """The name, operator and ideal outcome of a logical qubit's three Paulis, that of its state's basis first."""
    x, z = code.logical_x[index], code.logical_z[index]
    operators = {"Z": z, "X": x, "Y": x * z}
    own, ideal = _EIGENSTATES.get(state, ("Z", None))
    yield f"{own}{index}", operators.pop(own), ideal
    yield from ((f"{letter}{index}", operator, None) for letter, operator in operators.items())
