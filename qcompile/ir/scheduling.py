"""The one rule by which operations fall into layers: for counts of depth, the noise model, payloads and pictures."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol, TypeVar

FENCE = -1
"""As a length: nothing on these qubits may cross the operation, which itself takes no time."""


class OnQubits(Protocol):
    @property
    def qubits(self) -> tuple[int, ...]: ...


Item = TypeVar("Item", bound=OnQubits)


def starts(jobs: Iterable[tuple[Sequence[int], int]]) -> Iterator[tuple[int, int]]:
    """When each job begins, if it is as early as the order on its qubits allows.

    A job is some qubits and a length in layers. One of length 0, such as a one-qubit gate, runs ahead of a layer.
    A start is that layer, and the number of such short jobs that run ahead of both.

    >>> list(starts([((0,), 0), ((0, 1), 1), ((2, 3), 3), ((1, 2), 1)]))
    [(0, 0), (0, 1), (0, 0), (3, 0)]
    """
    free: dict[int, tuple[int, int]] = defaultdict(lambda: (0, 0))
    for qubits, length in jobs:
        layer, turn = start = max(map(free.__getitem__, qubits))
        end = start if length == FENCE else (layer + length, 0) if length else (layer, turn + 1)
        for qubit in qubits:
            free[qubit] = end
        yield start


def depth(jobs: Sequence[tuple[Sequence[int], int]]) -> int:
    """The layers that the jobs take."""
    return max((layer + length for (layer, _), (_, length) in zip(starts(jobs), jobs, strict=True)), default=0)


def moments(items: Sequence[Item], length: Callable[[Item], int], *, latest: bool = False) -> list[list[Item]]:
    """The items in groups that run at once, without the fences. No group mixes short items with others.

    Args:
        length: 0 for a short item, 1 for one that fills a layer, or `FENCE`.
        latest: Run each as late as possible, and not as early. That suits a preparation, since |0> does not decay.
    """
    direction = -1 if latest else 1
    ordered = items[::direction]
    jobs = [(item.qubits, length(item)) for item in ordered]
    groups: dict[tuple[int, float], list[Item]] = defaultdict(list)
    for item, (_, size), (layer, turn) in zip(ordered, jobs, starts(jobs), strict=True):
        if size != FENCE:
            groups[layer, float("inf") if size else turn].append(item)
    return [groups[time][::direction] for time in sorted(groups, reverse=latest)]
