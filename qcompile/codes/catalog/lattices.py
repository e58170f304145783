"""Codes on square lattices. Qubits are numbered row by row."""

from __future__ import annotations

from itertools import product

from qcompile.codes.catalog.css import css_code
from qcompile.codes.code import Code


def bacon_shor(height: int, width: int | None = None) -> Code:
    """XX gauge operators join vertical neighbours, and ZZ horizontal ones."""
    width = width or height
    rows, columns = _lines(height, width)
    return css_code(
        height * width,
        (_adjacent_lines(rows), _adjacent_lines(columns)),
        gauge=(_vertical_pairs(height, width), [(q, q + 1) for row in rows for q in row[:-1]]),
        logicals=(rows[:1], columns[:1]),
    )


def surface(d: int) -> Code:
    """The rotated surface code: a chessboard of checks, cut to X pairs at the sides and Z pairs at top and bottom."""
    rows, columns = _lines(d, d)
    checks = _plaquettes(d, parity=0, overhang_sides=True), _plaquettes(d, parity=1, overhang_sides=False)
    return css_code(d * d, checks, logicals=(rows[:1], columns[:1]))


def heavy_hex(d: int) -> Code:
    """The data qubits of the heavy-hexagon code: Bacon-Shor stabilizers in X, surface-code stabilizers in Z."""
    rows, columns = _lines(d, d)
    return css_code(
        d * d,
        (_adjacent_lines(columns), _plaquettes(d, parity=1, overhang_sides=True)),
        gauge=(_plaquettes(d, parity=0, overhang_sides=False), _vertical_pairs(d, d)),
        logicals=(columns[:1], rows[:1]),
    )


def subsystem_surface(d: int) -> Code:
    """Qubits on the corners and sides of square cells, with a gauge triangle in each corner of a cell."""
    last = 2 * d - 2
    sites = [(r, c) for r, c in product(range(last + 1), repeat=2) if not (r % 2 and c % 2)]
    at = {site: qubit for qubit, site in enumerate(sites)}
    middles = range(1, last, 2)

    def triangles(slope: int) -> list[list[int]]:
        return [
            [at[r + step, c], at[r + step, c + slope * step], at[r, c + slope * step]]
            for r, c in product(middles, repeat=2)
            for step in (-1, 1)
        ]

    def cells(halves: list[list[int]]) -> list[list[int]]:
        return [first + second for first, second in zip(halves[::2], halves[1::2], strict=True)]

    x_triangles, z_triangles = triangles(1), triangles(-1)
    x_border = [[at[r, c], at[r, c + step]] for r, step in ((0, 1), (last, -1)) for c in middles]
    z_border = [[at[r, c], at[r + step, c]] for c, step in ((0, -1), (last, 1)) for r in middles]
    return css_code(
        len(sites),
        (cells(x_triangles) + x_border, cells(z_triangles) + z_border),
        gauge=(x_triangles + x_border, z_triangles + z_border),
        logicals=([[at[r, 0] for r in range(last + 1)]], [range(last + 1)]),
    )


def toric(size: int) -> Code:
    """The horizontal edges come first, then the vertical ones. X checks are vertices, and Z checks faces."""

    def across(r: int, c: int) -> int:
        return r % size * size + c % size

    def down(r: int, c: int) -> int:
        return size * size + across(r, c)

    loop, sites = range(size), list(product(range(size), repeat=2))
    vertices = [(across(r, c), across(r, c - 1), down(r, c), down(r - 1, c)) for r, c in sites]
    faces = [(across(r, c), across(r + 1, c), down(r, c), down(r, c + 1)) for r, c in sites]
    logical_x = [[across(r, 0) for r in loop], [down(0, c) for c in loop]]
    logical_z = [[across(0, c) for c in loop], [down(r, 0) for r in loop]]
    return css_code(2 * size * size, (vertices, faces), logicals=(logical_x, logical_z))


def _lines(height: int, width: int) -> tuple[list[range], list[range]]:
    n = height * width
    return [range(start, start + width) for start in range(0, n, width)], [range(c, n, width) for c in range(width)]


def _adjacent_lines(lines: list[range]) -> list[list[int]]:
    return [[*lines[i], *lines[i + 1]] for i in range(len(lines) - 1)]


def _vertical_pairs(height: int, width: int) -> list[tuple[int, int]]:
    return [(q, q + width) for q in range((height - 1) * width)]


def _plaquettes(d: int, *, parity: int, overhang_sides: bool) -> list[list[int]]:
    """The squares of one chessboard colour, with the halves that overhang the sides, or else the top and bottom."""
    inside, overhanging = range(d - 1), range(-1, d)
    corners = product(inside, overhanging) if overhang_sides else product(overhanging, inside)
    return [
        [r * d + c for r in (top, top + 1) for c in (left, left + 1) if 0 <= r < d and 0 <= c < d]
        for top, left in corners
        if (top + left) % 2 == parity
    ]
