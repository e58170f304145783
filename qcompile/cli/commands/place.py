"""qcompile place"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument

from qcompile._support.files import STANDARD_STREAM
from qcompile.cli import compile_options as shared
from qcompile.cli.output import CliffordOption, DecoupleOption, FormatOption, OutputOption, check_output, emit
from qcompile.io.devices.loading import load_device
from qcompile.pipeline.placing import place_circuit


def command(
    circuit: Annotated[
        str, Argument(metavar="CIRCUIT", help="A Stim circuit, with measurements, resets, REPEAT and detectors.")
    ],
    device: shared.DeviceOption = "all-to-all",
    avoid: shared.AvoidOption = None,
    format: FormatOption = None,
    output: OutputOption = None,
    clifford: CliffordOption = False,
    decouple: DecoupleOption = None,
) -> None:
    """Lay your own circuit with rounds, unchanged, on the quietest place of its shape."""
    chip = load_device(device).without(avoid)
    check_output(format, output, chip, native=not clifford, decouple=decouple, sources=(circuit, device))
    emit(
        place_circuit(circuit if circuit == STANDARD_STREAM else Path(circuit), chip),
        format,
        output,
        native=not clifford,
        decouple=decouple,
    )
