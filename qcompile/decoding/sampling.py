"""How often decoding fails on a noisy circuit."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import stim

from qcompile._support.control import Control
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
    interrupted: bool = False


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


def sample_in_time(
    circuit: stim.Circuit, seconds: float, *, shots: int, failures: int, seed: int, decoder: DecoderName
) -> Failures:
    """As `sample_failures`, but it ends so long after the decoder is built, even if no shot has been decoded by then.

    A trial of the decoder could take all that time. So the shots themselves tell whether it does more harm than good.
    """
    chosen = choose_decoder(error_model(circuit), decoder, trial=False)
    sampler, clock = circuit.compile_detector_sampler(seed=seed % 2**64), Control(time_limit=seconds)
    largest = max(batch_sizes(min(shots, 1 << 20), circuit.num_detectors, slow=chosen.is_slow))
    done, tallies = 0, np.zeros((2, 1 + circuit.num_observables), dtype=np.int64)
    with clock.optional():
        while done < shots and tallies[0, 0] < failures and not (done and clock.should_stop()):
            # A batch that is cut short is lost, so each is a small part of what went before.
            size = min(shots - done, largest, max(done // 4, 1 if chosen.is_slow else 256))
            fired, flipped = sampler.sample(size, separate_observables=True)
            wrong = np.array([chosen.decode(fired) != flipped, flipped])
            tallies += np.column_stack([wrong.any(axis=2).sum(axis=1), wrong.sum(axis=1)])
            done += size
    (failed, *by_observable), (raw, *raw_by_observable) = tallies.tolist()
    name = chosen.name
    if failed - raw > 2 * math.sqrt(failed + raw):
        failed, by_observable, name = raw, raw_by_observable, f"none, as {name} would raise the logical error"
    return Failures(done, failed, tuple(by_observable), name, interrupted=clock.stopped_by == "interrupt")
