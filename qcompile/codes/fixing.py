"""Turning gauge qubits and logical qubits into stabilizers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from qcompile.algebra.gf2 import dependencies, set_bits
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import hyperbolic_pairs
from qcompile.codes.code import Code
from qcompile.errors import InputError

OPEN = "."
STATES = ("0", "1", "+", "-", "i", "-i", OPEN)


def gauge_fixing(code: Code, basis: Literal["x", "z"]) -> list[tuple[Pauli, Pauli]]:
    """r hyperbolic gauge pairs whose first members are made of the given letter, as far as the group allows."""
    if not code.r:
        return []
    group = [*code.gauge, *code.stabilizer_basis]
    foreign = [row.z if basis == "x" else row.x for row in group]
    pure = [product((group[i] for i in set_bits(recipe)), code.n) for recipe in dependencies(foreign)]
    return hyperbolic_pairs([*pure, *(code.gauge_x if basis == "x" else code.gauge_z), *code.gauge])[0]


def parse_state(state: str | Sequence[str] | None, count: int) -> tuple[str, ...]:
    """Read a symbol per qubit, or one symbol for all. `-i` is one symbol unless a comma or space splits it."""
    if state is None:
        return (OPEN,) * count
    symbols = re.findall(r"-i|[^\s,]", state) if isinstance(state, str) else list(state)
    for symbol in symbols:
        if symbol not in STATES:
            raise InputError(f"{symbol!r} is not a state. Choose among {' '.join(STATES)} (a dot leaves an input).")
    if len(symbols) not in (1, count):
        raise InputError(
            f"{state!r} names {len(symbols)} state(s) for {count} logical qubit(s). "
            "Give one for each, or one for all; write -,i for the two states - and i."
        )
    return tuple(symbols * count if len(symbols) == 1 else symbols)


def state_stabilizer(symbol: str, x: Pauli, z: Pauli) -> Pauli:
    """The operator that reads +1 when the qubit with these X and Z operators is in the named state."""
    return {"0": z, "1": -z, "+": x, "-": -x, "i": x * z, "-i": -(x * z)}[symbol]


def fix_logicals(code: Code, state: Sequence[str]) -> Code:
    """The smaller code in which each logical qubit with a fixed state has become a stabilizer."""
    if all(symbol == OPEN for symbol in state):
        return code
    qubits = list(zip(state, code.logical_x, code.logical_z, strict=True))
    return Code(
        [*code.stabilizers, *(state_stabilizer(symbol, x, z) for symbol, x, z in qubits if symbol != OPEN)],
        gauge=code.gauge,
        logical_x=[x for symbol, x, _ in qubits if symbol == OPEN],
        logical_z=[z for symbol, _, z in qubits if symbol == OPEN],
        name=code.name,
    )
