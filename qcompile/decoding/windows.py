"""Decoding a long experiment some rounds at a time, since no decoder's own time is linear in the rounds.

Detectors are numbered in the order of time. A window decodes a stretch of them, and believes only the faults that
begin in its first part, since later detectors may yet explain the others better. It undoes those faults, and the
next window starts where that part ends.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import stim

from qcompile.decoding.bits import Bits
from qcompile.decoding.error_model import Effect, Fault, either, model_of
from qcompile.decoding.interface import SyndromeDecoder

_LEAST_REACH = 8


class Shape(NamedTuple):
    """A window, in units of the most detectors between the ends of one fault, which is about a round.

    Attributes:
        believed, ahead: Its two parts.
        whole: A model up to this length is one window.
    """

    believed: int
    ahead: int
    whole: int


def in_windows(
    build: Callable[[stim.DetectorErrorModel], SyndromeDecoder],
    faults: Sequence[Fault],
    detectors: int,
    observables: int,
    shape: Shape,
) -> SyndromeDecoder:
    """The decoder that `build` makes, for each window of these faults. Each of their pieces must fire a detector."""
    faults = sorted(faults, key=_first)
    reach = max([_LEAST_REACH, *(max(piece.detectors[-1] for piece in f.pieces) - _first(f) for f in faults)])
    if detectors <= shape.whole * reach:
        return build(model_of(faults, detectors, observables))

    step, size = shape.believed * reach, (shape.believed + shape.ahead) * reach
    built: dict[str, SyndromeDecoder] = {}
    windows: list[tuple[int, int, int, SyndromeDecoder]] = []
    for start in range(0, detectors - size + step, step):
        end = min(start + size, detectors)
        believed = step if end < detectors else end - start
        near = faults[bisect_left(faults, start - reach, key=_first) : bisect_left(faults, end, key=_first)]
        handed_on = min(reach, end - start - believed)
        window = model_of(_seen_from(start, end, believed, near, observables), end - start, observables + handed_on)
        if (key := str(window)) not in built:  # The rounds repeat, and so do the windows.
            built[key] = build(window)
        windows.append((start, end, handed_on, built[key]))

    def decode(fired: Bits) -> Bits:
        fired, flips = fired.copy(), np.zeros((len(fired), observables), dtype=np.bool_)
        for start, end, handed_on, decoder in windows:
            found = decoder.decode(fired[:, start:end])
            flips ^= found[:, :observables]
            fired[:, start + step : start + step + handed_on] ^= found[:, observables:]
        return flips

    return windows[0][-1]._replace(decode=decode)


def _first(fault: Fault) -> int:
    return min(piece.detectors[0] for piece in fault.pieces)


def _seen_from(start: int, end: int, believed: int, faults: Iterable[Fault], observables: int) -> list[Fault]:
    """The faults within a window. What a believed one does to later windows is asked for as further observables."""

    def seen(piece: Effect) -> Effect:
        detectors = tuple(detector - start for detector in piece.detectors if detector < end)
        if detectors[0] >= believed:
            return Effect(detectors, 0)
        handed_on = sum(1 << detector - believed for detector in detectors if detector >= believed)
        return Effect(detectors, piece.observables | handed_on << observables)

    chances: dict[tuple[Effect, ...], float] = {}
    for chance, pieces in faults:
        if inside := tuple(sorted(seen(piece) for piece in pieces if start <= piece.detectors[0] < end)):
            chances[inside] = either(chances.get(inside, 0.0), chance)
    # Sorting and rounding let windows be equal although their faults came in different orders.
    return [Fault(float(f"{chance:.6g}"), pieces) for pieces, chance in sorted(chances.items())]
