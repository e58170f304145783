"""A batch, run or simulated -> the analysis of each result -> what they say together."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qcompile._support.control import Progress
from qcompile.errors import InputError
from qcompile.experiments.analysis import Analysis, BatchAnalysis
from qcompile.experiments.batch import Batch
from qcompile.experiments.tomography import TOMOGRAPHY, reconstruct, states_of
from qcompile.ir.result import Result

Reporter = Callable[[Progress], None] | None


def analyze_each(
    batch: Batch, analyze: Callable[[str, Result, Reporter], Analysis], progress: Reporter
) -> BatchAnalysis:
    """Call `analyze` with each name, its result and its part of the progress, and draw the batch's conclusion."""
    analyses: dict[str, Analysis] = {}

    def report(step: Progress) -> None:
        assert progress
        progress(Progress(step.activity, (len(analyses) + (step.fraction or 0)) / len(batch.results)))

    for name, result in batch.results.items():
        try:
            analyses[name] = analyze(name, result, report if callable(progress) else progress)
        except InputError as error:
            raise InputError(f"for the experiment {name}: {error}") from None
    return conclude(batch, analyses)


def conclude(batch: Batch, analyses: Mapping[str, Analysis]) -> BatchAnalysis:
    """What the analyses say together, for the batch's purpose."""
    if batch.purpose != TOMOGRAPHY:
        return BatchAnalysis(dict(analyses))
    states = {states_of(result.program()) for result in batch.results.values()}
    if len(states) > 1:
        raise InputError("the experiments of a tomography must all prepare the same state.")
    return reconstruct(states.pop(), analyses)
