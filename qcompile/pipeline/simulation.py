"""A result -> shots sampled under the noise model -> what they say about the experiment."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, cast

import stim

from qcompile._support.control import Progress
from qcompile.codes.fixing import OPEN, is_entangled
from qcompile.decoding.bits import Bits
from qcompile.decoding.interface import DecoderName, Decoding
from qcompile.errors import InputError, quoted
from qcompile.experiments.analysis import Analysis, BatchAnalysis
from qcompile.experiments.batch import Batch, with_settings
from qcompile.experiments.experiment import Experiment, measuring_experiment
from qcompile.experiments.tomography import TOMOGRAPHY
from qcompile.io.devices.loading import load_device
from qcompile.ir.decoder import Decoder
from qcompile.ir.encoder import Encoder
from qcompile.ir.program import Program
from qcompile.ir.result import Result
from qcompile.noise.even import with_noise_to_sample
from qcompile.noise.rotations import mixing_lines
from qcompile.pipeline.batches import Reporter, analyze_each, conclude
from qcompile.pipeline.recalibration import moved_encoder, moved_program
from qcompile.pipeline.settings import (
    decoder_to_use,
    has_rounds,
    program_to_analyze,
    refuse_without_rounds,
    reporter,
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
    rounds: int | Sequence[int] | None = None,
    baseline: bool | None = None,
    postselect: int | None = None,
    decouple: bool | None = None,
    correct: bool = True,
    decoder: DecoderName = "auto",
    jobs: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Any:
    """Sample an experiment under its chip's noise model with Stim, and analyze the shots as `analyze` would.

    The model leaves out crosstalk, leakage, coherent errors, uneven readout and drift.

    Args:
        result: An encoder, an experiment, a memory, a placed circuit or a batch.
        shots: For each experiment.
        seed: The same seed gives the same shots, with one version of Stim on one kind of processor.
        device: Another calibration to use: anything that `load_device` takes. The circuit must fit it as it is.
        prepare, measure: As for `Experiment`. By default the result's own; for a bare encoder, |0> on each input and
            the measurement that reveals most. `measure` may be `tomography`, which is the default for `T`,
            `bloch:THETA:PHI` and entangled states.
        rounds: For a memory, in place of its own number. Several, or `prepare="both"`, give what `Batch.decay` does.
        baseline: Add the same on bare qubits, as `Batch.with_baseline` does. False leaves a batch's own out.
        postselect, decouple, correct, decoder, jobs, progress: As for `analyze`.

    >>> from qcompile import compile_encoder
    >>> encoder = compile_encoder("steane", "quantinuum-h2", method="standard-form")
    >>> analysis = simulate(encoder, 10_000, prepare="1")
    >>> analysis.accepted.value > 0.95, max(analysis.corrected_outcomes, key=analysis.corrected_outcomes.get)
    (True, '1')
    """
    chosen, settled = decoder_to_use(decoder, correct, jobs), to_simulate(result, prepare, measure, rounds, baseline)
    if isinstance(settled, Batch):
        return simulate_batch(settled, device, postselect, shots, seed, chosen, progress, decouple)
    run = what_to_simulate(settled, device, postselect=postselect).with_decoupling(decouple)
    return simulate_run(run, shots, seed, chosen, progress)


def simulate_batch(
    batch: Batch,
    device: object,
    postselect: int | None,
    shots: int,
    seed: int,
    decoder: Decoding | None,
    progress: Reporter,
    decouple: bool | None = None,
) -> BatchAnalysis:
    """`simulate`, for a batch. Each experiment has a seed of its own."""
    chip, names = None if device is None else load_device(device), list(batch.results)

    of_stand_ins: dict[str, Analysis] = {}

    def simulate_one(name: str, postselect: int | None, decoder: Decoding | None, report: Reporter) -> Analysis:
        own_seed = int(seed) * len(names) + names.index(name) if isinstance(seed, Integral) else seed
        run = what_to_simulate(batch[name], chip, postselect=postselect).with_decoupling(decouple)
        if batch.purpose == TOMOGRAPHY and run.rotations:
            of_stand_ins[name] = simulate_run(run, shots, own_seed, decoder, None, mixed=False)
        return simulate_run(run, shots, own_seed, decoder, report)

    return conclude(batch, analyze_each(batch, simulate_one, postselect, decoder, progress), of_stand_ins)


def to_simulate(
    result: Result,
    prepare: str | Sequence[str] | None,
    measure: str | None,
    rounds: int | Sequence[int] | None,
    baseline: bool | None = None,
) -> Result:
    """The result with these settings. A state that no single measurement shows gets tomography."""
    if not isinstance(result, Result) or isinstance(result, Decoder):
        raise InputError(f"only an encoder or an experiment can be run with noise, not {result!r:.80}.")
    settled = with_settings(
        result, prepare=prepare, measure=measure, rounds=rounds, baseline=None if baseline is True else baseline
    )
    own = Experiment(settled) if isinstance(settled, Encoder) else settled
    is_open = isinstance(own, Experiment) and not own.measure and OPEN not in own.prepare
    if is_open and isinstance(own, Experiment) and (own.rotations or is_entangled(own.encoder.state)):
        settled = Batch.tomography(own)
    if not baseline:
        return settled
    return Batch.with_baseline(measuring_experiment(settled) if isinstance(settled, Encoder | Experiment) else settled)


def simulate_run(
    run: Experiment | Program,
    shots: int,
    seed: int,
    decoder: Decoding | None,
    progress: Callable[[Progress], None] | None,
    *,
    mixed: bool = True,
) -> Analysis:
    """`simulate`, for what `what_to_simulate` gives. Unless `mixed`, each rotated input stays its stand-in."""
    from qcompile.experiments.reading import read_experiment, read_rounds
    from qcompile.experiments.statistics import analyze_batches

    if isinstance(shots, bool) or not isinstance(shots, Integral) or shots < 1:
        raise InputError(f"shots must be a whole number, one or more, not {quoted(shots)}.")
    if not isinstance(seed, Integral):
        raise InputError(f"seed must be a whole number, not {quoted(seed)}.")
    report, circuit, seed = reporter(progress, "sampling"), _with_noise(run, to_sample=True), int(seed) % 2**64
    sampled = stim.Circuit("\n".join(mixing_lines(run.rotations if mixed else ()))) + circuit
    if isinstance(run, Experiment):
        reading, of_bits = read_experiment(run), sampled.compile_sampler(seed=seed)

        def sample(count: int) -> Bits:
            return reading.read(of_bits.sample(count, bit_packed=True))

    else:
        reading = read_rounds(run, circuit)
        ideal, of_flips = reading.ideal_bits, sampled.compile_detector_sampler(seed=seed)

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
    decouple: bool | None = None,
) -> stim.Circuit:
    """The Stim circuit that `simulate` samples, with detectors and observables for sinter and other decoders."""
    return _with_noise(what_to_simulate(result, device, prepare, measure, rounds).with_decoupling(decouple))


def what_to_simulate(
    result: Result,
    device: object,
    prepare: str | Sequence[str] | None = None,
    measure: str | None = None,
    rounds: int | None = None,
    postselect: int | None = None,
) -> Experiment | Program:
    """What these settings make of a result, on the device that is to be simulated."""
    if not has_rounds(result):
        refuse_without_rounds(rounds=rounds, postselect=postselect)
        return simulated_experiment(result, device, prepare, measure)
    result = with_settings(result, prepare=prepare, measure=measure, rounds=rounds)
    program = program_to_analyze(result, postselect)
    return with_noise_to_sample(program if device is None else moved_program(program, load_device(device)))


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


def _with_noise(run: Experiment | Program, *, to_sample: bool = False) -> stim.Circuit:
    from qcompile.experiments.noisy import noisy_stim_text

    return stim.Circuit(noisy_stim_text(run, to_sample=to_sample))
