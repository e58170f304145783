"""The textbook way to a state of several blocks: prepare each with flags, and join them by transversal CNOTs.

Such a CNOT copies an error to the same place of another block, and never makes one heavier within a block. So if
each block's circuit has the order, the whole has it.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from qcompile.algebra.pauli import Pauli
from qcompile.codes.blocks import split_blocks
from qcompile.codes.code import Code
from qcompile.codes.fixing import fix_logicals, is_entangled
from qcompile.mapping.fault_tolerant.draft import Draft, Move, X, Z
from qcompile.mapping.fault_tolerant.target import Target
from qcompile.options import GaugeFix


class Transversal(NamedTuple):
    """The state of each block, and then the CNOTs as pairs of a controlling block and a target block."""

    blocks: tuple[Target, ...]
    cnots: tuple[tuple[int, int], ...]


def plan_transversal(code: Code, state: Sequence[str], order: int, gauge_fix: GaugeFix) -> Transversal | None:
    """The plan for a product state, or for a CSS state of equal CSS blocks. None for any other, or for one block."""
    if code.blocks == 1 or not (blocks := split_blocks(code)):
        return None
    k = blocks[0].k
    cnots: list[tuple[int, int]] = []
    if is_entangled(state):
        rows = _x_rows(state, code.blocks)
        if rows is None or len(set(blocks)) > 1 or not _has_transversal_cnot(blocks[0]):
            return None
        state = ["+" if any(row[0] == block for row in rows) else "0" for block in range(code.blocks) for _ in range(k)]
        # A chain suits a chip better than a star, but only a lone row may pass through its own targets.
        cnots = [*pairwise(rows[0])] if len(rows) == 1 else [(row[0], block) for row in rows for block in row[1:]]
    fixed = (fix_logicals(block, state[index * k : (index + 1) * k]) for index, block in enumerate(blocks))
    return Transversal(tuple(Target.of(block, order, gauge_fix) for block in fixed), tuple(cnots))


def joined(drafts: Sequence[Draft], plan: Transversal) -> Draft:
    """The blocks' circuits side by side, and then the CNOTs. The code qubits of all blocks come before any flag."""
    size = plan.blocks[0].n
    starts = [letter for draft in drafts for letter in draft.starts[:size]]
    ends, gates, checks = [0] * len(starts), list[Move](), list[tuple[int, ...]]()
    for index, draft in enumerate(drafts):
        wire = [*range(index * size, (index + 1) * size), *range(len(ends), len(ends) + len(draft.ends) - size)]
        gates += ((wire[first], p, wire[second], q) for first, p, second, q in draft.gates)
        checks += (tuple(wire[flag] for flag in check) for check in draft.shared_checks)
        starts += draft.starts[size:]
        ends += draft.ends[size:]
    gates += ((control * size + q, Z, target * size + q, X) for control, target in plan.cnots for q in range(size))
    return Draft(tuple(gates), tuple(starts), tuple(ends), shared_checks=tuple(checks))


def _x_rows(state: Sequence[str], blocks: int) -> list[list[int]] | None:
    """The blocks in each X stabilizer, if the state is CSS and treats every logical qubit of a block alike.

    The stabilizers are in reduced form, so the first block of a row is in no other.
    """
    words, k = [Pauli.parse(word) for word in state], len(state) // blocks
    patterns: list[list[list[int]]] = [[] for _ in range(k)]
    for word in (word for word in words if word.x):
        if word.z or len({qubit % k for qubit in word.support}) > 1:
            return None
        patterns[word.support[0] % k].append([qubit // k for qubit in word.support])
    return patterns[0] if all(pattern == patterns[0] for pattern in patterns) else None


def _has_transversal_cnot(block: Code) -> bool:
    is_css = not any(row.x and row.z for row in (*block.stabilizers, *block.gauge))
    return is_css and not any(row.z for row in block.logical_x) and not any(row.x for row in block.logical_z)
