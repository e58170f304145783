"""A result, told to a person."""

from qcompile.ir.program import Result


def print_summary(result: Result, *, beside_file: bool) -> None:
    print(repr(result))
