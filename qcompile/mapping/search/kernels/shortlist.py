"""The least few of many integer keys, as a bounded max-heap."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.search.kernels.workspace import Shortlist

_NO_BAR = (1 << 63) - 1


@kernel
def bar(shortlist: Shortlist) -> int:
    """A key must be below this to get in."""
    return shortlist.keys[0] if shortlist.count == shortlist.capacity else _NO_BAR


@kernel
def admit(shortlist: Shortlist, key: int) -> None:
    """Add a key that is below the bar, in place of the greatest if the list is full."""
    keys = shortlist.keys
    if shortlist.count < shortlist.capacity:
        at = shortlist.count
        shortlist.count += 1
        while at and keys[at - 1 >> 1] < key:
            keys[at] = keys[at - 1 >> 1]
            at = at - 1 >> 1
    else:
        at = 0
        while 2 * at + 1 < shortlist.count:
            child = 2 * at + 1
            if child + 1 < shortlist.count and keys[child + 1] > keys[child]:
                child += 1
            if keys[child] <= key:
                break
            keys[at] = keys[child]
            at = child
    keys[at] = key
