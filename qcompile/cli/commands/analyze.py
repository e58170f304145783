"""qcompile analyze"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from qcompile.cli import analysis_options as shared
from qcompile.cli.analysis_output import (
    AnalysisOutputOption,
    check_analysis_output,
    is_figure,
    shots_to_predict,
    write_analysis,
)
from qcompile.cli.analysis_report import print_report
from qcompile.cli.batch_report import print_batch_report
from qcompile.cli.progress import show_progress
from qcompile.cli.terminal import console, notice
from qcompile.cli.variants import BaselineOption, MeasureOption, PrepareOption, Variant
from qcompile.experiments.batch import Batch
from qcompile.io.providers import PROVIDERS
from qcompile.io.results import device_of, load_result
from qcompile.pipeline.analysis import analyze_batch, analyze_run, what_was_run
from qcompile.pipeline.settings import decoder_to_use
from qcompile.pipeline.simulation import simulate


def command(
    result: Annotated[str, Argument(metavar="RESULT", help="The result file of the experiment that was run.")],
    counts: Annotated[
        str,
        Argument(
            metavar="COUNTS",
            help="The provider's JSON, a table, or Stim's samples; - for standard input. "
            "For a batch, the whole job's result, or a folder with a file for each name.",
        ),
    ],
    provider: Annotated[
        str | None,
        Option(
            "--from",
            metavar="PROVIDER",
            help=f"Whose bit order the counts are in: {', '.join(PROVIDERS)}. By default the chip's vendor's. "
            "stim:b8 and the like also name the format of Stim's samples.",
        ),
    ] = None,
    shots: Annotated[int | None, Option("--shots", metavar="N", help="The shots behind probabilities.")] = None,
    format: shared.ReportFormatOption = None,
    output: AnalysisOutputOption = None,
    rounds: shared.RoundsOption = None,
    postselect: shared.PostselectOption = None,
    decouple: shared.DecoupleOption = None,
    decoder: shared.DecoderOption = "auto",
    jobs: shared.JobsOption = None,
    uncorrected: shared.UncorrectedOption = False,
    prepare: PrepareOption = None,
    measure: MeasureOption = None,
    baseline: BaselineOption = None,
) -> None:
    """Turn a provider's counts into the logical error, the accepted fraction and the rate of each detector."""
    check_analysis_output(output, (result, counts))
    ran = Variant(prepare=prepare, measure=measure, baseline=baseline).of(load_result(result), rounds)
    chosen = decoder_to_use(decoder, not uncorrected, jobs)
    with show_progress() as progress:
        if isinstance(ran, Batch):
            analysis: Any = analyze_batch(ran, Path(counts), provider, shots, postselect, chosen, progress, decouple)
        else:
            run = what_was_run(ran, postselect).with_decoupling(decouple)
            analysis = analyze_run(run, Path(counts), provider, shots, chosen, progress)
    if format:
        print(json.dumps(analysis.to_dict(), indent=1))
    elif isinstance(ran, Batch):
        print_batch_report(analysis)
    else:
        console().print(f"{analysis.shots} shots, read as {analysis.read_as}.\n")
        print_report(run, analysis)
    predicted = None
    if is_figure(output) and not device_of(ran).has_calibration:
        notice(f"Notice: {device_of(ran).name} has no calibration, so the figure has no prediction.")
    elif is_figure(output):
        with show_progress() as progress:
            settings: dict[str, Any] = {"postselect": postselect, "correct": not uncorrected, "decoder": decoder}
            predicted = simulate(ran, shots_to_predict(analysis), decouple=decouple, progress=progress, **settings)
    write_analysis(output, analysis, ran, predicted=predicted)
