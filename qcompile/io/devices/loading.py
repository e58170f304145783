"""From whatever names a chip to a Device."""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from importlib import resources
from numbers import Number
from pathlib import Path
from typing import Any

from qcompile._support.files import STANDARD_STREAM, FilePath, parse_json, read_text, source_name, suggest_file
from qcompile._support.text import holds_record, parse_loose_json, printable
from qcompile.errors import InvalidDeviceError, did_you_mean, quoted
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.hardware.topologies import TOPOLOGIES, generate_topology
from qcompile.io.devices.record import read_device_record, standard_key


def load_device(source: object) -> Device:
    """Return the device that a name, file or object describes.

    Args:
        source: A Device; a chip's name; `all-to-all`, `line:N`, `ring:N`, `grid:RxC` or `heavy-hex:D`; a file of device
            JSON, of couplers, or from a vendor; a dict of such JSON; a list of pairs; a networkx graph; or a vendor's
            device object. Two of these, as a pair or joined by `+`, are a chip and its calibration.

    >>> load_device("grid:2x2").edges
    ((0, 1), (0, 2), (1, 3), (2, 3))
    """
    if parts := _chip_and_calibration(source):
        from qcompile.io.devices.calibration import with_calibration

        chip, calibration = (_load(part, alone=False) for part in parts)
        return with_calibration(chip, calibration, is_snapshot=calibration.name in chip_names())
    return _load(source, alone=True)


def device_files(source: str) -> list[str]:
    """The names in a `--device` argument that may be files, which a command must not overwrite."""
    return list(_chip_and_calibration(source) or [source])


def device_from_dict(data: object, source: str = "the device") -> Device:
    """Read device JSON, or the device of a result. `source` names it in errors."""
    return read_device_record(_without_result(data), source)


def chip_names() -> list[str]:
    """The bundled chips."""
    files = resources.files("qcompile.devices").iterdir()
    return sorted(file.name.removesuffix(".json") for file in files if file.name.endswith(".json"))


def _chip_and_calibration(source: Any) -> tuple[Any, Any] | None:
    if isinstance(source, list | tuple) and len(source) == 2:
        is_coupler = (isinstance(part, Iterable | Number) and not isinstance(part, str | Mapping) for part in source)
        return None if any(is_coupler) else (source[0], source[1])
    if not isinstance(source, str) or "+" not in source.strip("+") or os.path.exists(source):
        return None
    # A file's name may hold a plus sign of its own.
    cuts = [(source[: plus.start()], source[plus.end() :]) for plus in re.finditer(r"(?<=.)\+(?=.)", source[:2000])]
    return max(cuts, key=lambda cut: sum(map(os.path.exists, cut)), default=None)


def _load(source: Any, *, alone: bool) -> Device:
    if isinstance(source, Device):
        return source
    if isinstance(source, str):
        return _named_device(source) or _read_device_file(source, alone)
    if isinstance(source, os.PathLike):
        return _read_device_file(source, alone)
    return _read_object(source, alone)


def _read_object(source: Any, alone: bool) -> Device:
    from qcompile.io.devices.graphs import device_from_networkx, device_from_pairs

    if (networkx := sys.modules.get("networkx")) and isinstance(source, networkx.Graph):
        return device_from_networkx(source)
    if device := _in_a_foreign_form(source := _unwrapped(source)):
        return device
    if isinstance(source, Mapping):
        return device_from_dict(source)
    if hasattr(source, "to_csv") and hasattr(source, "columns"):  # A table of pandas.
        named = all(isinstance(column, str) for column in source.columns)
        return _read_table(
            source.to_csv(index=source.index.name is not None, header=named), "the table", "custom", alone
        )
    if isinstance(source, Iterable) and not isinstance(source, bytes | type) and getattr(source, "ndim", None) != 0:
        return device_from_pairs(source)
    raise InvalidDeviceError(
        f"{quoted(source)} is not a device. Give a chip's name, a topology such as 'line:5', a file or a graph."
    )


