"""A layout for any code with a geometry: draw the code and the chip in the plane, match the points, and anneal."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from qcompile.hardware import graph
from qcompile.mapping.layout.geometry import Floats, Indices, Pulls, drawing, padded, strongest, turned

# A drawing is tried at every 15 degrees of a half turn.
_TURNS = 12
# A closed surface has four equal axes, and few of the planes in them fold it flat.
_FOLDS = 24
# Each round tries to move a fifth of the qubits at once: more, and too many partners would move together.
_ROUNDS, _SHARE_MOVED = 1500, 0.2
# In units of a qubit's total pull times one coupler squared: enough to shift a qubit, too little to melt the drawing.
_HEAT = 0.5


def overlaid_layout(pulls: Pulls, chip: graph.Graph, seed: int) -> list[int]:
    """The site of each code qubit, such that partners lie close together."""
    rng = np.random.default_rng(seed)
    sites, places = np.array(list(chip)), drawing(chip)[:, :2]
    index = {site: at for at, site in enumerate(chip)}
    near = padded([[index[other] for other in chip[site]] for site in chip])
    places /= np.median(np.linalg.norm(places[near[:, 0]] - places, axis=1)) or 1
    partners, forces = strongest(pulls)

    def energy(layout: Indices) -> float:
        return float((forces * np.linalg.norm(places[layout[partners]] - places[layout][:, None], axis=2)).sum())

    code = drawing({qubit: list(row) for qubit, row in pulls.items()})
    best = min((_matched(view, _patch(view, places), places) for view in _views(code, rng)), key=energy)
    return list(sites[min(best, _annealed(best, partners, forces, places, near, rng), key=energy)].tolist())


def _views(points: Floats, rng: np.random.Generator) -> Iterator[Floats]:
    """The drawing in the plane, at several angles; if it is not flat, also from random directions."""
    for angle in np.arange(_TURNS) * np.pi / _TURNS:
        yield turned(points[:, :2], angle)
    if points[:, 2].std() > 0.7 * points[:, 0].std():
        for _ in range(_FOLDS):
            yield points @ np.linalg.qr(rng.normal(size=(4, 2)))[0]


def _patch(view: Floats, places: Floats) -> Indices:
    """As many sites as there are points, around the chip's centre, in about the outline of the points."""
    angles = np.arange(2 * _TURNS) * np.pi / _TURNS
    directions = np.array([np.cos(angles), np.sin(angles)])
    reach = np.maximum((view @ directions).max(axis=0), 1e-9)
    return np.argsort((places @ directions / reach).max(axis=1), kind="stable")[: len(view)]


def _matched(view: Floats, patch: Indices, places: Floats) -> Indices:
    """Halve the points and the sites again and again, each part across its longer side, all parts at once."""
    n = len(view)
    points, starts = np.arange(n), np.array([0])
    while len(starts) < n:
        sizes, at = np.diff(starts, append=n), places[patch]
        part = np.repeat(np.arange(len(starts)), sizes)
        axis = (np.maximum.reduceat(at, starts) - np.minimum.reduceat(at, starts)).argmax(axis=1)[part]
        points, patch = points[np.lexsort((view[points, axis], part))], patch[np.lexsort((places[patch, axis], part))]
        starts = np.union1d(starts, starts + sizes // 2)
    return patch[np.argsort(points)]


def _annealed(
    layout: Indices, partners: Indices, forces: Floats, places: Floats, near: Indices, rng: np.random.Generator
) -> Indices:
    """Exchange qubits with sites one or two couplers away. Qubit n, which nothing pulls, stands for an empty site."""
    n, spots = len(layout), places[:, 0] + 1j * places[:, 1]
    site, occupant = np.append(layout, 0), np.full(len(places), n)
    occupant[layout] = np.arange(n)
    partners, forces = np.pad(partners, ((0, 1), (0, 0))), np.pad(forces, ((0, 1), (0, 0)))

    def change(qubits: Indices, others: Indices, old: Indices, new: Indices) -> Floats:
        ends = spots[site[partners[qubits]]]
        longer = abs(ends - spots[new, None]) ** 2 - abs(ends - spots[old, None]) ** 2
        total: Floats = (forces[qubits] * (partners[qubits] != others[:, None]) * longer).sum(axis=1)
        return total

    for heat in np.linspace(_HEAT * forces.sum() / n, 0, _ROUNDS):
        old = new = site[(rng.random(n) < _SHARE_MOVED).nonzero()[0]]
        for _ in range(rng.integers(1, 3)):
            new = near[new, rng.integers(near.shape[1], size=len(new))]
        uses = np.bincount(np.concatenate([old, new]), minlength=len(places))
        alone = uses[old] + uses[new] == 2
        old, new = old[alone], new[alone]
        a, b = occupant[old], occupant[new]
        taken = change(a, b, old, new) + change(b, a, new, old) < heat * rng.exponential(size=len(old))
        a, b, old, new = a[taken], b[taken], old[taken], new[taken]
        site[a], site[b], occupant[old], occupant[new] = new, old, b, a
    return site[:n]
