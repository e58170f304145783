"""The marks that stand for qubits and couplers, on the chip and in its key."""

from __future__ import annotations

from qcompile.drawing import svg
from qcompile.drawing.svg import Point

IN_USE = "#4d5d73"


def idle_coupler(start: Point, end: Point, width: float, *, dead: bool) -> str:
    return svg.line(start, end, svg.DEAD if dead else svg.FAINT, width, dashed=dead)


def idle_qubit(at: Point, radius: float, *, dead: bool) -> str:
    if not dead:
        return svg.disc(at, radius, svg.FAINT)
    x, y = at
    cross = (svg.line((x - radius, y - rise), (x + radius, y + rise), svg.DEAD, 2.5) for rise in (radius, -radius))
    return svg.disc(at, radius + 2, "white") + "".join(cross)


def borrowed(at: Point, radius: float) -> str:
    return svg.disc(at, radius, "#f1e7f9", svg.BORROWED, 2, dashed=True)


def ring(at: Point, radius: float, colour: str) -> str:
    return svg.disc(at, radius, "none", colour, 3.5)


def count(at: Point, uses: int | str) -> str:
    return svg.disc(at, 7.5 if len(str(uses)) < 3 else 11, "white", IN_USE) + svg.text(at, str(uses), 10)


def flag(at: Point, radius: float, words: str) -> str:
    """A square, so that it differs from a code qubit by more than its colour."""
    square = svg.box((at[0] - radius, at[1] - radius), 2 * radius, 2 * radius, svg.FLAG)
    return square + svg.text(at, words, radius * (1 if len(words) < 3 else 0.8), "white", bold=True)


def bad_qubit(at: Point, radius: float) -> str:
    """A halo, which leaves room for the qubit's own mark."""
    return svg.disc(at, radius, svg.BAD)


def bad_coupler(start: Point, end: Point, width: float) -> str:
    return svg.line(start, end, svg.BAD, width)
