"""From whatever names a chip to a Device."""

from __future__ import annotations

import json
from importlib import resources
from pathlib import Path
from typing import Any

from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.hardware.topologies import generate_topology


def chip_names() -> list[str]:
    """The bundled chips."""
    return sorted(
        f.name.removesuffix(".json") for f in resources.files("qcompile.devices").iterdir() if f.name.endswith(".json")
    )


def device_from_dict(data: dict[str, Any]) -> Device:
    """Read device JSON."""
    data = {
        k: tuple(tuple(x) if isinstance(x, list) else x for x in v) if isinstance(v, list) else v
        for k, v in data.items()
    }
    edges = data.pop("edges")
    return Device(num_qubits=data.pop("qubits"), edges=None if edges == "all" else edges, **data)


def load_device(source: object) -> Device:
    """Return the device that a name, file or object describes."""
    if isinstance(source, Device):
        return source
    name = str(source)
    if name == "all-to-all":
        return ALL_TO_ALL
    if generated := generate_topology(name):
        return generated
    file = resources.files("qcompile.devices") / f"{name}.json" if name in chip_names() else Path(name)
    return device_from_dict(json.loads(file.read_text()))
