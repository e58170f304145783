"""The figures of several experiments together: a state's tomography, or the logical error of each."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from qcompile.drawing.charts.canvas import GREY, WIDTH
from qcompile.drawing.charts.series import Look, finish, side_by_side
from qcompile.experiments.analysis import BatchAnalysis, Estimate
from qcompile.experiments.tomography import Tomography

_IDEAL = "#d9dde3"
_MOST_COMPONENTS = 30


def draw_tomography(figure: Figure, runs: Sequence[tuple[Look, Tomography]], title: str) -> None:
    """The fidelity for each kind of shots, and the components of the accepted shots and of all."""
    found = runs[0][1]
    components = found.logicals[:_MOST_COMPONENTS]
    names = [component.name for component in components]
    figure.set_size_inches(WIDTH, 2.9)
    of_fidelity, of_all, of_accepted = figure.subplots(
        1, 3, width_ratios=[1.6, 0.9, 1.15] if found.baseline else [1.2, 1, 1]
    )
    fidelities = [(look, [run.fidelity, run.corrected_fidelity, run.accepted_fidelity]) for look, run in runs]
    kinds = ["not\ncorrected", "corrected", "accepted", *["bare"] * bool(found.baseline)]
    for (_, row), (_, run) in zip(fidelities, runs if found.baseline else (), strict=False):
        row.append((bare := run.baseline[0].bare) and Estimate(1 - bare.value, bare.error))
    side_by_side(of_fidelity, kinds, fidelities)
    of_fidelity.axhline(1, color=GREY, linewidth=0.6)
    of_fidelity.set(title="Fidelity", ylabel="with the ideal state")

    what = "Bloch vector" if found.bloch_vector else "Operators"
    for axes, field, kind in (
        (of_all, "expectation", "raw"),
        (of_accepted, "accepted_expectation", "accepted"),
    ):
        axes.bar(range(len(names)), [component.ideal for component in components], 0.8, color=_IDEAL)
        series = [(look, [getattr(one, field) for one in run.logicals[: len(names)]]) for look, run in runs]
        side_by_side(axes, names, series)
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.use_sticky_edges = False
        axes.set(title=f"{what}, {kind}", ylabel="expectation")
    of_accepted.sharey(of_all)
    of_all.autoscale(axis="y")
    finish(figure, title, [*(look.key() for look, _ in runs), Line2D([], [], label="ideal", color=_IDEAL, linewidth=7)])


def draw_batch(figure: Figure, runs: Sequence[tuple[Look, BatchAnalysis]], title: str) -> None:
    """For a batch without a purpose: each experiment's logical error and accepted fraction."""
    names = list(runs[0][1].analyses)
    figure.set_size_inches(WIDTH, 2.9)
    of_errors, of_accepted = figure.subplots(1, 2)
    rows = [(look, [run.analyses[name] for name in names]) for look, run in runs]
    errors = [(look, [each.logical_error or each.raw_logical_error for each in row]) for look, row in rows]
    side_by_side(of_errors, names, errors, log=any(any(row) for _, row in errors))
    of_errors.set(title="Logical error", ylabel="fraction of shots")
    side_by_side(of_accepted, names, [(look, [each.accepted for each in row]) for look, row in rows])
    of_accepted.set(title="Accepted", ylabel="fraction of shots", ylim=(0, 1.05))
    finish(figure, title, [look.key() for look, _ in runs])
