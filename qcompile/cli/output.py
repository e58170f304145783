"""Where a result goes: to a file, to standard output in a format, or into a summary for people."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Option

from qcompile.cli.terminal import notice
from qcompile.errors import InputError
from qcompile.files import check_writable, write_atomically
from qcompile.hardware.device import Device
from qcompile.ir.program import Result

STANDARD_OUTPUT = "-"
_FORMAT_OF_SUFFIX = {".stim": "stim", ".qasm": "qasm2", ".qasm2": "qasm2", ".qasm3": "qasm3"}
_PANEL = "Output"

FormatOption = Annotated[
    str | None,
    Option(
        "--format",
        "-f",
        metavar="FORMAT",
        help="json (the result file), stim, cirq, tket, qasm2, qasm3, ibm, google, braket, ionq, iqm or quantinuum.",
        rich_help_panel=_PANEL,
    ),
]
OutputOption = Annotated[
    str | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write to this file. Without --format: .stim, .qasm and .qasm3 as named, anything else as json.",
        rich_help_panel=_PANEL,
    ),
]
CliffordOption = Annotated[
    bool,
    Option("--clifford", help="Write plain Clifford gates, not the chip's native ones.", rich_help_panel=_PANEL),
]


def check_output(
    format: str | None, output: str | None, device: Device, *, sources: Iterable[str | os.PathLike[str] | None] = ()
) -> None:
    """Raise now, ahead of any long work, what `emit` would raise after it. `sources` must not be overwritten."""
    format = _choose_format(format, output)
    if format not in (None, "json"):
        from qcompile.ir.backend import check_format

        check_format(format, device)
    check_destination(output, sources)


def check_destination(output: str | None, sources: Iterable[str | os.PathLike[str] | None] = ()) -> None:
    """Refuse a file that cannot be written, or that the same command reads."""
    if output is None or output == STANDARD_OUTPUT:
        return
    check_writable(output)
    if os.path.isfile(output) and any(s and os.path.isfile(s) and os.path.samefile(s, output) for s in sources):
        raise InputError(f"{output} is an input of this command, and would be lost. Give -o another name.")


def emit(result: Result, format: str | None = None, output: str | None = None, *, native: bool = True) -> None:
    """Write the result as asked. Beside a file, the summary goes to standard error: few formats name the wires."""
    format = _choose_format(format, output)
    if format is not None:
        write_content(result.to_json() if format == "json" else result.export(format, native=native), output)
    if format is None or output not in (None, STANDARD_OUTPUT):
        from qcompile.cli.summary import print_summary

        print_summary(result, beside_file=format is not None)
        if format is not None:
            notice(f"Wrote {output} ({format}).")


def write_content(content: str | bytes, output: str | None) -> None:
    """Write the same bytes to a file or to standard output, whatever the terminal's encoding."""
    if output is not None and output != STANDARD_OUTPUT:
        write_atomically(output, content)
    elif isinstance(content, bytes) and sys.stdout.isatty():
        raise InputError("this format is binary, and a terminal would garble it. Add -o FILE.")
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
        sys.stdout.buffer.flush()


def _choose_format(format: str | None, output: str | None) -> str | None:
    if format is None and output is not None:
        return _FORMAT_OF_SUFFIX.get(Path(output).suffix.lower(), "json")
    return format
