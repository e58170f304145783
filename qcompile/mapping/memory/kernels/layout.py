"""Annealing the sites of a code's qubits, and of a root for each check, so that the paths between them are cheap."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcompile._kernels.jit import entry_kernel, kernel
from qcompile.mapping.memory.kernels.words import draw, luck

EMPTY = -1
_Ints = NDArray[np.int64]
_Floats = NDArray[np.float64]


class Layout(NamedTuple):
    """Items on sites. The first items are the code's `qubits`, and those below `first_free` are pinned.

    Attributes:
        sites, holders: The site of each item, and the item on each site or EMPTY.
        crossings: For each site, how many paths from a root to one of its qubits lead through it.
        partners: For each item, those that it must reach, padded with EMPTY.
        costs, before: For two sites, the cost of the path from the first to the second, and its last site but one.
        nearest: For each site, all sites from the nearest outwards.
        rents: What a qubit costs on each site, and what a root does.
        crossing_price: For each path that leads through a qubit of the code.
    """

    sites: _Ints
    holders: _Ints
    crossings: _Ints
    partners: _Ints
    costs: _Floats
    before: _Ints
    nearest: _Ints
    rents: _Floats
    qubits: int
    first_free: int
    crossing_price: float


def no_layout() -> Layout:
    """One of the right types, to load the kernel with."""
    row, table, reals = np.zeros(1, np.int64), np.zeros((1, 1), np.int64), np.zeros((1, 1))
    return Layout(row, row, row, table, reals, table, table, reals, 0, 0, 0.0)


@entry_kernel
def anneal_layout(layout: Layout, temperature: float, steps: int, seed: int) -> float:
    """Let items jump next to their partners and trade places with what stands there. Returns the cost at the end."""
    sites, holders, total = layout.sites, layout.holders, 0.0
    for site in range(len(holders)):
        holders[site], layout.crossings[site] = EMPTY, 0
    for item in range(len(sites)):
        holders[sites[item]] = item
    for item in range(len(sites)):
        total += layout.rents[int(item >= layout.qubits), sites[item]]
        total += _paths(layout, item, EMPTY, 1) if item >= layout.qubits else 0.0

    for counter in range(seed, seed + 8 * steps, 8):
        item = layout.first_free + draw(counter, len(sites) - layout.first_free)
        partner = layout.partners[item, draw(counter + 1, layout.partners.shape[1])]
        start, centre = sites[item], sites[item if partner == EMPTY else partner]
        end = layout.nearest[centre, 1 + draw(counter + 2, min(len(holders) - 1, 4 + 8 * draw(counter + 3, 2)))]
        if end != start and not 0 <= holders[end] < layout.first_free:
            change = _trade(layout, start, end)
            if change > temperature * luck(counter + 4):
                _trade(layout, end, start)
            else:
                total += change
    return total


@kernel
def _trade(layout: Layout, start: int, end: int) -> float:
    """Exchange what stands on two sites, of which the first is taken, and return the rise in cost."""
    item, other = layout.holders[start], layout.holders[end]
    change = -_paths(layout, item, EMPTY, -1) - (_paths(layout, other, item, -1) if other != EMPTY else 0.0)
    change -= _rent(layout, start) + _rent(layout, end)
    layout.holders[start], layout.holders[end], layout.sites[item] = other, item, end
    if other != EMPTY:
        layout.sites[other] = start
    change += _rent(layout, start) + _rent(layout, end)
    return change + _paths(layout, item, EMPTY, 1) + (_paths(layout, other, item, 1) if other != EMPTY else 0.0)


@kernel
def _rent(layout: Layout, site: int) -> float:
    item = layout.holders[site]
    if item == EMPTY:
        return 0.0
    if item >= layout.qubits:
        return float(layout.rents[1, site])
    return float(layout.rents[0, site] + layout.crossing_price * layout.crossings[site])


@kernel
def _paths(layout: Layout, item: int, skipped: int, sign: int) -> float:
    """Lay the paths of an item, or with a negative sign take them up, and return their cost."""
    cost = 0.0
    for index in range(layout.partners.shape[1]):
        partner = layout.partners[item, index]
        if partner == EMPTY:
            break
        if partner != skipped:
            root, qubit = layout.sites[max(item, partner)], layout.sites[min(item, partner)]
            cost += layout.costs[root, qubit]
            site = layout.before[root, qubit]
            while site != root and layout.crossing_price:
                layout.crossings[site] += sign
                cost += layout.crossing_price * (0 <= layout.holders[site] < layout.qubits)
                site = layout.before[root, site]
    return cost
