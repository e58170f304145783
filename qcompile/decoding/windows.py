"""Decoding a long experiment a few rounds at a time, so that a search takes time linear in the rounds.

Detectors are numbered in the order of time. A window decodes a stretch of them, and believes only the faults that
begin in its first part, since later detectors may yet explain the others better. It undoes those faults, and the
next window starts where that part ends.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable

import numpy as np
import stim

from qcompile.decoding.bits import Bits
from qcompile.decoding.error_model import Effect, Fault, chances_by_effect, model_of, visible_effects
from qcompile.decoding.interface import SyndromeDecoder

_BELIEVED, _AHEAD = 2, 2
"""The two parts of a window, in units of the most detectors that lie between the ends of one fault."""

_LEAST_REACH = 8


def in_windows(
    build: Callable[[stim.DetectorErrorModel], SyndromeDecoder], model: stim.DetectorErrorModel
) -> SyndromeDecoder:
    """The decoder that `build` makes, for each window of the model. A short model is one window."""
    chances, detectors, observables = visible_effects(model), model.num_detectors, model.num_observables
    reach = max([_LEAST_REACH, *(effect.detectors[-1] - effect.detectors[0] for effect in chances)])
    step, size = _BELIEVED * reach, (_BELIEVED + _AHEAD) * reach
    if detectors <= size:
        return build(model)

    effects = sorted(chances)
    firsts = [effect.detectors[0] for effect in effects]
    built: dict[str, SyndromeDecoder] = {}
    windows: list[tuple[int, int, int, SyndromeDecoder]] = []
    for start in range(0, detectors - size + step, step):
        end = min(start + size, detectors)
        believed = step if end < detectors else end - start
        inside = effects[bisect_left(firsts, start) : bisect_left(firsts, end)]
        faults = (Fault(chances[e], (_seen_from(start, end - start, believed, e, observables),)) for e in inside)
        handed_on = min(reach, end - start - believed)
        window = _merged(faults, end - start, observables + handed_on)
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


def _seen_from(start: int, size: int, believed: int, effect: Effect, observables: int) -> Effect:
    """A fault within a window. What a believed fault does to later windows is asked for as further observables."""
    detectors = [detector - start for detector in effect.detectors]
    if detectors[0] >= believed:
        return Effect(tuple(detector for detector in detectors if detector < size), 0)
    handed_on = sum(1 << detector - believed for detector in detectors if detector >= believed)
    return Effect(tuple(detectors), effect.observables | handed_on << observables)


def _merged(faults: Iterable[Fault], detectors: int, observables: int) -> stim.DetectorErrorModel:
    # Rounding lets windows be equal although their chances were summed in different orders.
    merged = (Fault(float(f"{chance:.6g}"), (effect,)) for effect, chance in chances_by_effect(faults).items())
    return model_of(merged, detectors, observables)
