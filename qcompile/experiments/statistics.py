"""From a result's shots to their analysis."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from statistics import fmean

from qcompile.decoding.bits import Bits, Weights, batch_sizes
from qcompile.decoding.interface import Decoding
from qcompile.decoding.logical_error import wilson_error
from qcompile.decoding.parallel import with_workers
from qcompile.errors import InputError
from qcompile.experiments.analysis import ALWAYS, Analysis, DetectorRate, Estimate, Observable
from qcompile.experiments.reading import Named, Reading
from qcompile.experiments.tally import Tally, Totals

_WORTH_WORKERS = 8.0
"""The seconds of work that must be left, for it to pay to start other processes."""


def analyze_batches(
    reading: Reading,
    batch: Callable[[slice], tuple[Bits, Weights | None]],
    rows: int,
    shots: int,
    read_as: str,
    *,
    decoder: Decoding | None,
    report: Callable[[float], None] | None = None,
) -> Analysis:
    """Analyze `rows` outcomes.

    Args:
        batch: Gives some of them, as `reading.read` does, with their weights unless each is one shot.
        decoder: None leaves out correction.
        report: Called with the fraction that is done.
    """
    tally, done, workers = Tally(reading, decoder and decoder.name), 0, decoder.jobs - 1 if decoder else 0
    width = len(reading.qubits) + len(reading.logicals)
    with ExitStack() as at_the_end:
        for size in batch_sizes(rows, width, slow=bool(tally.decoder and tally.decoder.is_slow)):
            started = time.process_time()
            tally.add(*batch(slice(done, done + size)))
            done += size
            is_long = (time.process_time() - started) * (rows - done) / size > _WORTH_WORKERS
            if is_long and workers and decoder and tally.decoder and reading.model is not None:
                helped = with_workers(tally.decoder, reading.model, decoder.name, workers)
                tally.decoder, workers = at_the_end.enter_context(helped), 0
            if report:
                report(done / rows)
    if not tally.kept.weight:
        advice = "Take more shots." if read_as == "simulated" else f"Check the bit order, which was read as {read_as}."
        cause = f"fired a detector by round {reading.postselect}" if reading.postselect else "raised a flag"
        raise InputError(f"each of the {shots} shot(s) {cause}, so none is left to analyze. {advice}")
    return _Summary(reading, tally, shots).analysis(read_as)


class _Summary:
    def __init__(self, reading: Reading, tally: Tally, shots: int) -> None:
        self.reading, self.tally, self.shots = reading, tally, shots

    def analysis(self, read_as: str) -> Analysis:
        reading, tally = self.reading, self.tally
        logicals = tuple(self._logical(index, named) for index, named in enumerate(reading.logicals))
        return Analysis(
            shots=self.shots,
            read_as=read_as,
            stabilizers=tuple(self._stabilizer(index, named) for index, named in enumerate(reading.stabilizers)),
            accepted=self._share(tally.accepted.weight, tally.weight),
            logicals=logicals,
            outcomes=_shares(tally.kept),
            accepted_outcomes=_shares(tally.accepted),
            kept=self._share(tally.kept.weight, tally.weight) if reading.discarding else ALWAYS,
            corrected_outcomes=_shares(tally.corrected) if tally.decoder else None,
            logical_error=self._logical_error(tally.corrected) if tally.decoder else None,
            decoder=tally.decoder_name,
            raw_logical_error=self._logical_error(tally.kept),
            accepted_logical_error=self._logical_error(tally.accepted),
            detectors=self._detectors(),
            rounds=reading.rounds,
            error_per_round=_error_per_round(logicals, reading.rounds),
        )

    def _share(self, part: float, whole: float) -> Estimate:
        """Of some of the shots, given by their weight."""
        share = min(float(part / whole), 1.0)
        return Estimate(share, wilson_error(share, self.shots * whole / self.tally.weight))

    def _expectation(self, minus: float, whole: float) -> Estimate:
        share = self._share(minus, whole)
        return Estimate(1 - 2 * share.value, 2 * share.error)

    def _stabilizer(self, index: int, named: Named) -> Observable:
        tally = self.tally
        accepted = self._expectation(0, tally.accepted.weight) if tally.accepted.weight else None
        raw = self._expectation(tally.fired_when_kept[index], tally.kept.weight)
        return Observable(named.name, named.operator, 1, raw, accepted)

    def _logical(self, index: int, named: Named) -> Observable:
        def among(totals: Totals) -> Estimate | None:
            return self._expectation(totals.minus[index], totals.weight) if totals.weight else None

        tally, ideal = self.tally, None if named.ideal is None else 1 - 2 * named.ideal
        raw = self._expectation(tally.kept.minus[index], tally.kept.weight)
        corrected = among(tally.corrected) if tally.decoder else None
        return Observable(named.name, named.operator, ideal, raw, among(tally.accepted), corrected)

    def _logical_error(self, totals: Totals) -> Estimate | None:
        ideals = [(i, str(named.ideal)) for i, named in enumerate(self.reading.logicals) if named.ideal is not None]
        if not ideals or not totals.weight:
            return None
        wrong = (weight for bits, weight in totals.outcomes.items() if any(bits[i] != ideal for i, ideal in ideals))
        return self._share(math.fsum(wrong), totals.weight)

    def _detectors(self) -> tuple[DetectorRate, ...]:
        reading, tally = self.reading, self.tally
        predicted = [None] * len(reading.qubits) if reading.predicted is None else reading.predicted.tolist()
        rates = (self._share(fired, tally.weight) for fired in tally.fired.tolist())
        return tuple(map(DetectorRate, reading.qubits, reading.detector_rounds, rates, predicted))


def _error_per_round(logicals: Sequence[Observable], rounds: int) -> Estimate | None:
    """The mean over the logical qubits. Their failures may go together, so the error bars are averaged too."""
    left = [
        Estimate(found.ideal * found.corrected_expectation.value, found.corrected_expectation.error)
        for found in logicals
        if found.ideal and found.corrected_expectation
    ]
    if not rounds or not left or any(each.value <= each.error for each in left):
        return None
    decay, doubt = fmean(math.log(1 / each.value) for each in left), fmean(each.error / each.value for each in left)
    return Estimate(decay / (2 * rounds), doubt / (2 * rounds))


def _shares(totals: Totals) -> dict[str, float]:
    total = math.fsum(totals.outcomes.values())
    shares = {outcome: weight / total for outcome, weight in totals.outcomes.items()}
    return dict(sorted(shares.items(), key=lambda item: (-item[1], item[0])))
