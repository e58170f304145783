"""Triangular colour codes. Each face is an X check and a Z check, and a side of the triangle is the logical."""

from __future__ import annotations

from itertools import product

from qcompile.codes.catalog.css import css_code
from qcompile.codes.code import Code


def hexagonal(d: int) -> Code:
    """The 6.6.6 tiling: every third site of a triangular lattice is a face, and its neighbours are its qubits."""
    sites = [(r, c) for r in range(3 * (d - 1) // 2 + 1) for c in range(r + 1)]
    at = {site: qubit for qubit, site in enumerate(site for site in sites if sum(site) % 3 != 1)}
    steps = ((-1, -1), (-1, 0), (0, -1), (0, 1), (1, 0), (1, 1))
    faces = [[at[r + dr, c + dc] for dr, dc in steps if (r + dr, c + dc) in at] for r, c in sites if (r, c) not in at]
    side = [qubit for (_, c), qubit in at.items() if c == 0]
    return css_code(len(at), (faces, faces), logicals=([side], [side]))


def square_octagon(d: int) -> Code:
    """The 4.8.8 tiling, from its dual: octagons at even coordinates, squares at odd ones, a qubit where three meet."""
    squares = [(r, c) for r, c in product(range(1, d, 2), repeat=2) if r + c < d]
    octagons = [(r, c) for r, c in product(range(2, d, 2), repeat=2) if r + c <= d + 1]
    half_octagons = [(0, c) for c in range(2, d, 4)] + [(r, 0) for r in range(4, d, 4)]
    faces: dict[tuple[int, int], list[int]] = {centre: [] for centre in sorted(squares + octagons + half_octagons)}

    n = 0
    for r, c in product(range(1, d + 1, 2), repeat=2):
        around = [(r - 1, c - 1), (r - 1, c + 1), (r + 1, c + 1), (r + 1, c - 1)]
        for side in range(4):
            meeting = [faces[centre] for centre in ((r, c), around[side - 1], around[side]) if centre in faces]
            if len(meeting) > 1:
                for face in meeting:
                    face.append(n)
                n += 1
    # Each corner of the triangle lies in a single face, which has been odd so far.
    for face in faces.values():
        if len(face) % 2:
            face.append(n)
            n += 1
    hypotenuse = set(range(n)).difference(*(faces[centre] for centre in squares))
    return css_code(n, (faces.values(), faces.values()), logicals=([hypotenuse], [hypotenuse]))
