"""A batch, run or simulated -> the analysis of each result -> what they say together."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from qcompile._support.control import Progress
from qcompile.decoding.interface import Decoding
from qcompile.errors import InputError
from qcompile.experiments.analysis import Analysis, BatchAnalysis
from qcompile.experiments.bare import BARE
from qcompile.experiments.batch import Batch
from qcompile.experiments.sweep import DECAY
from qcompile.experiments.tomography import TOMOGRAPHY, Tomography, reconstruct, states_of

Reporter = Callable[[Progress], None] | None


def analyze_each(
    batch: Batch,
    analyze: Callable[[str, int | None, Decoding | None, Reporter], Analysis],
    postselect: int | None,
    decoder: Decoding | None,
    progress: Reporter,
) -> dict[str, Analysis]:
    """Call `analyze` with each name, the settings that apply to its result, and its part of the progress."""
    analyses, encoded = dict[str, Analysis](), batch.encoded

    def report(step: Progress) -> None:
        assert progress
        progress(Progress(step.activity, (len(analyses) + (step.fraction or 0)) / len(batch.results)))

    reporter = report if callable(progress) else progress
    for name in batch.results:
        try:
            if name in encoded:
                analyses[name] = analyze(name, postselect, decoder, reporter)
            else:
                analyses[name] = replace(analyze(name, None, None, reporter), decoder="none for bare qubits")
        except InputError as error:
            raise InputError(f"for the experiment {name}: {error}") from None
    return analyses


def conclude(
    batch: Batch, analyses: Mapping[str, Analysis], of_stand_ins: Mapping[str, Analysis] | None = None
) -> BatchAnalysis:
    """What the analyses say together, for the batch's purpose.

    Args:
        of_stand_ins: For tomography, runs with a stand-in for each rotated input. They show the logical channel
            alone, without the chance in the state's own outcomes.
    """
    from qcompile.experiments.break_even import of_decay, of_experiments, of_tomography
    from qcompile.experiments.decay import fit_decay

    encoded = batch.encoded
    if batch.purpose == DECAY:
        decay = fit_decay(batch, analyses)
        return of_decay(decay) if batch.has_baseline else decay
    if batch.purpose != TOMOGRAPHY:
        found = BatchAnalysis(dict(analyses))
        return of_experiments(found, list(encoded)) if batch.has_baseline else found
    state, *others = {states_of(result.program()) for result in encoded.values()}
    if others:
        raise InputError("the experiments of a tomography must all prepare the same state.")

    def tomography(prefix: str) -> Tomography:
        own = {name: (of_stand_ins or analyses)[prefix + name] for name in encoded}
        return replace(reconstruct(state, own, of_stand_ins=bool(of_stand_ins)), analyses=dict(analyses))

    return of_tomography(tomography(""), tomography(BARE)) if batch.has_baseline else tomography("")