def _in_a_foreign_form(source: object) -> Device | None:
    """JSON that lists its edges is ours, whatever other keys it has, unless it is IBM's configuration."""
    from qcompile.io.devices.graphs import device_from_graph_dict
    from qcompile.io.providers import vendors_device

    if isinstance(source, Mapping) and (graph := device_from_graph_dict(source)):
        return graph
    keys = source if isinstance(source, dict) else {}
    is_ours = _has_edges(keys) and not ("basis_gates" in keys and "coupling_map" in keys)
    return None if is_ours else vendors_device(source)


def _named_device(written: str) -> Device | None:
    """The built-in device of this name, or None if the name is a file's."""
    name = written.strip().lower().replace("_", "-").replace("\u00d7", "x")
    if name == ALL_TO_ALL.name:
        return ALL_TO_ALL
    if name in chip_names():
        return _bundled_chip(name)
    if written == STANDARD_STREAM or os.path.exists(written):
        return None
    if device := generate_topology(name):
        return device
    size = re.search("[0-9x]*[0-9]$", name[:100])
    topologies = [f"{kind}:{size[0]}" if size else topology.example for kind, topology in TOPOLOGIES.items()]
    suggestion = did_you_mean(name, [*chip_names(), ALL_TO_ALL.name, *topologies]) or suggest_file(written)
    raise InvalidDeviceError(
        f"{quoted(written)} is not a chip, a topology or a file.{suggestion} `qcompile devices` lists the names."
    )


@cache
def _bundled_chip(name: str) -> Device:
    text = (resources.files("qcompile.devices") / f"{name}.json").read_text(encoding="utf-8")
    return read_device_record(json.loads(text), name)


def _read_device_file(path: FilePath, alone: bool) -> Device:
    from qcompile.io.devices.settings import parse_settings

    text, source = read_text(path), source_name(path)
    name = "custom" if path == STANDARD_STREAM else printable(Path(path).stem)
    if re.match(r"\s*+\[\s*+\{", text):
        data = parse_json(text, source)
    elif holds_record(text):
        data = parse_loose_json(text, source)
    elif (data := parse_settings(text, source)) is None:
        return _read_table(text, source, name, alone)
    with _naming(source):
        device = _in_a_foreign_form(data := _unwrapped(data))
    if device is None:
        return read_device_record(_without_result(data), source, name=name, text=text)
    return replace(device, name=name) if device.name == "custom" else device


def _read_table(text: str, source: str, name: str, alone: bool) -> Device:
    from qcompile.io.devices.edge_list import read_edge_list
    from qcompile.io.devices.vendors.ibm_table import is_ibm_table, read_ibm_table

    with _naming(source):
        if is_ibm_table(text):
            return read_ibm_table(text, source, name, alone=alone)
        return read_edge_list(text, source, name)


@contextmanager
def _naming(source: str) -> Iterator[None]:
    """Put the file's name in front of a message that lacks it."""
    try:
        yield
    except InvalidDeviceError as error:
        if str(error).startswith(source):
            raise
        raise InvalidDeviceError(f"{source}: {error}") from None


def _unwrapped(data: Any) -> Any:
    """The only device within a list or under a key such as `configuration`. Other objects in a list are couplers."""
    if isinstance(data, list) and data and all(isinstance(item, dict) for item in data):
        return data[0] if len(data) == 1 and _has_edges(data[0]) else {"edges": data}
    if not isinstance(data, dict) or _has_edges(data) or "properties" in data or "device" in data:
        return data
    inner = [value for value in data.values() if isinstance(value, dict) and _has_edges(value)]
    return inner[0] if len(inner) == 1 and not any(map(standard_key, data)) else data


def _has_edges(record: Iterable[object]) -> bool:
    return "edges" in map(standard_key, record)


def _without_result(data: object) -> object:
    return data["device"] if isinstance(data, Mapping) and "edges" not in data and "device" in data else data
