"""From an experiment's shots to their analysis."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from qcompile.decoding.bits import Packed, Weights, batch_sizes, pack
from qcompile.decoding.logical_error import wilson_error
from qcompile.errors import InputError
from qcompile.experiments.analysis import ALWAYS, Analysis, Estimate, Observable
from qcompile.experiments.counts import Counts
from qcompile.experiments.experiment import Experiment
from qcompile.experiments.readout import Parity
from qcompile.experiments.tally import Tally, Totals


def analyze_counts(experiment: Experiment, counts: Counts, *, correct: bool = True) -> Analysis:
    """Analyze the outcomes of an experiment that measures something."""
    outcomes = [outcome for outcome, fraction in counts.fractions.items() if fraction]

    def batch(rows: range) -> tuple[Packed, Weights]:
        some = outcomes[rows.start : rows.stop]
        return pack(some, len(experiment.measured)), np.array([counts.fractions[outcome] for outcome in some])

    return analyze_batches(experiment, batch, len(outcomes), counts.shots, counts.read_as, correct=correct)


def analyze_batches(
    experiment: Experiment,
    batch: Callable[[range], tuple[Packed, Weights | None]],
    rows: int,
    shots: int,
    read_as: str,
    *,
    correct: bool = True,
    report: Callable[[float], None] | None = None,
) -> Analysis:
    """Analyze `rows` outcomes, which `batch` gives a range at a time, with their weights unless each is one shot."""
    tally, done = Tally(experiment, correct), 0
    width = max(tally.width, len(experiment.measured))
    for size in batch_sizes(rows, width, slow=bool(tally.correction and tally.correction.is_slow)):
        tally.add(*batch(range(done, done + size)))
        done += size
        if report:
            report(done / rows)
    return _summarize(experiment, tally, shots, read_as)


def _summarize(experiment: Experiment, tally: Tally, shots: int, read_as: str) -> Analysis:
    if not tally.kept.weight:
        advice = "Take more shots." if read_as == "simulated" else f"Check the bit order, which was read as {read_as}."
        raise InputError(f"each of the {shots} shot(s) raised a flag, so none is left to analyze. {advice}")

    stabilizers, logicals = experiment.readout
    total = tally.kept.weight + tally.flagged

    def expectation(totals: Totals, index: int) -> Estimate | None:
        if not totals.weight:
            return None
        minus = float(totals.minus[index] / (totals.minus[index] + totals.plus[index]))
        return Estimate(1 - 2 * minus, 2 * wilson_error(minus, shots * totals.weight / total))

    def observable(index: int, parity: Parity) -> Observable:
        ideal = None if parity.ideal is None else 1 - 2 * parity.ideal
        raw, accepted = expectation(tally.kept, index), expectation(tally.accepted, index)
        logical = index - len(stabilizers)
        corrected = expectation(tally.corrected, logical) if tally.correction and logical >= 0 else None
        assert raw is not None
        return Observable(parity.name, str(parity.operator), ideal, raw, accepted, corrected)

    observables = [observable(index, parity) for index, parity in enumerate((*stabilizers, *logicals))]
    corrected_outcomes = _shares(tally.corrected) if tally.correction else None
    return Analysis(
        shots=shots,
        read_as=read_as,
        stabilizers=tuple(observables[: len(stabilizers)]),
        accepted=_proportion(tally.accepted.weight / total, shots),
        logicals=tuple(observables[len(stabilizers) :]),
        outcomes=_shares(tally.kept),
        accepted_outcomes=_shares(tally.accepted),
        kept=_proportion(tally.kept.weight / total, shots) if experiment.check_bits else ALWAYS,
        corrected_outcomes=corrected_outcomes,
        logical_error=_logical_error(logicals, corrected_outcomes, shots * tally.kept.weight / total),
        decoder=tally.decoder,
    )


def _logical_error(logicals: tuple[Parity, ...], outcomes: dict[str, float] | None, shots: float) -> Estimate | None:
    ideals = [(index, str(logical.ideal)) for index, logical in enumerate(logicals) if logical.ideal is not None]
    if outcomes is None or not ideals:
        return None
    wrong = (share for outcome, share in outcomes.items() if any(outcome[index] != ideal for index, ideal in ideals))
    return _proportion(math.fsum(wrong), shots)


def _proportion(value: float, shots: float) -> Estimate:
    value = min(value, 1.0)
    return Estimate(value, wilson_error(value, shots))


def _shares(totals: Totals) -> dict[str, float]:
    total = math.fsum(totals.outcomes.values())
    shares = {outcome: weight / total for outcome, weight in totals.outcomes.items()}
    return dict(sorted(shares.items(), key=lambda item: (-item[1], item[0])))
