"""Where the next attempt begins: afresh, or from a part of a solution."""

from __future__ import annotations

from dataclasses import replace
from random import Random
from typing import Any

from qcompile.algebra.gf2 import set_bits
from qcompile.mapping.resynthesis.engine import X, pack_rows, unpack_rows
from qcompile.mapping.resynthesis.kernels.layout import unpack_move
from qcompile.mapping.resynthesis.problem import Problem, Region, Row, Start, Style


def _random_settings(rng: Random) -> dict[str, Any]:
    choices = {"detour": X["G"], "power": X["P"], "discount": [-b for b in X["BO"]], "logical_weight": X["LW"], "gap": X["GAP"]}
    return {name: rng.choice(values) for name, values in choices.items()}


def varied_style(style: Style, rng: Random) -> Style:
    """Most settings are inherited, so that the ones that suit this code spread."""
    return replace(style, **{name: value for name, value in _random_settings(rng).items() if rng.random() < X["ms"]})


def fresh_start(problem: Problem, rng: Random, *, peels: bool) -> Start:
    """A random style and gauge fixing, on the known layout or shuffled around the centre of a random region."""
    index = rng.randrange(len(problem.regions))
    occupants = [-1] * len(problem.regions[index].qubits)
    for code_qubit, place in enumerate(problem.layout or rng.sample(range(problem.n), problem.n)):
        occupants[place] = code_qubit
    rows = pack_rows(problem.logicals + rng.choice(problem.fixings), problem.bits)
    style = Style(**_random_settings(rng), layered=problem.objective == "depth", peels=peels)
    return Start(index, rows, tuple(occupants), style)


def head(start: Start, rng: Random) -> Start:
    """Keep the moves before a random point."""
    return replace(start, moves=start.moves[: int(len(start.moves) * X["hc"] * rng.random())])


def without_patch(start: Start, region: Region, rng: Random) -> Start:
    """Drop the moves on a patch of qubits from a random point on, and every move that depends on them."""
    if not start.moves:
        return start
    moves = list(map(unpack_move, start.moves))
    centre = rng.choice(moves)[0]
    patch = [centre]
    size = rng.randint(1, X["ps"])
    for qubit in patch:
        if len(patch) >= size:
            break
        linked = set_bits(region.near[qubit]) if region.near else (a + b - qubit for a, _, b, _ in moves if qubit in (a, b))
        patch += [other for other in linked if other not in patch]
    first = int(len(moves) * rng.random() * X["pc"]) if rng.random() < X["pf"] else 0
    # For each qubit, the letters of its dropped moves: a later move commutes with them only if it has the same one.
    dropped = dict.fromkeys(patch[:size], 15)
    kept = list(start.moves[:first])
    for move, (a, p, b, q) in zip(start.moves[first:], moves[first:], strict=True):
        if dropped.get(a, 0) & ~(1 << p) or dropped.get(b, 0) & ~(1 << q):
            dropped[a], dropped[b] = dropped.get(a, 0) | 1 << p, dropped.get(b, 0) | 1 << q
        else:
            kept.append(move)
    return replace(start, moves=tuple(kept))


def regauged(problem: Problem, start: Start, rng: Random) -> Start:
    """Fix a few other gauge operators, each in place of a row that anticommutes with it, as a measurement would."""
    rows = unpack_rows(start.rows, problem.bits)
    for _ in range(rng.randint(1, 4)):
        x, z = rng.choice(problem.gauge)
        while rng.random() < 0.3:
            other_x, other_z = rng.choice(problem.gauge)
            x, z = x ^ other_x, z ^ other_z
        _fix(rows, len(problem.logicals), (x, z))
    return replace(start, rows=pack_rows(rows, problem.bits), moves=())


def _fix(rows: list[Row], logicals: int, operator: Row) -> None:
    x, z = operator
    clashing = [index for index, (row_x, row_z) in enumerate(rows) if (row_x & z ^ row_z & x).bit_count() & 1]
    if clashing:
        pivot = min((i for i in clashing if i >= logicals), key=lambda i: (rows[i][0] | rows[i][1]).bit_count())
        pivot_x, pivot_z = rows[pivot]
        for index in clashing:
            rows[index] = rows[index][0] ^ pivot_x, rows[index][1] ^ pivot_z
        rows[pivot] = operator
