"""Look-up tables with an entry for every syndrome."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
import stim
from numpy.typing import NDArray

from qcompile.decoding.bits import Bits
from qcompile.decoding.error_model import chances_by_effect, faults_of
from qcompile.decoding.interface import SyndromeDecoder
from qcompile.noise.effects import Masks, as_masks, merged, with_chances
from qcompile.noise.syndromes import Syndromes

_TABLE_BITS = 20
_TABLE_WORK = 1 << 27
"""The most entries times faults: about a second."""

_TRANSFORMED_BITS, _TRANSFORMED_ENTRIES = 24, 1 << 25
"""The most for a table by Fourier transform: 128 MB while it is built, and a few seconds."""

_TIE = 1e-9
"""Chances that differ by less than this share are equal, and then the table flips nothing."""

_LEAST_MARGIN = 1e-17
"""The least difference between two chances that the transform resolves."""

_RADIX, _SLICES = 64, 256


def look_up_table(
    model: stim.DetectorErrorModel, otherwise: Callable[[stim.DetectorErrorModel], SyndromeDecoder]
) -> SyndromeDecoder | None:
    """The most exact table that is small enough, if any is. `otherwise` gets the syndromes that it cannot resolve."""
    if model.num_detectors > _TRANSFORMED_BITS:
        return None
    problem = as_masked(model)
    if _fits(problem, problem.logicals + problem.stabilizers):
        return likeliest_state_table(problem)
    if _fits(problem, problem.stabilizers):
        return likeliest_error_table(problem)
    if problem.logicals << problem.stabilizers <= _TRANSFORMED_ENTRIES:
        return likeliest_bits_table(problem, lambda: otherwise(model))
    return None


def lightest_error_table(model: stim.DetectorErrorModel) -> SyndromeDecoder | None:
    """For a model whose faults are equally likely, a table that corrects every error below half the distance."""
    problem = as_masked(model)
    return likeliest_error_table(problem) if _fits(problem, problem.stabilizers) else None


def as_masked(model: stim.DetectorErrorModel) -> Syndromes:
    """A small model, with each effect as one integer."""
    chances, logicals = chances_by_effect(faults_of(model)), model.num_observables
    masks = [sum(1 << logicals + detector for detector in detectors) | flips for detectors, flips in chances]
    faults = with_chances(as_masks(masks, logicals + model.num_detectors), list(chances.values()))
    return Syndromes(merged(faults), logicals, model.num_detectors)


def _fits(problem: Syndromes, bits: int) -> bool:
    return bits <= _TABLE_BITS and len(problem.faults.rates) << bits <= _TABLE_WORK


def likeliest_state_table(problem: Syndromes) -> SyndromeDecoder:
    """Maximum likelihood: the chances of all sets of faults with one effect are summed."""
    index = np.arange(1 << problem.logicals + problem.stabilizers)
    chances = (index == 0).astype(np.float64)
    for effect, chance in zip(problem.faults.effects.tolist(), problem.faults.probabilities.tolist(), strict=True):
        chances += chance * (chances.take(index ^ effect) - chances)
    by_syndrome = chances.reshape(-1, 1 << problem.logicals)
    by_syndrome[:, 0] *= 1 + _TIE
    return _look_up(by_syndrome.argmax(axis=1), problem)


def likeliest_error_table(problem: Syndromes) -> SyndromeDecoder:
    """The one likeliest set of faults for each syndrome. With equal rates, that is the lightest error."""
    index = np.arange(1 << problem.stabilizers)
    costs, flips = np.where(index == 0, 0.0, np.inf), as_masks([0], problem.logicals).repeat(len(index))
    for syndrome, flipped, cost in zip(*problem.columns(), strict=True):
        through = costs.take(index ^ syndrome) + cost
        harmless = flips.take(index ^ syndrome) == flipped
        better = np.flatnonzero(through < costs + np.where(harmless, _TIE, -_TIE))
        costs[better], flips[better] = through[better], flips[better ^ syndrome] ^ flipped
    return _look_up(flips, problem)


def likeliest_bits_table(problem: Syndromes, otherwise: Callable[[], SyndromeDecoder]) -> SyndromeDecoder:
    """Maximum likelihood for each logical operator apart, at a cost that does not grow with the number of faults.

    In the Fourier domain the faults' distributions multiply. Rounding drowns the rarest syndromes, so those go to
    the other decoder, which is built only if one occurs.
    """
    effects, rates = problem.faults
    syndromes, places = (effects >> problem.logicals).astype(np.int64), 1 << np.arange(problem.stabilizers)
    votes = np.empty((problem.logicals, 1 << problem.stabilizers), dtype=np.int8)
    for logical, vote in enumerate(votes):
        margin = np.zeros(len(vote))
        np.add.at(margin, syndromes, np.where(effects >> logical & 1, -rates, rates))
        _transform(margin)
        margin -= rates.sum()
        _transform(np.exp(margin, out=margin))
        vote[:] = margin < -_LEAST_MARGIN * len(vote)
        vote -= margin > _LEAST_MARGIN * len(vote)
    fallback = cache(otherwise)

    def decode(rows: Bits) -> Bits:
        found = votes[:, rows @ places].T
        flips, unsure = found > 0, (found == 0).any(axis=1)
        if unsure.any():
            flips[unsure] = fallback().decode(rows[unsure])
        return flips

    return SyndromeDecoder("look-up table", decode)


def _transform(values: NDArray[np.float64]) -> None:
    """The Walsh-Hadamard transform in place, as products with small Hadamard matrices over slices of the array."""
    stride = 1
    while stride < len(values):
        size = min(_RADIX, len(values) // stride)
        index = np.arange(size)
        hadamard = 1.0 - 2 * (np.bitwise_count(index[:, None] & index) & 1)
        cube = values.reshape(-1, size, stride)
        along = 0 if len(cube) >= stride else 2
        for part in np.array_split(cube, min(cube.shape[along], _SLICES), axis=along):
            part[:] = (part[:, :, 0] @ hadamard)[:, :, None] if stride == 1 else hadamard @ part
        stride *= size


def _look_up(flips: Masks, problem: Syndromes) -> SyndromeDecoder:
    places, shifts = 1 << np.arange(problem.stabilizers), np.arange(problem.logicals).astype(flips.dtype)

    def decode(syndromes: Bits) -> Bits:
        found: Bits = (flips[syndromes @ places, None] >> shifts & 1).astype(np.bool_)
        return found

    return SyndromeDecoder("look-up table", decode)
