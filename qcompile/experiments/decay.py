"""A memory's error per round, fitted over several numbers of rounds.

A logical operator's expectation falls as A exp(-2 error rounds). The faults of the preparation and of the last
measurement are the same in each experiment, so they end up in the amplitude A.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np

from qcompile.experiments.analysis import Analysis, BatchAnalysis, Estimate
from qcompile.experiments.batch import Batch
from qcompile.experiments.memory.prediction import round_seconds
from qcompile.experiments.sweep import ideal_values

_STEPS = 80
_VISIBLE = 2
"""A point shows a signal if it lies so many error bars above 0."""


@dataclass(frozen=True)
class Point:
    """What is left of a state: the corrected expectation over the ideal one, as the mean over the logical qubits."""

    state: str
    bare: bool
    rounds: int
    expectation: Estimate


@dataclass(frozen=True)
class Curve:
    """The fit for one state. Its figures are None if too few points show a signal.

    Attributes:
        qubits: Those that hold the state.
        amplitude: What the ends alone would leave of the expectation. With one number of rounds it is taken as 1.
        misfit: Chi squared for each degree of freedom; None with fewer than three numbers of rounds. Where it is
            above 1, the error bar has been widened by its root.
    """

    state: str
    bare: bool
    qubits: tuple[int, ...]
    error_per_round: Estimate | None
    amplitude: float | None
    misfit: float | None


@dataclass(frozen=True)
class Decay(BatchAnalysis):
    """How fast a memory loses its state.

    Attributes:
        error_per_round: Of one logical qubit, as the mean over the states. None unless each state has a fit.
        bare_error_per_round: The same for the baseline, in the time of a round.
        includes_ends: True with one number of rounds, which cannot tell the faults of the ends from the rest.
        corrected: Whether the shots were decoded.
        round_seconds: None if the chip does not say how long its gates and readouts last.
        lifetime, bare_lifetime: The seconds in which the expectation falls to 1/e. None without `round_seconds`, or
            if no decay shows.
    """

    error_per_round: Estimate | None
    bare_error_per_round: Estimate | None
    includes_ends: bool
    corrected: bool
    round_seconds: float | None
    lifetime: Estimate | None
    bare_lifetime: Estimate | None
    curves: tuple[Curve, ...]
    points: tuple[Point, ...]


class Sample(NamedTuple):
    """One operator in one experiment. `value` is its mean over the shots, and `ideal` that without noise."""

    rounds: int
    value: float
    shots: float
    ideal: float = 1.0


class Fit(NamedTuple):
    error_per_round: Estimate
    amplitude: float
    misfit: float | None


def fit_decay(batch: Batch, analyses: Mapping[str, Analysis]) -> Decay:
    """Fit each logical operator of each state apart, and take their mean."""
    encoded = batch.encoded
    corrected = all(analyses[name].corrected_outcomes is not None for name in encoded)
    samples = defaultdict[tuple[str, bool, tuple[int, ...]], dict[str, list[Sample]]](lambda: defaultdict(list))
    points = []
    for name, result in batch.results.items():
        program, analysis, is_bare = result.program(), analyses[name], name not in encoded
        ideals, left = ideal_values(program), []
        state = program.prepare[0] if len(set(program.prepare)) == 1 else ",".join(program.prepare)
        for logical in (logical for logical in analysis.logicals if ideals[logical.name]):
            ideal, found = ideals[logical.name], (corrected and logical.corrected_expectation) or logical.expectation
            sample = Sample(program.rounds, found.value, analysis.shots * analysis.kept.value, ideal)
            samples[state, is_bare, program.roles["outputs"]][logical.name].append(sample)
            left.append(Estimate(found.value / ideal, found.error / abs(ideal)))
        points.append(Point(state, is_bare, program.rounds, _mean_of_related(left)))

    curves = tuple(_curve(*key, list(map(fit, by_name.values()))) for key, by_name in samples.items())
    error, bare = (mean_of([c.error_per_round for c in curves if c.bare == is_bare]) for is_bare in (False, True))
    seconds = round_seconds(batch[next(iter(encoded))])
    return Decay(
        dict(analyses),
        error_per_round=error,
        bare_error_per_round=bare,
        includes_ends=any(len({p.rounds for p in points if p.state == curve.state}) == 1 for curve in curves),
        corrected=corrected,
        round_seconds=seconds,
        lifetime=_lifetime(error, seconds),
        bare_lifetime=_lifetime(bare, seconds),
        curves=curves,
        points=tuple(points),
    )


def fit(samples: Sequence[Sample]) -> Fit | None:
    """Least squares on the expectations, each weighted by the variance that the curve gives it.

    That is the binomial's maximum likelihood. Unlike a line through logarithms, it takes points near 0 without bias.

    >>> found = fit([Sample(rounds, 0.9 * math.exp(-2 * 0.01 * rounds), 10_000) for rounds in (2, 4, 8)])
    >>> print(found.error_per_round, round(found.amplitude, 6))
    0.01000 +- 0.00085 0.9
    """
    rounds, values, shots, ideals = np.array(samples, dtype=float).T

    def bars(means: np.ndarray) -> np.ndarray:  # Wilson's, which do not vanish when all shots agree.
        return np.asarray(np.sqrt(np.maximum(1 - means**2, 0) * shots + 1) / (shots + 1))

    # The parameters are the error per round and, unless there is one number of rounds, the logarithm of A.
    terms = np.column_stack([-2 * rounds, np.ones_like(rounds)][: min(2, len(set(rounds)))])
    seen = values * np.sign(ideals) > _VISIBLE * bars(values)
    if len(set(rounds[seen])) < terms.shape[1]:
        return None
    weights = (np.abs(values) / bars(values))[seen]
    found = np.linalg.lstsq(terms[seen] * weights[:, None], np.log((values / ideals)[seen]) * weights)[0]
    for _ in range(_STEPS):
        curve = ideals * np.exp(np.minimum(terms @ found, 1))
        slopes, residuals = terms * (curve / bars(curve))[:, None], (values - curve) / bars(curve)
        found += np.linalg.lstsq(slopes, residuals)[0] / 3  # Short steps, since the weights move with the curve.
    freedom = len(samples) - terms.shape[1]
    misfit = float(residuals @ residuals) / freedom if freedom else None
    variance = np.linalg.pinv(slopes.T @ slopes)[0, 0] * max(1.0, misfit or 0.0)
    return Fit(Estimate(float(found[0]) + 0.0, math.sqrt(variance)), math.exp(found[1:].sum()), misfit)


def mean_of(parts: Sequence[Estimate | None]) -> Estimate | None:
    """Of figures from different shots. None if there are none, or one is missing."""
    known = list(filter(None, parts))
    if not known or len(known) < len(parts):
        return None
    return Estimate(fmean(part.value for part in known), math.hypot(*(part.error for part in known)) / len(known))


def _mean_of_related(parts: Sequence[Estimate]) -> Estimate:
    """The logical qubits of one run may fail together, so their error bars are averaged too."""
    return Estimate(fmean(part.value for part in parts), fmean(part.error for part in parts))


def _curve(state: str, bare: bool, qubits: tuple[int, ...], fits: Sequence[Fit | None]) -> Curve:
    if len(known := list(filter(None, fits))) < len(fits):
        return Curve(state, bare, qubits, None, None, None)
    misfit = max((one.misfit for one in known if one.misfit is not None), default=None)
    error = _mean_of_related([one.error_per_round for one in known])
    return Curve(state, bare, qubits, error, fmean(one.amplitude for one in known), misfit)


def _lifetime(error: Estimate | None, seconds: float | None) -> Estimate | None:
    if not (error and seconds and error.value > _VISIBLE * error.error):
        return None
    lifetime = seconds / error.value / 2
    return Estimate(lifetime, lifetime * error.error / error.value)
