"""The shape of a code or a chip: which qubits belong together, and points whose distances resemble the hops."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from qcompile.hardware import graph

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Pulls = Mapping[int, Mapping[int, float]]
"""For each code qubit, how strongly it is drawn to each of its partners."""

_MOST_PARTNERS = 16  # Weaker attractions cost time and change nothing.


def pulls_of(n: int, supports: Iterable[Sequence[int]]) -> Pulls:
    """Each support draws each of its qubits to the others with the same total force."""
    pulls: dict[int, dict[int, float]] = {qubit: defaultdict(float) for qubit in range(n)}
    for support in supports:
        for a, b in permutations(support, 2):
            pulls[a][b] += 1 / (len(support) - 1)
    return {qubit: dict(partners) for qubit, partners in pulls.items()}


def strongest(pulls: Pulls) -> tuple[Indices, Floats]:
    """A row for each qubit: its strongest partners, and their pulls."""
    partners = padded([sorted(row, key=row.__getitem__, reverse=True)[:_MOST_PARTNERS] for row in pulls.values()])
    forces = [[pulls[qubit].get(other, 0.0) for other in row] for qubit, row in enumerate(partners.tolist())]
    return partners, np.array(forces)


def padded(rows: list[list[int]]) -> Indices:
    """A matrix in which a short row ends with its own index."""
    width = max(1, *map(len, rows))
    return np.array([row + [index] * (width - len(row)) for index, row in enumerate(rows)])


def drawing(connections: graph.Graph, landmarks: int = 24) -> Floats:
    """Centred points in four dimensions, the longest first, whose distances resemble the hops.

    Distances from a few vertices, far apart, fix them nearly as well as all would (Brandes and Pich's pivot MDS).
    """
    vertices, columns, nearest = list(connections), [], np.full(len(connections), np.inf)
    for _ in range(landmarks):
        hops = graph.distances(connections, [vertices[nearest.argmax()]])
        beyond = max(hops.values()) + 1
        columns.append(np.array([hops.get(vertex, beyond) for vertex in vertices], float))
        nearest = np.minimum(nearest, columns[-1])
    squared = np.array(columns).T ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    axes, lengths, _ = np.linalg.svd(centred, full_matrices=False)
    points: Floats = axes[:, :4] * np.sqrt(lengths[:4])
    return points


def turned(points: Floats, angle: float) -> Floats:
    return np.asarray(points @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
