"""qcompile devices"""

from __future__ import annotations

import json
from typing import Annotated

from typer import Argument, Option

from qcompile.cli.output import STANDARD_OUTPUT, check_destination, write_content
from qcompile.cli.terminal import console, notice, table
from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.hardware.topologies import TOPOLOGIES
from qcompile.io.devices.loading import chip_names, device_files, load_device
from qcompile.io.providers import provider_of

_HEADERS = ("name", "vendor", "qubits", "usable", "couplers", "gate", "calibrated", "format")


def command(
    device: Annotated[
        str | None, Argument(metavar="DEVICE", help="Give this one as device JSON.", show_default=False)
    ] = None,
    output: Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Save that JSON here.")] = None,
) -> None:
    """List the bundled chips and the generated topologies, or give one device as JSON."""
    if device is not None:
        check_destination(output, device_files(device))
        write_content(json.dumps(load_device(device).to_dict(), indent=1) + "\n", output)
        if output not in (None, STANDARD_OUTPUT):
            notice(f"Wrote {output}.")
        return
    if output is not None:
        raise InputError("-o saves one device. Name it, as in: qcompile devices ibm-fez -o chip.json")
    screen = console()
    screen.print(table(_HEADERS, (_row(load_device(name)) for name in chip_names())))
    screen.print("\nThe calibrations are snapshots, not live data.")
    screen.print("usable counts the largest connected set of working qubits; couplers, the working ones.")
    screen.print("format is the export that the chip's provider runs, unless it has withdrawn the chip from service.\n")
    topologies = [(topology.form, topology.description) for topology in TOPOLOGIES.values()]
    screen.print(table(("topology", ""), [("all-to-all", "any number of qubits, every pair coupled"), *topologies]))


def _row(chip: Device) -> tuple[object, ...]:
    couplers = "all" if chip.is_all_to_all else sum(map(len, chip.neighbours.values())) // 2
    gate = chip.two_qubit_gate + ", one-way" * chip.directed
    provider = provider_of(chip)
    payload = "retired" if chip.withdrawn else provider.payload if provider else ""
    sizes = chip.num_qubits, len(chip.components[0]), couplers
    return chip.name, chip.vendor, *sizes, gate, chip.calibrated or "no", payload
