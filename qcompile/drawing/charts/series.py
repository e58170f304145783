"""Estimates with their error bars, measured beside predicted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from qcompile.drawing.charts.canvas import AS_TEXT, BLUE, ORANGE, label
from qcompile.experiments.analysis import Estimate

_MOST_NAMED = 30


class Look(NamedTuple):
    """How a series is drawn, and what the legend calls it."""

    name: str
    colour: str
    marker: str
    hollow: bool = False

    @property
    def style(self) -> dict[str, Any]:
        face = "white" if self.hollow else self.colour
        return {"color": self.colour, "marker": self.marker, "markerfacecolor": face, "linestyle": "none"}

    def key(self) -> Line2D:
        return Line2D([], [], label=self.name, **self.style)


MEASURED, PREDICTED = Look("measured", BLUE, "o"), Look("predicted", ORANGE, "s", hollow=True)
SIMULATED = Look("simulated", BLUE, "o")

Series = tuple[Look, Sequence[Estimate | None]]


def side_by_side(axes: Axes, names: Sequence[str], series: Sequence[Series], *, log: bool = False) -> None:
    """A place for each name on the horizontal axis, and there each series' estimate."""
    for index, (look, estimates) in enumerate(series):
        shift = 0.24 * (index - (len(series) - 1) / 2)
        plot_estimates(axes, [place + shift for place in range(len(names))], estimates, look, log=log)
    stride = -(-len(names) // _MOST_NAMED)
    shown = [label(name, 24) if "\n" not in name else name for name in names[::stride]]
    is_crowded = sum(max(map(len, name.split("\n"))) + 1 for name in shown) > 36
    axes.set_xticks(range(0, len(names), stride), shown, rotation=90 * is_crowded, **AS_TEXT)
    axes.set_xlim(-0.6, len(names) - 0.4)
    axes.grid(axis="y")


def plot_estimates(
    axes: Axes, places: Sequence[float], estimates: Sequence[Estimate | None], look: Look, *, log: bool = False
) -> None:
    """A logarithmic axis has no zero, so there a rate that no shot showed is an arrow down from its bound."""
    found = [(place, estimate) for place, estimate in zip(places, estimates, strict=True) if estimate]
    seen = [(place, estimate) for place, estimate in found if estimate.value > 0 or not log]
    values, errors = [estimate.value for _, estimate in seen], [estimate.error for _, estimate in seen]
    below = list(map(bar_below, values, errors)) if log else errors
    axes.errorbar([place for place, _ in seen], values, [below, errors], **look.style)
    if log:
        axes.set_yscale("log")
        for place, estimate in found:
            if estimate.value <= 0 < estimate.error:
                bound = 2 * estimate.error  # The upper end of Wilson's interval.
                axes.errorbar(place, bound, bound / 3, uplims=True, color=look.colour)


def bar_below(value: float, error: float) -> float:
    """The lower half of a bar on a logarithmic axis. Like Wilson's interval, it spans one factor both ways."""
    return value * error / (value + error)


def finish(figure: Figure, title: str, keys: Sequence[Line2D]) -> None:
    """Letter the panels, and add the title and one legend."""
    for letter, axes in zip("abcdef", figure.axes if len(figure.axes) > 1 else (), strict=False):
        axes.set_title(f"({letter}) {axes.get_title('left')}")
    if title:
        figure.suptitle(label(title, 90), **AS_TEXT)
    figure.legend(handles=keys, loc="outside lower center", ncols=min(len(keys), 4))
