"""Exchanging commuting moves of a solution so that its wires wait less, and its data spreads sooner."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile._kernels.masks import nothing, only
from qcompile._kernels.memory import copy_items
from qcompile._kernels.randomness import random_below
from qcompile.mapping.search import tuning
from qcompile.mapping.search.kernels.moves import unpack_move
from qcompile.mapping.search.kernels.noise import charge, expose
from qcompile.mapping.search.kernels.table import must_stop
from qcompile.mapping.search.kernels.workspace import Workspace


@kernel
def reorder(work: Workspace) -> None:
    """Keep each exchange that costs no more, and then note the figures of the order reached."""
    moves, reordering, prices = work.moves, work.reordering, work.prices
    price = _rate(work, moves.packed)
    for _ in range(min(tuning.REORDERINGS * moves.count, tuning.MOST_MOVES_RATED // max(moves.count, 1))):
        if must_stop(work.meter):
            break
        if not _exchange_two(work):
            continue
        changed = _rate(work, reordering.trial)
        if changed <= price:
            price = changed
            copy_items(moves.packed, reordering.trial, moves.count)
    of_fault, of_undetected = prices.fault, prices.undetected
    prices.fault, prices.undetected = 1.0, 0.0
    reordering.faults = _rate(work, moves.packed)
    prices.fault, prices.undetected = 0.0, 1.0
    reordering.undetected = _rate(work, moves.packed)
    prices.fault, prices.undetected = of_fault, of_undetected


@kernel
def _rate(work: Workspace, moves: list[int]) -> float:
    exposures = work.best.exposures
    price = expose(work, work.best, exposures)
    for index in range(work.moves.count):
        price += charge(work.prices, exposures, moves[index])
    work.meter.spent += work.costs.graph.qubits + 12 * work.moves.count
    return price


@kernel
def _exchange_two(work: Workspace) -> bool:
    """Write the moves to `trial` with a random one put off until after another, if the draw finds two that commute."""
    moves, count, trial = work.moves.packed, work.moves.count, work.reordering.trial
    first = random_below(work.dice, count)
    second = _later_partner(work, first)
    if second < 0:
        return False
    c, r, d, s = unpack_move(moves[second])
    copy_items(trial, moves, count)
    # The moves in between that follow the first on some wire are put off with it.
    at, whole = first, work.costs.graph.whole
    for wants_put_off in (False, True):
        held = nothing(whole)
        for index in range(first, second):
            a, p, b, q = unpack_move(moves[index])
            both = only(whole, a) | only(whole, b)
            is_put_off = index == first or bool(both & held)
            if is_put_off:
                held |= both
                if (a == c and p != r) or (a == d and p != s) or (b == c and q != r) or (b == d and q != s):
                    return False
            if is_put_off == wants_put_off:
                trial[at] = moves[index]
                at += 1
        if not wants_put_off:
            trial[at] = moves[second]
            at += 1
    return True


@kernel
def _later_partner(work: Workspace, first: int) -> int:
    """One of the moves that follow this one with the same letter on one of its qubits, or -1."""
    a, p, b, q = unpack_move(work.moves.packed[first])
    qubit, letter = (a, p) if random_below(work.dice, 2) else (b, q)
    partner = -1
    for index in range(first + 1, work.moves.count):
        a, p, b, q = unpack_move(work.moves.packed[index])
        if a == qubit or b == qubit:
            if (p if a == qubit else q) != letter:
                break
            partner = index
            if random_below(work.dice, 3):
                break
    work.meter.spent += 20
    return partner
