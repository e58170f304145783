"""Stim text from a user or a file, parsed safely."""

from __future__ import annotations

import re

import stim

from qcompile._support.limits import MAX_NESTING, check_limit
from qcompile.errors import InputError

_TAG_OR_COMMENT = re.compile(r"\[[^\]\n]*+\]|#.*")
_OPENS_OR_CLOSES = re.compile(r"REPEAT[^{\n]*+\{|\}", re.IGNORECASE)


def parse_stim(text: str, source: str) -> stim.Circuit:
    """Parse Stim text without writing out its repeats."""
    depth = 0
    for brace in re.findall("[{}]", _TAG_OR_COMMENT.sub("", text)):  # Stim's parser recurses without a limit.
        depth += 1 if brace == "{" else -1
        check_limit(depth, MAX_NESTING, "nested REPEAT blocks", source)
    try:
        return stim.Circuit(text + "\n")  # Stim crashes on a tag that the text ends inside.
    except (ValueError, IndexError, TypeError) as error:
        reason = str(error).partition("\n")[0].rstrip(". ")[:200]
        raise InputError(f"{source}{_faulty_line(text)} is not valid Stim text: {reason}.") from None


def _faulty_line(text: str) -> str:
    """Stim does not say where it stopped."""
    for number, line in enumerate(text.splitlines(), start=1):
        try:
            stim.Circuit(_OPENS_OR_CLOSES.sub("", line) + "\n")
        except (ValueError, IndexError, TypeError):
            return f", line {number}: {line.strip()!r:.60}"
    return ""
