"""Where to draw each qubit. Neighbours come out about one unit apart, and no two qubits overlap."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from qcompile.hardware.device import Device
from qcompile.hardware.graph import tightest_first
from qcompile.mapping.layout.geometry import drawing

Layout = dict[int, complex]
Pair = tuple[int, int]

_LARGEST_CIRCLE = 60
_LARGEST_RELAXED = 300  # Kamada-Kawai takes quadratic time for each step.
_PIVOTS = 40
_CLEARANCE = 0.75
_LATTICE_TRIES = 20_000
_STEPS = (1, 1j, -1, -1j)


@lru_cache(maxsize=8)
def chip_layout(device: Device) -> Layout:
    """The chip's own coordinates if they keep its qubits apart, else a layout of its couplers, dead ones included."""
    if len(device.coordinates) > 1:
        given = {qubit: complex(x, y) for qubit, (x, y) in enumerate(device.coordinates)}
        gaps = _gaps(given)
        if gaps.min() > 0.2 * np.median(gaps):
            return _scaled(given, 1 / float(gaps.min()))
    return graph_layout(range(device.num_qubits or 0), device.edges or ())


def all_to_all_layout(qubits: Sequence[int], used: Iterable[Pair]) -> Layout:
    """A circle, on which any pair can be joined; or, for too many qubits, a layout of the pairs that are."""
    if len(qubits) > _LARGEST_CIRCLE:
        return graph_layout(qubits, used)
    radius = max(1.5, len(qubits) / 6) if len(qubits) > 1 else 0
    return {q: cmath.rect(radius, math.tau * (i / len(qubits) - 0.25)) for i, q in enumerate(qubits)}


def graph_layout(qubits: Iterable[int], edges: Iterable[Pair]) -> Layout:
    """Lay out each connected part, and set the parts in rows."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(qubits)
    graph.add_edges_from(edges)
    components = sorted(nx.connected_components(graph), key=len, reverse=True)
    parts = [_connected_layout(graph.subgraph(component).copy()) for component in components]
    row_width = max(1.5 * math.sqrt(len(graph)), *(extent(part.values())[1].real for part in parts))
    layout: Layout = {}
    x = y = row_height = 0.0
    for part in parts:
        corner, size = extent(part.values())
        if x + size.real > row_width:
            x, y, row_height = 0.0, y + row_height + 1, 0.0
        layout |= {qubit: point - corner + complex(x, y) for qubit, point in part.items()}
        x, row_height = x + size.real + 1, max(row_height, size.imag)
    return layout


def extent(points: Iterable[complex]) -> tuple[complex, complex]:
    """The corner and the size of the least upright rectangle around the points."""
    xs, ys = zip(*((point.real, point.imag) for point in points), strict=True)
    return complex(min(xs), min(ys)), complex(max(xs) - min(xs), max(ys) - min(ys))


def _connected_layout(graph: nx.Graph[int]) -> Layout:
    if len(graph) <= 2:
        return {qubit: complex(x) for x, qubit in enumerate(sorted(graph))}
    if graph.number_of_edges() < len(graph) and max(len(graph[q]) for q in graph) == 2:
        return _folded_line(graph)
    layout = _scale_from_pivots(graph)
    if len(graph) <= _LARGEST_RELAXED:
        relaxed = nx.kamada_kawai_layout(graph, pos={q: (point.real, point.imag) for q, point in layout.items()})
        layout = {qubit: complex(*point) for qubit, point in relaxed.items()}
    steps = [layout[a] - layout[b] for a, b in graph.edges]
    # Fourth powers forget quarter turns, so the phase of their sum is four times the tilt of a square lattice.
    tilt = cmath.phase(sum(step**4 for step in steps)) / 4
    layout = _scaled(layout, cmath.rect(1 / float(np.median(np.abs(steps))), -tilt))
    layout = _on_square_lattice(graph, layout) or _spread(layout)
    size = extent(layout.values())[1]
    return _scaled(layout, 1j) if size.imag > size.real else layout


def _folded_line(graph: nx.Graph[int]) -> Layout:
    width = max(12, math.isqrt(2 * len(graph)))
    end = min(qubit for qubit in graph if len(graph[qubit]) == 1)
    places = {qubit: divmod(steps, width) for qubit, steps in nx.single_source_shortest_path_length(graph, end).items()}
    return {qubit: complex(width - 1 - column if row % 2 else column, row) for qubit, (row, column) in places.items()}


def _scale_from_pivots(graph: nx.Graph[int]) -> Layout:
    qubits = sorted(graph)
    points = drawing({qubit: tuple(graph[qubit]) for qubit in qubits}, min(_PIVOTS, len(qubits)))[:, :2]
    points += np.random.default_rng(0).normal(scale=1e-3 * points.std(), size=points.shape)  # Parts twins.
    return {qubit: complex(*point) for qubit, point in zip(qubits, points, strict=True)}


def _on_square_lattice(graph: nx.Graph[int], layout: Layout) -> Layout | None:
    """Make each coupler a unit step along an axis, by a short backtracking search that follows the layout."""
    if max(len(graph[qubit]) for qubit in graph) > 4 or not nx.is_bipartite(graph) or nx.girth(graph) != 4:
        return None
    centre = min(graph, key=lambda qubit: abs(layout[qubit]))
    order = tightest_first({qubit: tuple(graph[qubit]) for qubit in graph}, [centre])
    cells, taken = {order[0]: 0j}, {0j}

    def choices(qubit: int) -> list[complex]:
        """The free cells that touch all placed neighbours, with the likeliest last."""
        anchor, *others = (other for other in graph[qubit] if other in cells)
        wanted = cells[anchor] + layout[qubit] - layout[anchor]
        around = (cells[anchor] + step for step in _STEPS)
        fitting = (c for c in around if c not in taken and all(abs(c - cells[other]) == 1 for other in others))
        return sorted(fitting, key=lambda cell: -abs(cell - wanted))

    untried = [choices(order[1])]
    for _ in range(_LATTICE_TRIES + len(graph)):
        if untried[-1]:
            cells[order[len(cells)]] = cell = untried[-1].pop()
            taken.add(cell)
            if len(cells) == len(order):
                return cells
            untried.append(choices(order[len(cells)]))
        elif len(untried) > 1:
            untried.pop()
            taken.remove(cells.popitem()[1])
    return None


def _spread(layout: Layout) -> Layout:
    """Enlarge the layout until its qubits are clear of each other; if that takes too much, give each a cell."""
    if (gap := float(_gaps(layout).min())) > _CLEARANCE / 3:
        return _scaled(layout, max(1, _CLEARANCE / gap))
    owners: dict[complex, int] = {}
    for qubit, point in _scaled(layout, 2).items():
        cells = (complex(round(point.real), round(point.imag)) + offset for offset in _spiral())
        owners[next(cell for cell in cells if cell not in owners)] = qubit
    return {qubit: cell for cell, qubit in owners.items()}


def _spiral() -> Iterable[complex]:
    yield 0j
    for radius in itertools.count(1):
        for side in _STEPS:
            yield from (side * complex(radius, along) for along in range(-radius, radius))


def _gaps(layout: Layout) -> np.ndarray:
    """For each qubit, the distance to the nearest other."""
    points = [(point.real, point.imag) for point in layout.values()]
    return np.asarray(KDTree(points).query(points, k=2)[0])[:, 1]


def _scaled(layout: Layout, factor: complex) -> Layout:
    return {qubit: point * factor for qubit, point in layout.items()}
