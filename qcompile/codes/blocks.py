"""Copies of a code, side by side."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral

from qcompile._support.limits import MAX_QUBITS, check_limit
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.errors import InputError, quoted


def in_blocks(code: Code, blocks: object) -> Code:
    """So many copies of a code. Its qubits, and its logical qubits, follow one another block after block.

    >>> print(*in_blocks(Code(["ZZ"]), 2).stabilizers)
    ZZII IIZZ
    """
    if isinstance(blocks, bool) or not isinstance(blocks, Integral) or int(blocks) < 1:
        raise InputError(f"the number of blocks must be a whole number, one or more, not {quoted(blocks)}.")
    count = int(blocks)
    if count == 1:
        return code
    if code.blocks > 1:
        raise InputError(f"this code has {code.blocks} blocks already. Leave out --blocks, or give one block's code.")
    check_limit(n := count * code.n, MAX_QUBITS, "qubits", f"a code of {count} such blocks")

    def copies(rows: Sequence[Pauli]) -> list[Pauli]:
        return [Pauli(n, row.x << start, row.z << start, row.negative) for start in range(0, n, code.n) for row in rows]

    return Code(
        copies(code.stabilizers),
        gauge=copies(code.gauge),
        logical_x=copies(code.logical_x),
        logical_z=copies(code.logical_z),
        name=code.name,
        blocks=count,
    )


def split_blocks(code: Code) -> list[Code]:
    """Each block as a code of its own; none if the logical qubits are not shared out evenly among them, in order."""
    size, k = code.n // code.blocks, code.k // code.blocks
    mask, found = (1 << size) - 1, []
    for index, start in enumerate(range(0, code.n, size)):
        groups = code.stabilizers, code.gauge, *(rows[index * k :][:k] for rows in (code.logical_x, code.logical_z))
        within = ([row for row in rows if not (row.x | row.z) & ~(mask << start)] for rows in groups)
        checks, gauge, xs, zs = ([Pauli(size, r.x >> start, r.z >> start, r.negative) for r in rows] for rows in within)
        found.append((checks, gauge, xs, zs))
    counts = [sum(len(rows) for rows in kind) for kind in zip(*found, strict=True)]
    if counts != [len(code.stabilizers), len(code.gauge), code.k, code.k]:
        return []
    return [Code(checks, gauge=gauge, logical_x=xs, logical_z=zs, name=code.name) for checks, gauge, xs, zs in found]
