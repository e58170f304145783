"""Which figure an analysis gets."""

from __future__ import annotations

from functools import partial
from typing import Any

from qcompile.drawing.charts.batch import draw_batch, draw_tomography
from qcompile.drawing.charts.canvas import Chart
from qcompile.drawing.charts.decay import draw_decay
from qcompile.drawing.charts.experiment import draw_experiment
from qcompile.drawing.charts.series import MEASURED, PREDICTED, SIMULATED
from qcompile.errors import InputError
from qcompile.experiments.analysis import Analysis, BatchAnalysis
from qcompile.experiments.decay import Decay
from qcompile.experiments.tomography import Tomography


def analysis_chart(found: Analysis | BatchAnalysis, predicted: object = None, title: str = "") -> Chart:
    """The figure of what was found, beside a simulation of the same experiments if one is given."""
    is_simulated = all(analysis.read_as == "simulated" for analysis in _members(found).values())
    runs: list[Any] = [(SIMULATED if is_simulated else MEASURED, found)]
    if predicted is not None:
        if not isinstance(predicted, type(found)) or _outline(predicted) != _outline(found):
            raise InputError("predicted must be what `simulate` gives for the same experiment, with the same settings.")
        runs.append((PREDICTED, predicted))
    if isinstance(found, Analysis):
        return partial(draw_experiment, runs=runs, title=title)
    if isinstance(found, Decay):
        return partial(draw_decay, runs=runs, title=title)
    return partial(draw_tomography if isinstance(found, Tomography) else draw_batch, runs=runs, title=title)


def _members(found: Analysis | BatchAnalysis) -> dict[str, Analysis]:
    return {"": found} if isinstance(found, Analysis) else found.analyses


def _outline(found: Analysis | BatchAnalysis) -> dict[str, object]:
    """What two runs of one experiment have in common."""
    return {
        name: (len(one.detectors), [(each.name, each.ideal) for each in (*one.stabilizers, *one.logicals)])
        for name, one in _members(found).items()
    }
