"""The figure of a memory over several numbers of rounds, beside its bare qubit."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from qcompile._support.numbers import time_text
from qcompile.drawing.charts.canvas import AS_TEXT, GREEN, GREY, WIDTH, label
from qcompile.drawing.charts.series import Look, finish, plot_estimates, side_by_side
from qcompile.experiments.decay import Curve, Decay

Runs = Sequence[tuple[Look, Decay]]
_MOST_STATES, _LINE_POINTS = 4, 60


def draw_decay(figure: Figure, runs: Runs, title: str) -> None:
    """A panel of points and their fit for each state, and one for the error per round."""
    found = runs[0][1]
    states = list(dict.fromkeys(curve.state for curve in found.curves))[:_MOST_STATES]
    kinds = sorted({curve.bare for curve in found.curves})
    figure.set_size_inches(WIDTH, 3.1)
    *of_states, of_errors = figure.subplots(1, len(states) + 1, width_ratios=[*[3 / len(states)] * len(states), 1])
    for state, axes in zip(states, of_states, strict=True):
        for look, run in reversed(runs):
            for curve in (curve for curve in run.curves if curve.state == state):
                _draw_curve(axes, run, curve, _look_of(look, curve.bare))
        axes.set_title(f"State {label(state, 20)}", **AS_TEXT)
        axes.set_xlabel(f"rounds of {time_text(found.round_seconds)}" if found.round_seconds else "rounds")
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 4, 5, 10], min_n_ticks=1))
        axes.set_xlim(left=0)
        axes.grid(axis="y")
    for axes in of_states[1:]:
        axes.sharey(of_states[0])
    of_states[0].autoscale(axis="y")
    of_states[0].set_ylabel("expectation / ideal" + ", corrected" * found.corrected)

    for is_bare in kinds:
        errors = [
            (_look_of(look, is_bare), run.bare_error_per_round if is_bare else run.error_per_round)
            for look, run in runs
        ]
        series = [(look, [error if kind == is_bare else None for kind in kinds]) for look, error in errors]
        side_by_side(of_errors, ["encoded", "bare"][: len(kinds)], series)
    of_errors.update_datalim([(0, 0)])
    of_errors.autoscale(axis="y")
    of_errors.set(title="Error per round", ylabel="with both ends" if found.includes_ends else "apart from the ends")
    finish(figure, title, [_look_of(look, is_bare).key() for is_bare in kinds for look, _ in runs])


def _look_of(look: Look, is_bare: bool) -> Look:
    return Look(f"bare, {look.name}", GREY if look.hollow else GREEN, "^", look.hollow) if is_bare else look


def _draw_curve(axes: Axes, run: Decay, curve: Curve, look: Look) -> None:
    points = [point for point in run.points if (point.state, point.bare) == (curve.state, curve.bare)]
    rounds = [point.rounds for point in points]
    if curve.error_per_round and curve.amplitude and not run.includes_ends:
        first, last = min(rounds), max(rounds)
        places = [first + (last - first) * step / _LINE_POINTS for step in range(_LINE_POINTS + 1)]
        values = [curve.amplitude * math.exp(-2 * curve.error_per_round.value * place) for place in places]
        axes.plot(places, values, color=look.colour, linestyle="--" if look.hollow else "-")
    plot_estimates(axes, rounds, [point.expectation for point in points], look)
