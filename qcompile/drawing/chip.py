"""The picture of a placement: a close view of the qubits in use, a map of the whole chip, and a key."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from qcompile.drawing import marks, svg
from qcompile.drawing.layout import Layout, Pair, all_to_all_layout, chip_layout, extent
from qcompile.drawing.quality import TIMES_THE_MEDIAN, bad_couplers, bad_qubits
from qcompile.drawing.roles import Roles, encoder_roles
from qcompile.drawing.svg import Panel, Point
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder

_PITCH = 64
_RADIUS = 13
_MAP_SIZE = 250
_MOST_NAMED = 8
_SIDES = [cmath.rect(1, math.radians(angle)) for angle in (-48, 48, -132, 132, -90, 90, 0, 180)]


@dataclass(frozen=True)
class _View:
    """A rectangle of the layout, and the pixels for each unit of it."""

    corner: complex
    size: complex
    pitch: float

    @classmethod
    def around(cls, points: Iterable[complex], margin: float, pitch: float) -> _View:
        corner, size = extent(points)
        return cls(corner - margin * (1 + 1j), size + 2 * margin * (1 + 1j), pitch)

    def holds(self, point: complex) -> bool:
        offset = point - self.corner
        return 0 <= offset.real <= self.size.real and 0 <= offset.imag <= self.size.imag

    def pixel(self, point: complex) -> Point:
        offset = (point - self.corner) * self.pitch
        return offset.real, offset.imag

    def panel(self, shapes: Iterable[str]) -> Panel:
        return Panel(self.size.real * self.pitch, self.size.imag * self.pitch, "".join(shapes))

    def towards(self, inside: complex, other: complex) -> complex:
        """`other`, or the point at which the way to it leaves the view."""
        step, reach = other - inside, 1.0
        for start, length, along in zip(*map(_parts, (inside - self.corner, self.size, step)), strict=True):
            if along:
                reach = min(reach, ((length if along > 0 else 0) - start) / along)
        return inside + reach * step


def draw_chip(encoder: Encoder, circuit: Circuit) -> Panel:
    """The encoder's roles on its device, with the couplers that the circuit uses."""
    return draw_roles(encoder_roles(encoder, circuit))


def draw_roles(roles: Roles) -> Panel:
    """Any result's roles on its device."""
    return _Placement(roles).draw()


