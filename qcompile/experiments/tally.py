"""Running totals over batches of shots, so that no more than a batch is ever held."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from qcompile.decoding.bits import Bits, Packed, ParityReader, Weights, distinct_rows
from qcompile.decoding.interface import MissingDecoderError
from qcompile.errors import InputWarning
from qcompile.experiments.correction import Correction
from qcompile.experiments.experiment import Experiment


class Totals:
    """The weight of some of the shots, and of those among them in which each operator read +1 and -1."""

    def __init__(self, operators: int, logicals: int) -> None:
        self.weight = 0.0
        self.plus, self.minus = np.zeros(operators), np.zeros(operators)
        self.outcomes: dict[str, float] = defaultdict(float)
        self._logicals = logicals

    def add(self, reads_minus: Bits, weights: Weights) -> None:
        """Take a row for each outcome, which ends with the logical operators."""
        self.weight += float(weights.sum())
        self.plus += np.einsum("s,so->o", weights, ~reads_minus)
        self.minus += np.einsum("s,so->o", weights, reads_minus)
        if self._logicals:
            packed = np.packbits(reads_minus[:, -self._logicals :], axis=1, bitorder="little")
            outcomes, totals = distinct_rows(packed, self._logicals, weights)
            for outcome, total in zip(outcomes.view(np.uint8) + ord("0"), totals.tolist(), strict=True):
                self.outcomes[outcome.tobytes().decode()] += total


class Tally:
    """Flagged shots are set aside first. `kept` and `accepted` list the stabilizers, then the logical operators."""

    def __init__(self, experiment: Experiment, correct: bool) -> None:
        stabilizers, logicals = experiment.readout
        parities = (*stabilizers, *logicals)
        self.width = len(parities) + len(experiment.check_bits)
        self.flagged = 0.0
        self.kept, self.accepted = Totals(len(parities), len(logicals)), Totals(len(parities), len(logicals))
        self.corrected = Totals(len(logicals), len(logicals))
        self._stabilizers = len(stabilizers)
        self._inverted = np.array([parity.inverted for parity in parities], dtype=np.bool_)
        self._read = ParityReader([*(p.bits for p in parities), *experiment.check_bits], len(experiment.measured))
        self.correction, self.decoder = None, "none, as asked"
        if correct:
            with self._unless_decoder_is_missing():
                self.correction = Correction(experiment)
                self.decoder = self.correction.name

    def add(self, outcomes: Packed, weights: Weights | None = None) -> None:
        """Take a row of measured bits for each shot, or for each outcome if there are weights."""
        sums, weights = distinct_rows(self._read(outcomes), self.width, weights)
        flagged = sums[:, len(self._inverted) :].any(axis=1)
        self.flagged += float(weights[flagged].sum())
        reads_minus, weights = sums[~flagged, : len(self._inverted)] ^ self._inverted, weights[~flagged]
        stabilizers, logicals = np.hsplit(reads_minus, [self._stabilizers])
        accepted = ~stabilizers.any(axis=1)
        self.kept.add(reads_minus, weights)
        self.accepted.add(reads_minus[accepted], weights[accepted])
        if self.correction:
            with self._unless_decoder_is_missing():
                self.corrected.add(logicals ^ self.correction.flips(stabilizers), weights)

    @contextmanager
    def _unless_decoder_is_missing(self) -> Iterator[None]:
        """The rest of an analysis holds without correction, so a missing package only warns."""
        try:
            yield
        except MissingDecoderError as error:
            self.correction, self.decoder = None, f"none: {error}"
            warnings.warn(f"no error was corrected: {error}", InputWarning, stacklevel=1)
