"""Where a result goes: to a file, to standard output in a format, or into a summary for people."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, cast

from typer import Option

from qcompile._support.files import STANDARD_STREAM, check_writable, write_atomically
from qcompile.cli.folders import check_folder, takes_folder, write_folder
from qcompile.cli.terminal import notice
from qcompile.codes.code import Code
from qcompile.errors import InputError
from qcompile.experiments.batch import Batch
from qcompile.experiments.memory import Memory
from qcompile.hardware.device import Device
from qcompile.io.devices.loading import device_files
from qcompile.io.results import AnyResult, encoder_of
from qcompile.ir.backend import (
    FORMAT_OF_SUFFIX,
    RESULT_FORMAT,
    check_any_angle,
    check_format,
    check_result_file,
    check_waiting,
)
from qcompile.ir.placed import PlacedCircuit

STANDARD_OUTPUT = STANDARD_STREAM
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
        help="Write here; - is standard output. Without --format, .stim, .qasm and .qasm3 are as named, others json.",
        rich_help_panel=_PANEL,
    ),
]
VerboseOption = Annotated[
    bool,
    Option(
        "--verbose",
        "-v",
        help="List every stage in the summary, also those that changed nothing.",
        rich_help_panel=_PANEL,
    ),
]
CliffordOption = Annotated[
    bool,
    Option(
        "--clifford",
        help="Write plain Clifford gates, not the chip's native ones. Providers' formats refuse it.",
        rich_help_panel=_PANEL,
    ),
]
DecoupleOption = Annotated[
    bool | None,
    Option(
        "--decouple/--no-decouple",
        help="Echo pulses on waiting qubits, in formats with timing. By default, rounds on IBM's chips have them.",
        show_default=False,
        rich_help_panel=_PANEL,
    ),
]
NoMeasurementsOption = Annotated[
    bool,
    Option(
        "--no-measurements",
        help="Leave out the measurements of the flags, for use inside a program of yours.",
        rich_help_panel=_PANEL,
    ),
]


def check_output(
    format: str | None,
    output: str | None,
    device: Device,
    *,
    native: bool = True,
    sources: Iterable[str | os.PathLike[str] | None] = (),
    mid_circuit: bool = False,
    reset: bool = False,
    batch: bool = False,
    any_angle: bool = False,
    waits: bool = False,
    decouple: bool | None = None,
    measurements: bool = True,
) -> None:
    """Raise now, ahead of any long work, what `emit` would raise after it. `sources` must not be overwritten."""
    format = _choose_format(format, output)
    if format is None or format == RESULT_FORMAT:
        check_result_file(decouple, measurements)
        if not native:
            notice("Notice: --clifford has no effect on a summary or a result file. Give it with a circuit's --format.")
    else:
        check_format(format, device, native=native, mid_circuit=mid_circuit, reset=reset, decouple=decouple)
    if format is not None and decouple:
        from qcompile.native.echo import check_echoes

        check_echoes(device, decouple, native=native)
    if format is not None and any_angle:
        check_any_angle(format, device)
    if format is not None and waits:
        check_waiting(format, device)
    if format is not None and batch and takes_folder(format, output):
        check_folder(format, output, sources)
        return
    if format == "google" and output in (None, STANDARD_OUTPUT):
        _refuse_terminal()
    check_destination(output, sources)


def check_destination(output: str | None, sources: Iterable[str | os.PathLike[str] | None] = ()) -> None:
    """Refuse a file that cannot be written, or that the same command reads."""
    if output is None or output == STANDARD_OUTPUT:
        return
    check_writable(output)
    files = (file for source in sources if source for file in (source, *device_files(os.fspath(source))))
    if os.path.isfile(output) and any(os.path.isfile(file) and os.path.samefile(file, output) for file in files):
        raise InputError(f"{output} is an input of this command, and would be lost. Give -o another name.")


def emit(
    result: AnyResult,
    format: str | None = None,
    output: str | None = None,
    *,
    native: bool = True,
    given: Code | None = None,
    verbose: bool = False,
    decouple: bool | None = None,
    measurements: bool = True,
) -> None:
    """Write the result as asked. Beside a file, its facts go to standard error.

    `given` is the code as the user gave it, so that the summary can say whether its logical operators were kept.
    """
    format = _choose_format(format, output)
    written = output
    if verbose and format is not None:
        notice("Notice: --verbose has no effect with --format or --output, as only the full summary lists stages.")
    if format is not None and isinstance(result, Batch) and output and takes_folder(format, output):
        write_folder(output, files := result.files(format, native=native, decouple=decouple, measurements=measurements))
        written = f"{', '.join(files):.200} in {output}"
    elif format is not None:
        write_content(result.export(format, native=native, decouple=decouple, measurements=measurements), output)
    if format is None or output not in (None, STANDARD_OUTPUT):
        from qcompile.cli.summary import print_facts, print_summary

        if format is None:
            print_summary(result, given, verbose=verbose)
        else:
            print_facts(result, given, stderr=True, sampling=given is not None)
            notice(f"Wrote {written} ({format}).")
    one = cast("AnyResult", result.first) if isinstance(result, Batch) else result
    searched = one if isinstance(one, Memory | PlacedCircuit) else encoder_of(one)
    if not isinstance(searched, PlacedCircuit) and (stopped_by := searched.history.stopped_by):
        cause = "at the time limit" if stopped_by == "time-limit" else "by Ctrl-C"
        notice(f"The search was stopped {cause}: this is the best verified circuit so far.")


def write_content(content: str | bytes, output: str | None) -> None:
    """Write the same bytes to a file or to standard output, whatever the terminal's encoding."""
    if output is not None and output != STANDARD_OUTPUT:
        write_atomically(output, content)
        return
    if isinstance(content, bytes):
        _refuse_terminal()
    sys.stdout.flush()
    sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
    sys.stdout.buffer.flush()


def _refuse_terminal() -> None:
    if sys.stdout.isatty():
        raise InputError("this format is binary, and a terminal would garble it. Add -o FILE.")


def _choose_format(format: str | None, output: str | None) -> str | None:
    if format is None and output is not None:
        return FORMAT_OF_SUFFIX.get(Path(output).suffix.lower(), RESULT_FORMAT)
    return format
