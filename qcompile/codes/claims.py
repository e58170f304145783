"""Comparing the parameters that an input states with those of its rows. Published tables have been wrong."""

from __future__ import annotations

from collections.abc import Mapping

from qcompile.codes.code import Code
from qcompile.codes.distance import code_distance

# Every load pays for this check, so it gets a few hundredths of a second.
_MOST_QUBITS = 200
_STEPS = 30_000


def false_claims(code: Code, stated: Mapping[str, int]) -> list[str]:
    """Describe each stated parameter that the rows disprove."""
    computed = {"n": code.n, "k": code.k, "r": code.r}
    wrong = [
        f"{name} = {stated[name]}, but its rows give {value}"
        for name, value in computed.items()
        if stated.get(name, value) != value
    ]
    third = stated.get("r or d")
    claimed = stated.get("d", None if third == code.r else third)
    if claimed is not None and code.n <= _MOST_QUBITS:
        distance = code_distance(code, _STEPS)
        if not distance.lower <= claimed <= distance.upper:
            bound = "" if distance.is_exact else "at most " if claimed > distance.upper else "at least "
            value = distance.upper if claimed > distance.upper else distance.lower
            evidence = f" (see {distance.witness})" * (claimed > distance.upper)
            wrong.append(f"d = {claimed}, but its rows give {bound}{value}{evidence}")
    return wrong
