"""Turning gauge qubits and logical qubits into stabilizers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from qcompile.algebra.gf2 import dependencies, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import hyperbolic_pairs
from qcompile.codes.code import Code
from qcompile.codes.entangled import NAMED_STATES, canonical_words, named_state, pairs_of_state, parse_words
from qcompile.errors import InputError, quoted

OPEN = "."
EIGENSTATES = {"0": ("Z", 0), "1": ("Z", 1), "+": ("X", 0), "-": ("X", 1), "i": ("Y", 0), "-i": ("Y", 1)}
"""The operator that fixes each state, and its outcome: 0 for +1 and 1 for -1."""
STATES = (*EIGENSTATES, OPEN)


def gauge_fixing(code: Code, basis: Literal["x", "z"]) -> list[tuple[Pauli, Pauli]]:
    """r hyperbolic gauge pairs whose first members are made of the given letter, as far as the group allows."""
    if not code.r:
        return []
    group = [*code.gauge, *code.stabilizer_basis]
    foreign = [row.z if basis == "x" else row.x for row in group]
    pure = [product((group[i] for i in set_bits(recipe)), code.n) for recipe in dependencies(foreign)]
    return hyperbolic_pairs([*pure, *(code.gauge_x if basis == "x" else code.gauge_z), *code.gauge])[0]


def parse_state(state: str | Sequence[str] | None, count: int, blocks: int = 1) -> tuple[str, ...]:
    """Read a state of `count` logical qubits, and give an entry for each.

    A product state has a symbol for each qubit, or one for all. `-i` is one symbol unless a comma or space splits
    it. An entangled state has a name or logical stabilizers, and its entries are those stabilizers.

    >>> parse_state("bell", 2), parse_state("-YY,XX", 2), parse_state("IX,-ZI", 2)
    (('XX', 'ZZ'), ('XX', 'ZZ'), ('1', '+'))
    """
    if state is None:
        return (OPEN,) * count
    items = state.replace(",", " ").split() if isinstance(state, str) else [str(item) for item in state]
    if len(items) == 1 and items[0].lower() in NAMED_STATES:
        return _entries(named_state(items[0].lower(), count, blocks))
    if any(re.fullmatch("[+-]?[I_]*+[XYZ][I_XYZ]*+", item) for item in items):
        return _entries(parse_words(items, count))
    symbols = re.findall(r"-i|[^\s,]", state) if isinstance(state, str) else list(state)
    for symbol in symbols:
        if symbol not in STATES:
            wrong = next((item for item in items if str(symbol) in item), symbol)
            advice = " Any other state goes into an input, with --prepare." * str(wrong).startswith(("T", "bloch"))
            raise InputError(
                f"{quoted(wrong)} is not a state. Choose among {' '.join(STATES)} (a dot leaves an input), "
                f"{', '.join(NAMED_STATES)}, or logical stabilizers such as XX,ZZ.{advice}"
            )
    return one_for_each(symbols, count, state)


def one_for_each(symbols: Sequence[str], count: int, given: object) -> tuple[str, ...]:
    """The symbols, of which a single one stands for all."""
    if len(symbols) not in (1, count):
        raise InputError(
            f"{quoted(given)} names {len(symbols)} state(s) for {count} logical qubit(s). "
            "Give one for each, or one for all; write -,i for the two states - and i."
        )
    return tuple(symbols) * (count if len(symbols) == 1 else 1)


def _entries(words: Sequence[Pauli]) -> tuple[str, ...]:
    words = canonical_words(words)
    if any(word.weight > 1 for word in words):
        return tuple(map(str, words))
    symbol_of = {value: symbol for symbol, value in EIGENSTATES.items()}
    return tuple(symbol_of[word.letter(qubit), word.negative] for qubit, word in enumerate(words))


def is_entangled(state: Sequence[str]) -> bool:
    """Whether the entries are logical stabilizers, and not a symbol for each qubit."""
    return bool(state) and re.fullmatch("-?[IXYZ]+", state[0]) is not None


def state_stabilizer(symbol: str, x: Pauli, z: Pauli) -> Pauli:
    """The operator that reads +1 when the qubit with these X and Z operators is in the named state."""
    return {"0": z, "1": -z, "+": x, "-": -x, "i": x * z, "-i": -(x * z)}[symbol]


def logical_qubits(code: Code, state: Sequence[str]) -> list[tuple[str, Pauli, Pauli]]:
    """Each logical qubit's symbol, X and Z. An entangled state comes as |0...0> in another logical basis."""
    if is_entangled(state):
        return [("0", x, z) for x, z in pairs_of_state(code, [Pauli.parse(word) for word in state])]
    return list(zip(state or OPEN * code.k, code.logical_x, code.logical_z, strict=True))


def fix_logicals(code: Code, state: Sequence[str]) -> Code:
    """The smaller code in which each logical qubit with a fixed state has become a stabilizer."""
    if all(symbol == OPEN for symbol in state):
        return code
    qubits = logical_qubits(code, state)
    return Code(
        [*code.stabilizers, *(state_stabilizer(symbol, x, z) for symbol, x, z in qubits if symbol != OPEN)],
        gauge=code.gauge,
        logical_x=[x for symbol, x, _ in qubits if symbol == OPEN],
        logical_z=[z for symbol, _, z in qubits if symbol == OPEN],
        name=code.name,
        blocks=code.blocks,
    )
