"""The figure of a comparison: a line for each circuit, with its logical error on one shared axis."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from qcompile.drawing.charts.canvas import AS_TEXT, BLUE, GREEN, GREY, WIDTH, label
from qcompile.drawing.charts.series import Look, bar_below, finish

_LINE_HEIGHT = 0.24
_MOST_LINES = 200
_ACCEPTED = Look("accepted shots only", GREEN, "D", hollow=True)
_BARE: dict[str, Any] = {"color": "black", "marker": "|", "markersize": 13, "markeredgewidth": 1.6, "linestyle": "none"}


class Rate(NamedTuple):
    """A sampled error with its bar. If no shot failed, `value` is an upper bound."""

    value: float
    error: float
    is_bound: bool = False


class Entry(NamedTuple):
    """One circuit. Entries with the same `group` follow each other, under it as a heading."""

    group: str
    name: str
    rate: Rate
    accepted: Rate | None = None
    bare: float | None = None


def draw_ranking(figure: Figure, entries: Sequence[Entry], axis: str) -> None:
    """`axis` says what the rates are."""
    corrected, axes = Look("after correction", BLUE, "o"), figure.subplots()
    names, headings = list[str](), list[int]()
    for group, alike in groupby(entries[:_MOST_LINES], key=lambda entry: entry.group):
        headings.append(len(names))
        names.append(group)
        for entry in alike:
            _plot_rate(axes, entry.rate, len(names), corrected)
            if entry.accepted:
                _plot_rate(axes, entry.accepted, len(names) + 0.22, _ACCEPTED)
            if entry.bare:
                axes.plot(entry.bare, len(names), **_BARE)
            names.append(entry.name)
    axes.set_yticks(range(len(names)), map(label, names), **AS_TEXT)
    for line in headings:
        axes.get_yticklabels()[line].set_fontweight("bold")
        axes.axhspan(line - 0.5, line + 0.5, color="#f1f3f5", zorder=0)
    axes.set(xscale="log", xlabel=axis, ylim=(len(names) - 0.3, -0.5))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    figure.set_size_inches(WIDTH, 1.1 + _LINE_HEIGHT * len(names))

    keys = [corrected.key(), *[_ACCEPTED.key()] * any(entry.accepted for entry in entries)]
    keys += [Line2D([], [], label="best bare qubit used", **_BARE)] * any(entry.bare for entry in entries)
    if any(rate and rate.is_bound for entry in entries for rate in (entry.rate, entry.accepted)):
        keys.append(Line2D([], [], label="no failure: a bound", color=GREY, marker="<", linestyle="none"))
    finish(figure, f"The first {_MOST_LINES} of {len(entries)} circuits" * (len(entries) > _MOST_LINES), keys)


def _plot_rate(axes: Axes, rate: Rate, line: float, look: Look) -> None:
    if rate.is_bound:
        axes.plot(rate.value, line, **look._replace(marker="<").style)
    else:
        axes.errorbar(rate.value, line, xerr=[[bar_below(rate.value, rate.error)], [rate.error]], **look.style)
