"""Distances, components and shape matching on coupling graphs, such as `Device.neighbours`."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from qcompile._support.control import checkpoint

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Graph = Mapping[int, Sequence[int]]
"""Each vertex with its neighbours. An edge is listed at both of its ends."""


def from_edges(edges: Iterable[Sequence[int]], vertices: Iterable[int] = ()) -> dict[int, tuple[int, ...]]:
    """The graph of these edges, which may repeat, and of any further vertices."""
    adjacent: dict[int, set[int]] = {vertex: set() for vertex in vertices}
    for a, b in edges:
        adjacent.setdefault(a, set()).add(b)
        adjacent.setdefault(b, set()).add(a)
    return {vertex: tuple(sorted(others)) for vertex, others in adjacent.items()}


def subgraph(graph: Graph, vertices: Iterable[int]) -> dict[int, tuple[int, ...]]:
    """These vertices, in this order, and the edges between them."""
    kept = dict.fromkeys(vertices)
    return {vertex: tuple(other for other in graph[vertex] if other in kept) for vertex in kept}


def breadth_first(graph: Graph, sources: Iterable[int]) -> Iterator[tuple[int, int, int]]:
    """Each vertex that the sources reach, nearest first, with its distance and the vertex before it on the way."""
    reached = [(source, 0, source) for source in dict.fromkeys(sources)]
    seen = {source for source, _, _ in reached}
    for step in reached:
        yield step
        vertex, hops, _ = step
        if len(seen) < len(graph):
            for other in graph[vertex]:
                if other not in seen:
                    seen.add(other)
                    reached.append((other, hops + 1, vertex))


def distances(graph: Graph, sources: Iterable[int], most: int | None = None) -> dict[int, int]:
    """Hops from the nearest source, nearest first: of all vertices, or of the sources and others up to `most` in all.

    >>> distances(from_edges([(0, 1), (1, 2), (2, 3)]), [1], most=3)
    {1: 0, 0: 1, 2: 1}
    """
    first = dict.fromkeys(sources)
    steps = islice(breadth_first(graph, first), None if most is None else max(most, len(first)))
    return {vertex: hops for vertex, hops, _ in steps}


def distance_matrix(graph: Graph) -> NDArray[np.float64]:
    """Hops between all vertices, in the graph's order; infinite between components."""
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path as all_pairs

    index = {vertex: position for position, vertex in enumerate(graph)}
    columns = np.array([index[other] for others in graph.values() for other in others], np.int32)
    starts = np.cumsum([0, *map(len, graph.values())], dtype=np.int32)
    matrix = csr_array((np.ones(len(columns)), columns, starts), shape=(len(index), len(index)))
    hops: NDArray[np.float64] = all_pairs(matrix, directed=False, unweighted=True)
    return hops


def shortest_path(graph: Graph, start: int, end: int) -> list[int] | None:
    """The vertices from `start` to `end`, both included; None if nothing connects them."""
    following = {}
    for vertex, _, before in breadth_first(graph, [end]):
        following[vertex] = before
        if vertex == start:
            path = [start]
            while path[-1] != end:
                path.append(following[path[-1]])
            return path
    return None


def components(graph: Graph) -> tuple[tuple[int, ...], ...]:
    """The connected sets of vertices, each in ascending order, largest first."""
    parts: list[tuple[int, ...]] = []
    seen: set[int] = set()
    for vertex in graph:
        if vertex not in seen:
            parts.append(tuple(sorted(distances(graph, [vertex]))))
            seen.update(parts[-1])
    return tuple(sorted(parts, key=len, reverse=True))


def connecting(graph: Graph, terminals: Sequence[int]) -> tuple[int, ...]:
    """The terminals, which lie in one component, and a shortest path from the first to each, in ascending order."""
    parent, missing = {}, set(terminals)
    for vertex, _, before in breadth_first(graph, terminals[:1]):
        parent[vertex] = before
        missing.discard(vertex)
        if not missing:
            break
    kept: set[int] = set()
    for vertex in terminals:
        while vertex not in kept:
            kept.add(vertex)
            vertex = parent[vertex]
    return tuple(sorted(kept))


def centre(graph: Graph) -> int:
    """A vertex in the middle of a connected graph, judged from four that lie far apart."""
    from_rim = [distances(graph, [max(graph, key=distances(graph, islice(graph, 1)).__getitem__)])]
    for _ in range(3):
        farthest = max(graph, key=lambda vertex: min(hops[vertex] for hops in from_rim))
        from_rim.append(distances(graph, [farthest]))
    return min(graph, key=lambda vertex: sum(hops[vertex] ** 2 for hops in from_rim))


def tightest_first(graph: Graph, sources: Sequence[int]) -> list[int]:
    """Outwards from the sources, but at once to any vertex that closes a loop, so that a wrong match shows early."""
    order = dict.fromkeys(sources)
    waiting = [other for source in order for other in graph[source]][::-1]
    later: list[int] = []
    while waiting or later:
        if not waiting:
            waiting, later = later[::-1], []
        if (vertex := waiting.pop()) not in order:
            order[vertex] = None
            for other in graph[vertex]:
                closes_loop = sum(neighbour in order for neighbour in graph[other]) > 1
                (waiting if closes_loop else later).append(other)
    return list(order)


def matching_order(shape: Graph, first: Sequence[int] = ()) -> list[int]:
    """Every vertex, a component at a time and tightest first: from the given vertices, or else from the busiest."""
    order = tightest_first(shape, first)
    for part in components(shape):
        if set(first).isdisjoint(part):
            order += tightest_first(shape, [max(part, key=lambda vertex: len(shape[vertex]))])
    return order


def embeddings(
    shape: Graph,
    graph: Graph,
    fixed: Mapping[int, int] | None = None,
    most_steps: float = math.inf,
    steps_per_start: float = math.inf,
) -> Generator[dict[int, int], None, bool]:
    """Each way to lay a shape on distinct vertices of the graph so that its edges fall on edges.

    The generator returns whether it has tried everything.

    Args:
        fixed: The place of some of the shape's vertices.
        most_steps: Give up after trying this many places.
        steps_per_start: Move the first vertex on after this many, so that one hopeless corner cannot take them all.

    >>> len(list(embeddings(from_edges([(0, 1), (1, 2)]), from_edges([(5, 6), (6, 7), (7, 8)]))))
    4
    """
    fixed = fixed or {}
    order = matching_order(shape, list(fixed))
    if not order:
        yield {}
        return True
    place: dict[int, int] = {}
    taken: set[int] = set()

    def choices(vertex: int) -> list[int]:
        beside = [graph[place[other]] for other in shape[vertex] if other in place]
        free = [fixed[vertex]] if vertex in fixed else beside[0] if beside else graph
        degree = len(shape[vertex])
        return [at for at in free if at not in taken and len(graph[at]) >= degree and all(at in by for by in beside)]

    untried, give_up = [choices(order[0])[::-1]], -math.inf
    while untried and most_steps > 0:
        if len(untried) == 1:
            checkpoint()
            give_up = most_steps - steps_per_start
        if len(place) == len(untried):
            taken.remove(place.popitem()[1])
        if not untried[-1] or most_steps <= give_up:
            untried.pop()
            continue
        most_steps -= 1
        at = place[order[len(place)]] = untried[-1].pop()
        taken.add(at)
        if len(place) == len(order):
            yield dict(place)
        else:
            untried.append(choices(order[len(place)])[::-1])
    return not untried and steps_per_start == math.inf