class _Placement:
    def __init__(self, roles: Roles) -> None:
        self.roles, self.device, self.uses, self.in_use = roles, roles.device, roles.uses, set(roles.qubits)
        couplers = sorted({(min(edge), max(edge)) for edge in self.device.edges or ()})
        self.idle = [pair for pair in couplers if pair not in self.uses]
        self.dead = {(a, b) for a, b in couplers if not (self.device.allows(a, b) or self.device.allows(b, a))}
        self.bad_qubits = {qubit: why for qubit, why in bad_qubits(self.device).items() if qubit in self.layout}
        self.bad_couplers = sorted(bad_couplers(self.device) - self.dead)

    @cached_property
    def layout(self) -> Layout:
        if self.device.is_all_to_all:
            return all_to_all_layout(self.roles.qubits, self.uses)
        return chip_layout(self.device)

    def draw(self) -> Panel:
        nearby = _View.around((self.layout[q] for q in self.in_use), 1.1, _PITCH)
        shown = [qubit for qubit, point in self.layout.items() if nearby.holds(point)]
        if len(shown) > 0.7 * len(self.layout) or len(self.layout) <= 25:
            shown = list(self.layout)
        view = _View.around((self.layout[q] for q in shown), 0.75, _PITCH)
        side = [self._key()] if len(shown) == len(self.layout) else [self._map(view), self._key()]
        return svg.beside([self._close_view(view, set(shown)), svg.above(side, 12)], 24)

    def _close_view(self, view: _View, shown: set[int]) -> Panel:
        layout, shapes = self.layout, [svg.box((0, 0), *view.pixel(view.corner + view.size), "#fafbfc", svg.FAINT)]

        def visible(pairs: Iterable[Pair]) -> Iterator[tuple[Pair, Point, Point]]:
            for pair in pairs:
                inner, other = pair if pair[0] in shown else pair[::-1]
                if inner in shown:
                    yield pair, view.pixel(layout[inner]), view.pixel(view.towards(layout[inner], layout[other]))

        shapes += (
            marks.bad_coupler(start, end, 13 if pair in self.uses else 7)
            for pair, start, end in visible(self.bad_couplers)
        )
        for qubit in sorted(shown & self.bad_qubits.keys()):
            shapes.append(marks.bad_qubit(view.pixel(layout[qubit]), _RADIUS + 6 if qubit in self.in_use else 9))
        shapes += (marks.idle_coupler(start, end, 2, dead=pair in self.dead) for pair, start, end in visible(self.idle))
        for (a, b), count in self.uses.items():
            shapes.append(svg.line(view.pixel(layout[a]), view.pixel(layout[b]), marks.IN_USE, self._thickness(count)))
        shapes += (marks.count(view.pixel(spot), self.uses[pair]) for pair, spot in self._count_spots().items())
        shapes += (self._qubit(qubit, view.pixel(layout[qubit])) for qubit in sorted(shown))
        for role, wires in (("in", self.roles.inputs), ("gauge", self.roles.gauge_inputs)):
            for index, qubit in enumerate(wires):
                x, y = view.pixel(layout[qubit])
                colour = svg.INPUT if role == "in" else svg.GAUGE
                shapes.append(marks.ring((x, y), _RADIUS + 3.5, colour))
                if role == "in":
                    shapes.append(self._label(qubit, (x, y), f"in {index}", colour, bold=True))
        return view.panel(shapes)

    def _thickness(self, count: int) -> float:
        return 1 + (1.5 if self.device.is_all_to_all else 2.5) * min(4, math.sqrt(count))

    def _count_spots(self) -> dict[Pair, complex]:
        """A place on each used coupler for its count: the middle, unless a crossing coupler has taken that."""
        taken: set[tuple[int, int]] = set()
        spots = {}
        for a, b in self.uses:
            for share in (0.5, 0.38, 0.62, 0.28, 0.72, 0.5):
                spot = self.layout[a] + share * (self.layout[b] - self.layout[a])
                x, y = round(12 * spot.real), round(12 * spot.imag)
                if (x, y) not in taken:
                    break
            taken.update((x + dx, y + dy) for dx in range(-3, 4) for dy in range(-3, 4))
            spots[a, b] = spot
        return spots

    def _qubit(self, qubit: int, at: Point) -> str:
        name = self.device.label(qubit)[:10]
        if qubit not in self.in_use:
            mark = marks.idle_qubit(at, 6, dead=not self.device.works(qubit))
            return mark + self._label(qubit, at, name, "#8b96a5")
        label = self._label(qubit, at, name, svg.INK)
        if qubit in self.roles.squares:
            return marks.flag(at, _RADIUS - 2, self.roles.squares[qubit]) + label
        if qubit not in self.roles.discs:
            return marks.borrowed(at, _RADIUS - 1) + label
        index = self.roles.discs[qubit]
        size = 13 if len(index) < 3 else 10
        return svg.disc(at, _RADIUS, svg.CODE) + svg.text(at, index, size, "white", bold=True) + label

    def _label(self, qubit: int, at: Point, words: str, colour: str, *, bold: bool = False) -> str:
        """Words beside a qubit, on the first side that is clear of its couplers and of its other label."""
        blocked = self._blocked_sides[qubit]
        side = max(_SIDES, key=lambda side: min([0.7, *(abs(cmath.phase(other / side)) for other in blocked)]))
        blocked += (side * turn for turn in (2 + 1j, 1, 2 - 1j))
        distance, size = (22.5, 10) if qubit in self.in_use else (12, 9)
        dx, dy = _parts(side * distance)
        dx += side.real * svg.text_width(words, size) / 2
        return svg.text((at[0] + dx, at[1] + dy), words, size, colour, bold=bold)

    @cached_property
    def _blocked_sides(self) -> dict[int, list[complex]]:
        blocked: dict[int, list[complex]] = {qubit: [] for qubit in self.layout}
        for a, b in (*self.idle, *self.uses):
            blocked[a].append(self.layout[b] - self.layout[a])
            blocked[b].append(self.layout[a] - self.layout[b])
        return blocked

    def _map(self, close: _View) -> Panel:
        layout = self.layout
        pitch = min(24, _MAP_SIZE / (max(_parts(extent(layout.values())[1])) + 1.4))
        view = _View.around(layout.values(), 0.7, pitch)
        at = {qubit: view.pixel(point) for qubit, point in layout.items()}
        shapes = [svg.box(view.pixel(close.corner), *_parts(close.size * pitch), "#eef3f9", svg.MUTED)]
        shapes += (marks.bad_coupler(at[a], at[b], pitch / 3) for a, b in self.bad_couplers)
        shapes += (marks.bad_qubit(at[qubit], pitch * 0.48) for qubit in self.bad_qubits)
        shapes += (marks.idle_coupler(at[a], at[b], pitch / 11, dead=(a, b) in self.dead) for a, b in self.idle)
        shapes += (svg.line(at[a], at[b], marks.IN_USE, pitch / 5) for a, b in self.uses)
        colours = dict.fromkeys(self.in_use, svg.BORROWED) | dict.fromkeys(self.roles.discs, svg.CODE)
        colours |= dict.fromkeys(self.roles.inputs, svg.INPUT) | dict.fromkeys(self.roles.squares, svg.FLAG)
        for qubit, point in at.items():
            idle = svg.FAINT if self.device.works(qubit) else svg.DEAD
            shapes.append(svg.disc(point, pitch * (0.33 if qubit in colours else 0.2), colours.get(qubit, idle)))
        return view.panel(shapes)

    def _key(self) -> Panel:
        at, left, right = (16, 10), (0, 10), (32, 10)
        roles, has_dead_qubit = self.roles, not all(map(self.device.works, self.layout))
        excess, idle_coupler = (
            f"over {TIMES_THE_MEDIAN} times the median error",
            marks.idle_coupler(left, right, 2, dead=False),
        )
        disc, square, coupler = roles.meanings
        worst_in_use = [qubit for qubit in self.bad_qubits if qubit in self.in_use][:_MOST_NAMED]
        entries = [
            (roles.discs, svg.disc(at, 9, svg.CODE) + svg.text(at, "j", 11, "white", bold=True), disc),
            (roles.inputs, marks.ring(at, 8, svg.INPUT), "logical input"),
            (roles.gauge_inputs, marks.ring(at, 8, svg.GAUGE), "gauge input, in any state"),
            (roles.squares, marks.flag(at, 9, roles.square_sample), square),
            (roles.borrowed, marks.borrowed(at, 8), "borrowed, returned to |0⟩"),
            (self.uses, svg.line(left, right, marks.IN_USE, 4) + marks.count(at, "n"), coupler),
            (self.dead, marks.idle_coupler(left, right, 2, dead=True), "dead coupler"),
            (has_dead_qubit, marks.idle_qubit(at, 6, dead=True), "dead qubit"),
            (self.bad_couplers, marks.bad_coupler(left, right, 7) + idle_coupler, f"bad coupler: {excess}"),
            (self.bad_qubits, marks.bad_qubit(at, 10) + marks.idle_qubit(at, 6, dead=False), f"bad qubit: {excess}"),
            *((True, "", f"in use: {self.device.label(q)[:10]}, {self.bad_qubits[q]}") for q in worst_in_use),
        ]
        rows = [
            Panel(42 + svg.text_width(words, 12), 20, mark + svg.text((42, 10), words, 12, anchor="start"))
            for present, mark, words in entries
            if present
        ]
        return svg.above(rows, 4)


def _parts(point: complex) -> Point:
    return point.real, point.imag
