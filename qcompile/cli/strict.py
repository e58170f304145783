"""The rule for every command: no option that a user gives is dropped without a word."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from typing import Any

from typer.core import TyperCommand

from qcompile.cli.terminal import notice
from qcompile.errors import InputError, quoted

_FIGURE = "a figure to write"
NEEDS: Mapping[tuple[str, str], tuple[str, ...]] = {
    ("compare", "--shots"): ("--fault-tolerant", "--memory", _FIGURE),
    ("info", "--gauge-fix"): ("--kets",),
}
"""For a command's option, the others without one of which it does nothing."""


class StrictCommand(TyperCommand):
    """Refuses two values for an option that takes one, where the parser would keep the last."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = self._every_value(ctx, args)
        for option in self.params:
            values = list(dict.fromkeys(given.get(option.opts[0], ())))
            if len(values) > 1 and not option.multiple:
                both = f"as {quoted(values[0])} and {quoted(values[1])}"
                both = f"beside {option.secondary_opts[0]}" if option.secondary_opts else f"twice, {both}"
                raise InputError(f"{option.opts[0]} is given {both}, but {self.name} takes only one. Drop the other.")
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
