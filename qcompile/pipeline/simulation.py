"""A result -> shots sampled under the noise model -> what they say about the experiment."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import cast

import stim

from qcompile._support.control import Progress
from qcompile.decoding.bits import Bits
from qcompile.decoding.interface import DecoderName
from qcompile.errors import InputError, quoted
from qcompile.experiments.analysis import Analysis
from qcompile.experiments.experiment import Experiment, measuring_experiment
from qcompile.io.devices.loading import load_device
from qcompile.ir.program import Program
from qcompile.ir.result import Result
from qcompile.pipeline.recalibration import moved_encoder, moved_program
from qcompile.pipeline.settings import (
    decoder_to_use,
    has_rounds,
    program_to_analyze,
    refuse_without_rounds,
    reporter,
    with_rounds,
)

DEFAULT_SHOTS = 100_000


def simulate(
    result: Result,
    shots: int = DEFAULT_SHOTS,
    *,
    seed: int = 0,
    device: object = None,
    prepare: str | Sequence[str] | None = None,
    measure: str | None = None,
    rounds: int | None = None,
    postselect: int | None = None,
    correct: bool = True,
    decoder: DecoderName = "auto",
    progress: Callable[[Progress], None] | None = None,
) -> Analysis:
    """Sample an experiment under its chip's noise model with Stim, and analyze the shots as `analyze` would.

    The model leaves out crosstalk, leakage, coherent errors, uneven readout and drift.

    Args:
        result: An encoder, an experiment, a memory or a placed circuit.
        seed: The same seed gives the same shots, with one version of Stim on one kind of processor.
        device: Another calibration to use: anything that `load_device` takes. The circuit must fit it as it is.
        prepare, measure: As for `Experiment`. By default the result's own; for a bare encoder, |0> on each input and
            the measurement that reveals most.
        rounds: For a memory, in place of its own number.
        postselect, correct, decoder, progress: As for `analyze`.

    >>> from qcompile import compile_encoder
    >>> encoder = compile_encoder("steane", "quantinuum-h2", method="standard-form")
    >>> analysis = simulate(encoder, 10_000, prepare="1")
    >>> analysis.accepted.value > 0.95, max(analysis.corrected_outcomes, key=analysis.corrected_outcomes.get)
    (True, '1')
    """
    run = what_to_simulate(result, device, prepare, measure, rounds, postselect)
    return simulate_run(run, shots, seed, decoder_to_use(decoder, correct), progress)


def simulate_run(
    run: Experiment | Program,
    shots: int,
    seed: int,
    decoder: DecoderName | None,
    progress: Callable[[Progress], None] | None,
) -> Analysis:
    """`simulate`, for what `what_to_simulate` gives."""
    from qcompile.experiments.reading import read_experiment, read_rounds
    from qcompile.experiments.statistics import analyze_batches

    if isinstance(shots, bool) or not isinstance(shots, Integral) or shots < 1:
        raise InputError(f"shots must be a whole number, one or more, not {quoted(shots)}.")
    if not isinstance(seed, Integral):
        raise InputError(f"seed must be a whole number, not {quoted(seed)}.")
    report, circuit, seed = reporter(progress, "sampling"), _with_noise(run), int(seed) % 2**64
    if isinstance(run, Experiment):
        reading, of_bits = read_experiment(run), circuit.compile_sampler(seed=seed)

        def sample(count: int) -> Bits:
            return reading.read(of_bits.sample(count, bit_packed=True))

    else:
        reading, of_flips = read_rounds(run, circuit), circuit.compile_detector_sampler(seed=seed)
        ideal = reading.ideal_bits

        def sample(count: int) -> Bits:
            return cast("Bits", of_flips.sample(count, append_observables=True) ^ ideal)

    return analyze_batches(
        reading,
        lambda rows: (sample(rows.stop - rows.start), None),
        rows=int(shots),
        shots=int(shots),
        read_as="simulated",
        decoder=decoder,
        report=report,
    )


def noisy_circuit(
    result: Result,
    *,
    device: object = None,
    prepare: str | Sequence[str] | None = None,
    measure: str | None = None,
    rounds: int | None = None,
) -> stim.Circuit:
    """The Stim circuit that `simulate` samples, with detectors and observables for sinter and other decoders."""
    return _with_noise(what_to_simulate(result, device, prepare, measure, rounds))


def what_to_simulate(
    result: Result,
    device: object,
    prepare: str | Sequence[str] | None,
    measure: str | None,
    rounds: int | None = None,
    postselect: int | None = None,
) -> Experiment | Program:
    """What these settings make of a result, on the device that is to be simulated."""
    if not has_rounds(result):
        refuse_without_rounds(rounds=rounds, postselect=postselect)
        return simulated_experiment(result, device, prepare, measure)
    program = program_to_analyze(with_rounds(result, prepare, measure, rounds), postselect)
    return program if device is None else moved_program(program, load_device(device))


def simulated_experiment(
    result: object, device: object, prepare: str | Sequence[str] | None, measure: str | None
) -> Experiment:
    """`what_to_simulate`, for an encoder or an experiment."""
    experiment = measuring_experiment(result, prepare, measure)
    if device is None:
        return experiment
    return Experiment(
        moved_encoder(experiment.encoder, load_device(device)),
        experiment.prepare,
        experiment.measure,
        bases=experiment.chosen_bases,
    )


def _with_noise(run: Experiment | Program) -> stim.Circuit:
    from qcompile.experiments.noisy import noisy_stim_text
    from qcompile.noise.rounds import noisy_text

    return stim.Circuit(noisy_stim_text(run) if isinstance(run, Experiment) else noisy_text(run))
