"""Where an analysis goes with -o: into a figure, or into a file of JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Option

from qcompile._support.files import write_atomically
from qcompile.cli.output import STANDARD_OUTPUT, check_destination
from qcompile.cli.terminal import notice
from qcompile.drawing import PICTURE_SUFFIXES
from qcompile.drawing.plotting import require_matplotlib
from qcompile.errors import InputError
from qcompile.experiments.analysis import Analysis, BatchAnalysis
from qcompile.experiments.batch import Batch
from qcompile.ir.result import Result

AnalysisOutputOption = Annotated[
    str | None,
    Option("--output", "-o", metavar="FILE", help="Also write a figure to a .svg, .png or .pdf file, or all to .json."),
]

_FEWEST_SHOTS, _MOST_SHOTS = 10_000, 100_000


def is_figure(output: str | None) -> bool:
    return output is not None and Path(output).suffix.lower() in PICTURE_SUFFIXES


def check_analysis_output(output: str | None, sources: Iterable[str | None]) -> None:
    """Raise now, ahead of the decoding, what `write_analysis` would raise after it."""
    if output is not None and not is_figure(output) and Path(output).suffix.lower() != ".json":
        hint = " For JSON on standard output, use --format json." * (output == STANDARD_OUTPUT)
        raise InputError(f"end the name {output!r} in .svg, .png or .pdf for a figure, or in .json.{hint}")
    if is_figure(output):
        require_matplotlib()
    check_destination(output, sources)


def shots_to_predict(found: Analysis | BatchAnalysis) -> int:
    """About as many as were measured, so that the prediction takes about as long to decode."""
    members = [found] if isinstance(found, Analysis) else found.analyses.values()
    return min(_MOST_SHOTS, max(_FEWEST_SHOTS, *(analysis.shots for analysis in members)))


def write_analysis(
    output: str | None,
    found: Analysis | BatchAnalysis,
    result: Result,
    *,
    predicted: Analysis | BatchAnalysis | None = None,
    chip: str | None = None,
) -> None:
    """`result` gives the figure its title, with the name of another `chip` if that was simulated."""
    if output is None:
        return
    if is_figure(output):
        from qcompile.drawing import draw_analysis, shorten

        program = (result.first if isinstance(result, Batch) else result).program()
        name = program.code.name or program.code.label if program.code else program.name or "Circuit"
        draw_analysis(found, output, predicted, f"{shorten(name)} on {shorten(chip or program.device.name)}")
    else:
        write_atomically(output, json.dumps(found.to_dict(), indent=1) + "\n")
    notice(f"Wrote {output}.")
