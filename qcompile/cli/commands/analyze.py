"""qcompile analyze"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from qcompile.cli.analysis_report import ReportFormatOption, UncorrectedOption, print_report
from qcompile.cli.progress import show_progress
from qcompile.cli.terminal import console
from qcompile.cli.variants import MeasureOption, PrepareOption, Variant
from qcompile.experiments.analysis import require_measurement
from qcompile.io.providers import PROVIDERS
from qcompile.io.results import load_result
from qcompile.pipeline.analysis import analyze


def command(
    result: Annotated[str, Argument(metavar="RESULT", help="The result file of the experiment that was run.")],
    counts: Annotated[
        str, Argument(metavar="COUNTS", help="The provider's JSON, a table, or Stim's samples; - for standard input.")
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
    format: ReportFormatOption = None,
    uncorrected: UncorrectedOption = False,
    prepare: PrepareOption = None,
    measure: MeasureOption = None,
) -> None:
    """Turn a provider's counts into stabilizer expectations, the accepted fraction and corrected logical outcomes."""
    experiment = require_measurement(Variant(prepare=prepare, measure=measure).of(load_result(result)))
    with show_progress():
        analysis = analyze(experiment, Path(counts), provider=provider, shots=shots, correct=not uncorrected)
    if format:
        print(json.dumps(analysis.to_dict(), indent=1))
    else:
        console().print(f"{analysis.shots} shots, read as {analysis.read_as}.\n")
        print_report(experiment, analysis)
