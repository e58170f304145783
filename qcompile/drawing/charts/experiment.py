"""The figure of one experiment: its logical error, and what its stabilizers or detectors showed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from statistics import fmean
from typing import TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from qcompile._support.numbers import percent_text
from qcompile.drawing.charts.canvas import GREY, WIDTH
from qcompile.drawing.charts.series import PREDICTED, Look, finish, plot_estimates, side_by_side
from qcompile.experiments.analysis import Analysis, DetectorRate, Estimate

_Key = TypeVar("_Key", bound=Hashable)
Runs = Sequence[tuple[Look, Analysis]]
"""What was found, and then what was predicted, if anything."""


def draw_experiment(figure: Figure, runs: Runs, title: str) -> None:
    found = runs[0][1]
    has_rounds = any(detector.round for detector in found.detectors) and not found.stabilizers
    has_model = bool(found.detectors) and all(detector.predicted is not None for detector in found.detectors)
    wanted = (
        (_logical_errors, found.raw_logical_error),
        (_logical_expectations, found.logicals and not found.raw_logical_error),
        (_stabilizers, found.stabilizers),
        (_rates_by_round, has_rounds),
        (_rates_against_model, has_rounds and has_model),
    )
    panels = [panel for panel, present in wanted if present] or [_accepted]
    figure.set_size_inches(WIDTH if len(panels) > 1 else WIDTH / 2, 2.9)
    row = figure.subplots(1, len(panels), squeeze=False, width_ratios=[1.25, 1, 1, 1][: len(panels)])[0]
    for panel, axes in zip(panels, row, strict=True):
        panel(axes, runs)
    looks = [look for look, _ in runs] + [PREDICTED] * (has_rounds and has_model)
    finish(figure, title, [look.key() for look in dict.fromkeys(looks)])


def _logical_errors(axes: Axes, runs: Runs) -> None:
    def errors(analysis: Analysis) -> list[Estimate | None]:
        return [analysis.raw_logical_error, analysis.logical_error, analysis.accepted_logical_error]

    names = ["not\ncorrected", "corrected", f"accepted\n({percent_text(runs[0][1].accepted.value)})"]
    side_by_side(axes, names, [(look, errors(analysis)) for look, analysis in runs], log=True)
    axes.set_title("Logical error")
    axes.set_ylabel("fraction of shots")


def _logical_expectations(axes: Axes, runs: Runs) -> None:
    names = [logical.name for logical in runs[0][1].logicals]
    side_by_side(axes, names, [(look, [each.expectation for each in run.logicals]) for look, run in runs])
    axes.set(title="Logical operators", ylabel="expectation", ylim=(-1.05, 1.05))


def _stabilizers(axes: Axes, runs: Runs) -> None:
    names = [stabilizer.name for stabilizer in runs[0][1].stabilizers]
    side_by_side(axes, names, [(look, [each.expectation for each in run.stabilizers]) for look, run in runs])
    axes.axhline(1, color=GREY, linewidth=0.6)
    axes.set(title="Stabilizers", ylabel="expectation")


def _accepted(axes: Axes, runs: Runs) -> None:
    side_by_side(axes, ["kept", "accepted"], [(look, [run.kept, run.accepted]) for look, run in runs])
    axes.set(title="Shots", ylabel="fraction", ylim=(0, 1.05))


def _rates_by_round(axes: Axes, runs: Runs) -> None:
    look, found = runs[0]
    rounds = dict(sorted(_grouped(found.detectors, lambda detector: detector.round).items()))
    if all(detector.predicted is not None for detector in found.detectors):
        model = [_mean_prediction(alike) for alike in rounds.values()]
        axes.plot(list(rounds), model, markersize=6, **PREDICTED.style)[0].set_linestyle("-")
    plot_estimates(axes, list(rounds), [_mean_rate(alike) for alike in rounds.values()], look)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.set(title="Detectors by round", xlabel="round", ylabel="mean rate")
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.grid(axis="y")


def _rates_against_model(axes: Axes, runs: Runs) -> None:
    """A point for the detectors that read the same qubits. One far above the diagonal lies near a bad qubit."""
    look, found = runs[0]
    groups = _grouped(found.detectors, lambda detector: detector.qubits).values()
    plot_estimates(axes, [_mean_prediction(alike) for alike in groups], [_mean_rate(alike) for alike in groups], look)
    top = 1.05 * max(axes.get_xlim()[1], axes.get_ylim()[1])
    axes.plot([0, top], [0, top], color=PREDICTED.colour, zorder=1)
    axes.set(title="Detectors by qubit", xlabel="predicted rate", ylabel=f"{look.name} rate")
    axes.set(xlim=(0, top), ylim=(0, top))


def _grouped(detectors: Sequence[DetectorRate], key: Callable[[DetectorRate], _Key]) -> dict[_Key, list[DetectorRate]]:
    groups = defaultdict(list)
    for detector in detectors:
        groups[key(detector)].append(detector)
    return groups


def _mean_rate(alike: Sequence[DetectorRate]) -> Estimate:
    """Its error bar treats the detectors as independent."""
    return Estimate(fmean(d.rate.value for d in alike), math.hypot(*(d.rate.error for d in alike)) / len(alike))


def _mean_prediction(alike: Sequence[DetectorRate]) -> float:
    return fmean(detector.predicted or 0.0 for detector in alike)
