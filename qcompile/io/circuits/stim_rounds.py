"""A Stim circuit that keeps its rounds: from a file, its text, or Stim's own object."""

from __future__ import annotations

import os
import re

import stim

from qcompile._support.files import read_text, source_name
from qcompile._support.limits import MAX_BYTES, MAX_NESTING, check_limit
from qcompile.errors import InputError, quoted
from qcompile.io.circuits import names_file
from qcompile.io.circuits.source import first_line
from qcompile.ir.result import FORMAT, Result

UNNAMED = "the circuit"

_TAG_OR_COMMENT = re.compile(r"\[[^\]\n]*+\]|#.*")
_OPENS_OR_CLOSES = re.compile(r"REPEAT[^{\n]*+\{|\}", re.IGNORECASE)


def load_stim(circuit: object) -> tuple[stim.Circuit, str]:
    """The circuit, and what a message should call it."""
    if isinstance(circuit, stim.Circuit):
        return circuit, UNNAMED
    if isinstance(circuit, Result):
        return circuit.to_stim(), UNNAMED
    if isinstance(circuit, os.PathLike) or (isinstance(circuit, str) and names_file(circuit)):
        return parse_stim(read_text(circuit), source_name(circuit)), source_name(circuit)
    if not isinstance(circuit, str):
        raise InputError(f"a circuit to be placed is a stim.Circuit, its text or its file, not {quoted(circuit)}.")
    check_limit(len(circuit), MAX_BYTES, "characters", UNNAMED)
    return parse_stim(circuit, UNNAMED), UNNAMED


def parse_stim(text: str, source: str) -> stim.Circuit:
    """Parse Stim text without writing out its repeats."""
    if text.lstrip().startswith("{") and FORMAT in text:
        raise InputError(f"{source} is a result file. Export its circuit: qcompile export RESULT -o FILE.stim.")
    depth = 0
    for brace in re.findall("[{}]", _TAG_OR_COMMENT.sub("", text)):  # Stim's parser recurses without a limit.
        depth += 1 if brace == "{" else -1
        check_limit(depth, MAX_NESTING, "nested REPEAT blocks", source)
    try:
        return stim.Circuit(text + "\n")  # Stim crashes on a tag that the text ends inside.
    except (ValueError, IndexError, TypeError) as error:
        raise InputError(f"{source}{_faulty_line(text)} is not valid Stim text: {first_line(error)}.") from None


def _faulty_line(text: str) -> str:
    """Stim does not say where it stopped."""
    for number, line in enumerate(text.splitlines(), start=1):
        try:
            stim.Circuit(_OPENS_OR_CLOSES.sub("", line) + "\n")
        except (ValueError, IndexError, TypeError):
            return f", line {number}: {line.strip()!r:.60}"
    return ""
