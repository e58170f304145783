"""How often decoding fails on a noisy circuit."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import stim

from qcompile.decoding.bits import batch_sizes
from qcompile.decoding.choice import choose_decoder
from qcompile.decoding.error_model import error_model
from qcompile.decoding.interface import DecoderName


class Failures(NamedTuple):
    """Of the `shots`, `failures` had some observable wrong after decoding; `by_observable` counts each apart."""

    shots: int
    failures: int
    by_observable: tuple[int, ...]
    decoder: str


def sample_failures(
    circuit: stim.Circuit,
    *,
    shots: int,
    failures: int | None = None,
    seed: int = 0,
    decoder: DecoderName = "auto",
    should_stop: Callable[[], bool] | None = None,
) -> Failures:
    """Sample and decode `shots`, or fewer once `failures` have been seen. The same seed gives the same figures.

    Raises MissingDecoderError if the circuit needs the extra `decode`, and that is not installed.

    Args:
        should_stop: Asked after each batch.

    >>> circuit = stim.Circuit("X_ERROR(0.1) 0 1 2\\nM 0 1 2\\nDETECTOR rec[-1] rec[-2]\\nDETECTOR rec[-2] rec[-3]")
    >>> found = sample_failures(circuit + stim.Circuit("OBSERVABLE_INCLUDE(0) rec[-1]"), shots=100_000)
    >>> round(found.failures / found.shots, 2)
    0.03
    """
    chosen = choose_decoder(error_model(circuit), decoder)
    sampler = circuit.compile_detector_sampler(seed=seed % 2**64)
    done, failed, by_observable = 0, 0, np.zeros(circuit.num_observables, dtype=np.int64)
    for size in batch_sizes(shots, circuit.num_detectors, slow=chosen.is_slow):
        fired, flipped = sampler.sample(size, separate_observables=True)
        wrong = chosen.decode(fired) != flipped
        done, failed = done + size, failed + int(wrong.any(axis=1).sum())
        by_observable += wrong.sum(axis=0)
        if (failures is not None and failed >= failures) or (should_stop and should_stop()):
            break
    return Failures(done, failed, tuple(by_observable.tolist()), chosen.name)
