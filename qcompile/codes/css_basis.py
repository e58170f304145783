"""Logical operators that a transversal measurement can read."""

from __future__ import annotations

from qcompile.algebra.gf2 import Span
from qcompile.algebra.sparse_group import css_parts
from qcompile.codes.code import Code


def css_basis(code: Code) -> Code | None:
    """The code with each logical X made of X alone and each Z of Z alone, to be kept; None if it is not CSS.

    Logical operators that are so already, up to stabilizers, stay as they are.

    >>> code = css_basis(Code(["XXXX", "YYYY"]))
    >>> any(row.z for row in code.logical_x), any(row.x for row in code.logical_z), code.logicals_given
    (False, False, True)
    """
    stabilizers, group = css_parts(code.stabilizers), css_parts(code.gauge + code.stabilizers)
    if stabilizers is None or group is None or not code.k:
        return None
    x_parts, z_parts = Span(row.x for row in code.stabilizers), Span(row.z for row in code.stabilizers)
    if all(row.z in z_parts for row in code.logical_x) and all(row.x in x_parts for row in code.logical_z):
        return code if code.logicals_given else code.with_logicals(code.logical_x, code.logical_z)
    pure = Code([*stabilizers[0], *stabilizers[1]], gauge=[*group[0], *group[1]])
    return code.with_logicals(pure.logical_x, pure.logical_z)
