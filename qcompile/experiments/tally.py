"""Running totals over batches of shots, so that no more than a batch is ever held."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from qcompile.decoding.bits import Bits, Weights, distinct_rows
from qcompile.decoding.interface import DecoderName, MissingDecoderError, SyndromeDecoder
from qcompile.errors import InputWarning
from qcompile.experiments.reading import Reading

_WIDEST_GROUPED = 64
"""Shots with at most this many detectors and logical operators recur so often that grouping them saves time."""


class Totals:
    """The weight of some of the shots, of each logical outcome among them, and of each operator's reading -1."""

    def __init__(self, logicals: int) -> None:
        self.weight = 0.0
        self.minus = np.zeros(logicals)
        self.outcomes: dict[str, float] = defaultdict(float)

    def add(self, reads_minus: Bits, weights: Weights | None) -> None:
        self.weight += _total(reads_minus, weights)
        if reads_minus.size:
            outcomes, totals = _grouped(reads_minus, weights)
            self.minus += _column_sums(outcomes, totals)
            for outcome, total in zip(outcomes.view(np.uint8) + ord("0"), totals.tolist(), strict=True):
                self.outcomes[outcome.tobytes().decode()] += total


class Tally:
    """`fired` counts each detector in all shots, and `fired_when_kept` in those that are not discarded."""

    def __init__(self, reading: Reading, decoder: DecoderName | None) -> None:
        self._detectors, self._discarding, self._asked = len(reading.qubits), reading.discarding, decoder
        self.weight = 0.0
        self.fired, self.fired_when_kept = np.zeros(self._detectors), np.zeros(self._detectors)
        self.kept, self.accepted, self.corrected = (Totals(len(reading.logicals)) for _ in range(3))
        self.decoder: SyndromeDecoder | None = None
        self.decoder_name = "none, as asked"
        if decoder:
            with self._unless_decoder_is_missing():
                self.decoder = reading.decoder(decoder)
                self.decoder_name = self.decoder.name

    def add(self, rows: Bits, weights: Weights | None = None) -> None:
        """Take what `Reading.read` gives for each shot, or for each outcome if there are weights."""
        if rows.shape[1] <= _WIDEST_GROUPED:
            rows, weights = _grouped(rows, weights)
        self.weight += _total(rows, weights)
        fired_in_batch = _column_sums(rows[:, : self._detectors], weights)
        self.fired += fired_in_batch
        if self._discarding:
            rows, weights = _where_quiet(rows[:, self._discarding], rows, weights)
            fired_in_batch = _column_sums(rows[:, : self._detectors], weights)
        self.fired_when_kept += fired_in_batch

        fired, logicals = rows[:, : self._detectors], rows[:, self._detectors :]
        self.kept.add(logicals, weights)
        self.accepted.add(*_where_quiet(fired, logicals, weights))
        if self.decoder and len(rows):
            with self._unless_decoder_is_missing():
                self.corrected.add(logicals ^ self.decoder.decode(fired), weights)

    @contextmanager
    def _unless_decoder_is_missing(self) -> Iterator[None]:
        """The rest of an analysis holds without correction, so a missing package only warns, unless it was named."""
        try:
            yield
        except MissingDecoderError as error:
            if self._asked != "auto":
                raise
            self.decoder, self.decoder_name = None, f"none: {error}"
            warnings.warn(f"no error was corrected: {error}", InputWarning, stacklevel=1)


def _grouped(rows: Bits, weights: Weights | None) -> tuple[Bits, Weights]:
    return distinct_rows(np.packbits(rows, axis=1, bitorder="little"), rows.shape[1], weights)


def _where_quiet(fired: Bits, rows: Bits, weights: Weights | None) -> tuple[Bits, Weights | None]:
    quiet = np.flatnonzero(~fired.any(axis=1))
    return rows[quiet], None if weights is None else weights[quiet]


def _total(rows: Bits, weights: Weights | None) -> float:
    return float(len(rows) if weights is None else weights.sum())


def _column_sums(rows: Bits, weights: Weights | None) -> Weights:
    sums: Weights = rows.sum(axis=0, dtype=np.int32) if weights is None else np.einsum("s,so->o", weights, rows)
    return sums
