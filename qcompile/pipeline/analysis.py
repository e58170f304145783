"""A provider's counts -> what they say about the experiment."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qcompile._support.control import Progress
from qcompile.decoding.interface import DecoderName, Decoding
from qcompile.errors import InputError, quoted
from qcompile.experiments.analysis import Analysis, BatchAnalysis
from qcompile.experiments.batch import Batch
from qcompile.experiments.experiment import Experiment
from qcompile.ir.program import Program
from qcompile.ir.result import Result
from qcompile.pipeline.batches import Reporter, analyze_each, conclude
from qcompile.pipeline.settings import decoder_to_use, has_rounds, program_to_analyze, refuse_without_rounds, reporter


def analyze(
    experiment: Result,
    counts: object,
    *,
    provider: str | None = None,
    shots: int | None = None,
    postselect: int | None = None,
    decouple: bool | None = None,
    correct: bool = True,
    decoder: DecoderName = "auto",
    jobs: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Any:
    """Analyze what a provider returned for this experiment, memory, placed circuit or batch.

    Returns an `Analysis`; for a batch, a `BatchAnalysis`, such as a `Tomography` or a `Decay`.

    Args:
        counts: The provider's result object or parsed JSON, a file's path, a mapping from outcomes to counts, a pandas
            table, or a list of shots. A plain array has bit 0 first; with `provider="qiskit"`, last. For a batch,
            the whole job's result, a mapping from each name to its counts, or a folder with a file for each name.
        provider: Whose bit order bare outcomes are in. By default that of the device's vendor.
        shots: How many shots there were, if `counts` holds probabilities.
        postselect: Discard the shots in which a detector of the first so many rounds fires, and decode the rest.
        decouple: Whether the run had echo pulses, for the predictions and the decoder. By default as in `export`.
        correct: Whether to decode, which takes most of the time for a large code.
        decoder: `matching`, `tesseract`, `bposd` or `table`, in place of the one that suits the experiment.
        jobs: The most cores for a long run with rounds; by default up to three. The figures do not depend on it.
        progress: Called after each batch of shots.

    >>> from qcompile import compile_encoder
    >>> experiment = Experiment(compile_encoder(["ZZI", "IZZ"], method="standard-form"), "1", "z")
    >>> analysis = analyze(experiment, {"111": 90, "110": 10}, provider="stim")
    >>> print(analysis.accepted, analysis.accepted_outcomes, analysis.corrected_outcomes)
    0.900 +- 0.030 {'1': 1.0} {'1': 1.0}
    """
    chosen = decoder_to_use(decoder, correct, jobs)
    if isinstance(experiment, Batch):
        return analyze_batch(experiment, counts, provider, shots, postselect, chosen, progress, decouple)
    run = what_was_run(experiment, postselect).with_decoupling(decouple)
    return analyze_run(run, counts, provider, shots, chosen, progress)


def analyze_batch(
    batch: Batch,
    job: object,
    provider: str | None,
    shots: int | None,
    postselect: int | None,
    decoder: Decoding | None,
    progress: Reporter,
    decouple: bool | None = None,
) -> BatchAnalysis:
    """`analyze`, for a batch."""
    from qcompile.io.counts.jobs import counts_by_name

    parts = counts_by_name(job, list(batch.results))

    def analyze_one(name: str, postselect: int | None, decoder: Decoding | None, report: Reporter) -> Analysis:
        run = what_was_run(batch[name], postselect).with_decoupling(decouple)
        return analyze_run(run, parts[name], provider, shots, decoder, report)

    return conclude(batch, analyze_each(batch, analyze_one, postselect, decoder, progress))


def analyze_run(
    run: Experiment | Program,
    counts: object,
    provider: str | None,
    shots: int | None,
    decoder: Decoding | None,
    progress: Callable[[Progress], None] | None,
) -> Analysis:
    """`analyze`, for what `what_was_run` gives."""
    from qcompile.experiments.reading import read_experiment, read_rounds
    from qcompile.experiments.statistics import analyze_batches
    from qcompile.io.counts.outcomes import read_shots

    if not isinstance(provider, str | None):
        raise InputError(f"provider must be a name such as 'ibm', not {quoted(provider)}.")
    report = reporter(progress, "decoding")
    found = read_shots(counts, run.program() if isinstance(run, Experiment) else run, provider, shots)
    reading = read_experiment(run) if isinstance(run, Experiment) else read_rounds(run)
    return analyze_batches(
        reading,
        lambda rows: (reading.read(found.rows[rows]), None if found.weights is None else found.weights[rows]),
        rows=len(found.rows),
        shots=found.shots,
        read_as=found.read_as,
        decoder=decoder,
        report=report,
    )


def what_was_run(result: Result, postselect: int | None) -> Experiment | Program:
    """The verified experiment, or the verified program of a result with rounds."""
    if has_rounds(result):
        return program_to_analyze(result, postselect)
    if not isinstance(result, Experiment) or result.measure is None:
        raise InputError(
            "this result measures nothing, so it has no counts. "
            "Add the --prepare and --measure of the run, or give the result file that was saved with them."
        )
    refuse_without_rounds(postselect=postselect)
    result.verify()
    return result
