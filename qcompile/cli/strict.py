"""The rule for every command: no option that a user gives is dropped without a word."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from typing import Any

from typer.core import TyperCommand

from qcompile.cli.terminal import notice
from qcompile.errors import quoted

_FIGURE = "a figure to write"
NEEDS: Mapping[tuple[str, str], tuple[str, ...]] = {
    ("compare", "--shots"): ("--fault-tolerant", "--memory", _FIGURE),
    ("info", "--gauge-fix"): ("--kets",),
}
"""For a command's option, the others without one of which it does nothing."""


class StrictCommand(TyperCommand):
    """Names what the parser drops: of several values for an option that takes one, it keeps the last."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = self._every_value(ctx, args)
        for option in self.params:
            values = given.get(option.opts[0], [])
            if len(set(values)) > 1 and not option.multiple:
                *dropped, kept = (_spelled(option, value) for value in values)
                lost = " and ".join(dict.fromkeys(words for words in dropped if words != kept))
                notice(f"Notice: dropped {lost}. {self.name} takes only the last, {kept}.")
                del values[:-1]
        written = (str(value).lower() for flag in ("--output", "--format") for value in given.get(flag, ()))
        if any(name.endswith(("svg", "png", "pdf")) for name in written):
            given[_FIGURE] = []
        for flag in given:
            if (needed := NEEDS.get((self.name or "", flag))) and given.keys().isdisjoint(needed):
                notice(f"Notice: {flag} has no effect without {' or '.join(needed)}.")
        return super().parse_args(ctx, args)

    def _every_value(self, ctx: Any, args: list[str]) -> dict[str, list[object]]:
        """Parse as if each option could be repeated."""
        lenient = copy(self)
        lenient.params = list(map(copy, self.params))
        options = [parameter for parameter in lenient.params if parameter.param_type_name == "option"]
        for option in options:
            option.multiple = True
        values, _, _ = lenient.make_parser(ctx).parse_args(list(args))
        return {option.opts[0]: values[option.name] for option in options if option.name in values}


def _spelled(option: Any, value: object) -> str:
    if option.secondary_opts:
        return str((option.opts if value else option.secondary_opts)[0])
    return f"{option.opts[0]} {quoted(value)}"
