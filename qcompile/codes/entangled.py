"""States of several logical qubits, given by name or by their logical stabilizers.

A *word* is a Pauli operator on the logical qubits, with a letter for each: XX is logical X0 times logical X1.
"""

from __future__ import annotations

from collections.abc import Sequence

import stim

from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import first_clash, independent
from qcompile.codes.code import Code
from qcompile.errors import InputError, quoted

NAMED_STATES = ("bell", "ghz")


def named_state(name: str, count: int, blocks: int) -> list[Pauli]:
    """The stabilizers of `ghz` on all logical qubits, or of `bell`: a pair, or a pair for each qubit of two blocks."""
    if name == "ghz" and count > 1:
        return [Pauli(count, x=(1 << count) - 1), *(Pauli(count, z=3 << qubit) for qubit in range(count - 1))]
    if name == "bell" and (count == 2 or (blocks == 2 and count)):
        pairs = [(1 | 1 << count // 2) << qubit for qubit in range(count // 2)]
        return [Pauli(count, x=pair) for pair in pairs] + [Pauli(count, z=pair) for pair in pairs]
    needed = "two logical qubits or more" if name == "ghz" else "two logical qubits, or two blocks"
    advice = "Add --blocks 2." if count == 1 else "Give ghz, or logical stabilizers such as XXI,ZZI,IIZ." * bool(count)
    raise InputError(f"the state {name} needs {needed}, and the code has {count} logical qubit(s). {advice}".strip())


def parse_words(texts: Sequence[str], count: int) -> list[Pauli]:
    """Read logical stabilizers, which must determine a state of `count` logical qubits."""
    try:
        words = [Pauli.parse(text) for text in texts]
    except ValueError as error:
        raise InputError(f"in the state, {error}. Logical stabilizers do not mix with 0 1 + - i -i or a dot.") from None
    for word in words:
        if word.num_qubits != count:
            raise InputError(
                f"the logical stabilizer {quoted(str(word))} has {word.num_qubits} letter(s), and the code has {count} "
                f"logical qubit(s). Give a letter for each{', or add --blocks' * (word.num_qubits > count)}."
            )
    if clash := first_clash(words, words):
        first, second = (quoted(str(words[index])) for index in clash)
        raise InputError(f"the logical stabilizers {first} and {second} anticommute, so no state has both.")
    if (rank := len(independent(words))) < count:
        raise InputError(f"a state of {count} logical qubit(s) needs {count} independent stabilizers, not {rank}.")
    return words


def canonical_words(words: Sequence[Pauli]) -> list[Pauli]:
    """Generators that are the same however the state was written. Those of a product state have one letter each."""
    try:
        tableau = stim.Tableau.from_stabilizers([word.to_stim() for word in words], allow_redundant=True)
    except ValueError:
        raise InputError("the signs of the logical stabilizers contradict one another, so no state has them.") from None
    return [Pauli.from_stim(row) for row in tableau.to_stabilizers(canonicalize=True)]


def on_code_qubits(word: Pauli, code: Code) -> Pauli:
    """The operator on the code's qubits that a word stands for, sign included."""

    def factor(index: int) -> Pauli:
        x, z = code.logical_x[index], code.logical_z[index]
        return {"X": x, "Y": x * z, "Z": z}[word.letter(index)]

    operator = product(map(factor, word.support), code.n)
    return -operator if word.negative else operator


def pairs_of_state(code: Code, words: Sequence[Pauli]) -> list[tuple[Pauli, Pauli]]:
    """Logical X and Z operators in which this state is |0...0>: each Z is one of its stabilizers."""
    tableau = stim.Tableau.from_stabilizers([word.to_stim() for word in words])
    flips = (Pauli.from_stim(tableau.x_output(index)) for index in range(len(words)))
    return [(on_code_qubits(x, code), on_code_qubits(z, code)) for x, z in zip(flips, words, strict=True)]
