"""The logical error of a preparation after one ideal round of error correction, by sampling."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from qcompile.algebra.pauli import Pauli
from qcompile.decoding.bits import Packed, batch_sizes, distinct_rows, pack
from qcompile.decoding.code_decoder import code_decoder
from qcompile.ir.encoder import Encoder
from qcompile.noise.effects import Faults
from qcompile.noise.ideal_round import round_faults
from qcompile.noise.model import noise_model
from qcompile.noise.syndromes import decoded_apart
from qcompile.noise.watched import promised_logicals

_MOST_SLOW_SHOTS = 20_000


@dataclass(frozen=True)
class LogicalError:
    """Of the `shots`, `kept_shots` had every check even, and `failures` of those were decoded wrongly.

    Of the kept shots, `accepted_shots` also had no syndrome, and `accepted_failures` of those a wrong logical value.
    """

    shots: int
    kept_shots: int
    failures: int
    decoder: str
    accepted_shots: int = 0
    accepted_failures: int = 0

    @property
    def of_accepted(self) -> LogicalError:
        """The same run, as an experiment that detects errors sees it: it keeps only the accepted shots."""
        return LogicalError(self.shots, self.accepted_shots, self.accepted_failures, "none")

    @property
    def kept(self) -> float:
        return self.kept_shots / self.shots

    @property
    def error(self) -> float:
        """The share of the kept shots that failed."""
        return self.failures / max(1, self.kept_shots)

    @property
    def error_bar(self) -> float:
        return wilson_error(self.error, self.kept_shots)


def wilson_error(share: float, shots: float) -> float:
    """Half the Wilson interval at one standard deviation. Unlike the standard error, it never vanishes."""
    return math.sqrt(share * (1 - share) * shots + 0.25) / (shots + 1)


def simulate_logical_error(encoder: Encoder, shots: int = 1_000_000, seed: int = 0) -> LogicalError:
    """Sample the encoder and its readout under the model, discard the flagged shots, and decode the rest.

    A code with a slow decoder gets at most 20,000 shots. Raises InputError without a calibration, or without the
    extra `decode` for a code that is too large for a look-up table.
    """
    model, logicals, stabilizers = noise_model(encoder.device), promised_logicals(encoder), encoder.code.stabilizers
    operators: list[Pauli] = []
    decoders = []
    for part in decoded_apart(stabilizers, logicals):
        own, count = part.operators(stabilizers, logicals), len(part.logicals)
        decoder = code_decoder(own, count, round_faults(encoder, model, own))
        start = len(operators)
        operators += own
        decoders.append((decoder, slice(start, start + count), slice(start + count, len(operators))))
    slow, width = any(decoder.is_slow for decoder, _, _ in decoders), len(operators) + len(encoder.checks)
    shots = min(shots, _MOST_SLOW_SHOTS) if slow else shots

    faults, rng = round_faults(encoder, model, operators), np.random.default_rng(seed % 2**64)
    kept_shots = failures = accepted_shots = accepted_failures = 0
    for size in batch_sizes(shots, width + 64 * int(faults.rates.sum()), slow=slow):
        flips, counts = distinct_rows(_sample(faults, width, size, rng), width)
        kept = ~flips[:, len(operators) :].any(axis=1)
        flips, counts = flips[kept], counts[kept]
        wrong, seen = np.zeros(len(flips), dtype=bool), np.zeros(len(flips), dtype=bool)
        for decoder, of_logicals, of_stabilizers in decoders:
            wrong |= (decoder.decode(flips[:, of_stabilizers]) != flips[:, of_logicals]).any(axis=1)
            seen |= flips[:, of_stabilizers].any(axis=1)
        accepted_shots += int(counts[~seen].sum())
        accepted_failures += int(counts[~seen & flips.any(axis=1)].sum())
        kept_shots, failures = kept_shots + int(counts.sum()), failures + int(counts[wrong].sum())
    names = "; ".join(dict.fromkeys(found.name for found, _, _ in decoders))
    return LogicalError(shots, kept_shots, failures, names, accepted_shots, accepted_failures)


def _sample(faults: Faults, width: int, shots: int, rng: np.random.Generator) -> Packed:
    """Scatter each fault's occurrences over the shots. Where faults are rare, that is ten times as fast as Stim."""
    effects = pack(faults.effects.tolist(), 64 * (width // 64 + 1)).view(np.uint64)
    occurring = effects.repeat(rng.poisson(faults.rates * shots), axis=0)
    hit, flips = rng.integers(shots, size=len(occurring)), np.zeros((shots, effects.shape[1]), dtype=np.uint64)
    for word, effect in zip(flips.T, occurring.T, strict=True):
        np.bitwise_xor.at(word, hit, effect)
    return flips.view(np.uint8)
