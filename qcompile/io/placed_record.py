"""A placed circuit from its result JSON."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qcompile.io.devices.loading import device_from_dict
from qcompile.io.result_record import read_field
from qcompile.ir.placed import PlacedCircuit

_PLACED = 'an object with a "name", and "qubits": for each qubit a pair of its own number and that on the device'


def placed_from_dict(record: Mapping[str, Any]) -> PlacedCircuit:
    """Read the fields that define it. `results.result_from_dict` goes on to verify it."""
    placed = read_field(record, "placed", _is_placed, _PLACED)
    device = device_from_dict(read_field(record, "device", lambda v: isinstance(v, dict), "an object of device JSON"))
    text = read_field(record, "circuit", lambda value: isinstance(value, str), "Stim text")
    return PlacedCircuit(text, device, dict(placed["qubits"]), placed["name"])


def _is_placed(value: object) -> bool:
    if not isinstance(value, dict) or value.keys() != {"name", "qubits"} or not isinstance(value["name"], str):
        return False
    return isinstance(value["qubits"], list) and all(
        isinstance(pair, list) and len(pair) == 2 and all(type(qubit) is int and qubit >= 0 for qubit in pair)
        for pair in value["qubits"]
    )
