"""Which operators a measurement reveals, each as a parity of its bits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from qcompile.algebra.gf2 import Span, dependencies, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.codes.code import Code
from qcompile.codes.entangled import on_code_qubits
from qcompile.codes.fixing import EIGENSTATES, is_entangled
from qcompile.experiments.states import expectation, is_rotated
from qcompile.ir.encoder import Encoder
from qcompile.ir.pullback import Pullback


class Parity(NamedTuple):
    """An operator that reads -1 when the sum of the outcome's `bits`, plus `inverted`, is odd.

    Attributes:
        ideal: What a run without noise gives: 0 for +1, 1 for -1, None if that is left to chance.
        word: For a logical operator, its letter on each logical qubit.
    """

    name: str
    operator: Pauli
    bits: int
    inverted: bool
    ideal: int | None
    word: Pauli | None = None


class Readout(NamedTuple):
    """The measured stabilizers and logical operators.

    The logical ones are an operator for each logical qubit of which any is measured, and then products over several
    qubits: those that stabilize an entangled state, or the one that was asked for.
    """

    stabilizers: tuple[Parity, ...]
    logicals: tuple[Parity, ...]


def read_in_bases(code: Code, states: Sequence[str], bases: str, wanted: Pauli | None = None) -> Readout:
    """Measuring each qubit in its letter of `bases` reveals the members of the group that have no other letters.

    Args:
        wanted: A logical word to list as a whole, if its letters cannot be told apart.
    """
    letters, rows = Pauli.parse(bases), code.stabilizers

    def foreign(operator: Pauli) -> int:
        return operator.x & letters.z ^ operator.z & letters.x

    def parity(name: str, operator: Pauli, ideal: int | None) -> Parity:
        return Parity(name, operator, operator.x | operator.z, operator.negative, ideal)

    def times_rows(recipe: int) -> Pauli:
        return product((rows[index] for index in set_bits(recipe)), code.n)

    stabilizers = [parity(f"S{index}", row, 0) for index, row in enumerate(rows) if not foreign(row)]
    known = Span(found.bits for found in stabilizers)
    for recipe in dependencies(map(foreign, rows)):
        found = parity("*".join(f"S{index}" for index in set_bits(recipe)), times_rows(recipe), 0)
        if known.add(found.bits):
            stabilizers.append(found)

    logicals, cancellable = list[Parity](), Span(map(foreign, rows))

    def add_if_revealed(word: Pauli) -> None:
        operator = on_code_qubits(word, code)
        correction = cancellable.express(foreign(operator))
        if correction is not None and word.weight:
            found = parity(word_name(word), operator * times_rows(correction), _ideal(states, word))
            logicals.append(found._replace(word=word))

    for word in _single_letters(code.k):
        add_if_revealed(word)
    if is_entangled(states):
        group = [Pauli.parse(word) for word in states]
        clashes = [*map(foreign, rows), *(foreign(on_code_qubits(word, code)) for word in group)]
        listed = Span(found.word.vector for found in logicals if found.word and found.ideal is not None)
        for recipe in dependencies(clashes):
            word = product((group[index] for index in set_bits(recipe >> len(rows))), code.k)
            if listed.add(word.vector):
                add_if_revealed(replace(word, negative=False))
    elif wanted:
        rest = ~sum(found.word.x | found.word.z for found in logicals if found.word)
        add_if_revealed(Pauli(code.k, wanted.x & rest, wanted.z & rest))
    return Readout(tuple(stabilizers), tuple(logicals))


def read_after_undoing(encoder: Encoder, states: Sequence[str], measured: Sequence[int]) -> Readout:
    """Undoing the encoder reveals every stabilizer, and each logical qubit in the basis of its state."""
    back, code = Pullback(encoder), encoder.code
    bit_of = {back.position[qubit]: bit for bit, qubit in enumerate(measured)}

    def parity(name: str, operator: Pauli, ideal: int | None, word: Pauli | None = None) -> Parity:
        before = back.of_code_operator(operator)
        return Parity(name, operator, sum(1 << bit_of[wire] for wire in before.support), before.negative, ideal, word)

    if is_entangled(states):
        words = [Pauli.parse(word.removeprefix("-")) for word in states]
    else:
        words = [one_letter(code.k, qubit, EIGENSTATES.get(state, "Z")[0]) for qubit, state in enumerate(states)]
    return Readout(
        tuple(parity(f"S{index}", row, 0) for index, row in enumerate(code.stabilizers)),
        tuple(parity(word_name(word), on_code_qubits(word, code), _ideal(states, word), word) for word in words),
    )


def logicals_with_values(code: Code, states: Sequence[str], measure: str, bases: str) -> list[Parity]:
    """The logical operators that a measurement reads of a product state, but for those that it leaves to chance.

    These are a memory's observables. With `undo`, their `bits` mean nothing.
    """
    if measure == "undo":
        words = [one_letter(code.k, qubit, EIGENSTATES[state][0]) for qubit, state in enumerate(states)]
        return [Parity(word_name(w), on_code_qubits(w, code), 0, False, _ideal(states, w), w) for w in words]

    def has_value(word: Pauli) -> bool:
        return all(is_rotated(states[q]) or EIGENSTATES[states[q]][0] == word.letter(q) for q in word.support)

    logicals = read_in_bases(code, states, bases, Pauli.parse(measure) if measure.isupper() else None).logicals
    return [logical for logical in logicals if logical.word and has_value(logical.word)]


def word_name(word: Pauli) -> str:
    """A logical word as the analysis names it, such as `Z0` or `X0*X1`."""
    return "*".join(word.factors())


def one_letter(count: int, qubit: int, letter: str) -> Pauli:
    """The word with this letter on one of `count` logical qubits."""
    return Pauli(count, (letter != "Z") << qubit, (letter != "X") << qubit)


def _single_letters(count: int) -> Iterator[Pauli]:
    return (one_letter(count, qubit, letter) for qubit in range(count) for letter in "ZXY")


def _ideal(states: Sequence[str], word: Pauli) -> int | None:
    if any(is_rotated(states[qubit]) for qubit in word.support):
        return None
    return {1.0: 0, -1.0: 1}.get(expectation(states, word) or 0.0)
