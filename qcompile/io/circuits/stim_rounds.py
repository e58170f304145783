"""A Stim circuit that keeps its rounds: from a file, its text, or Stim's own object."""

from __future__ import annotations

import os

import stim

from qcompile._support.files import read_text, source_name
from qcompile._support.limits import MAX_BYTES, check_limit
from qcompile.errors import InputError, quoted
from qcompile.io.circuits import names_file
from qcompile.ir.result import FORMAT, Result
from qcompile.ir.stim_parsing import parse_stim

UNNAMED = "the circuit"


def load_stim(circuit: object) -> tuple[stim.Circuit, str]:
    """The circuit, and what a message should call it."""
    if isinstance(circuit, stim.Circuit):
        return circuit, UNNAMED
    if isinstance(circuit, Result):
        return circuit.to_stim(), UNNAMED
    if isinstance(circuit, os.PathLike) or (isinstance(circuit, str) and names_file(circuit)):
        text, source = read_text(circuit), source_name(circuit)
        if text.lstrip().startswith("{") and FORMAT in text:
            raise InputError(f"{source} is a result file. Export its circuit: qcompile export RESULT -o FILE.stim.")
        return parse_stim(text, source), source
    if not isinstance(circuit, str):
        raise InputError(f"a circuit to be placed is a stim.Circuit, its text or its file, not {quoted(circuit)}.")
    check_limit(len(circuit), MAX_BYTES, "characters", UNNAMED)
    return parse_stim(circuit, UNNAMED), UNNAMED
