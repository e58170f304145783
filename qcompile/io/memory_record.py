"""Reading a memory from result JSON. Only its gates are taken on trust, until they are verified."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import stim

from qcompile._support.limits import MAX_DEVICE_QUBITS, check_limit
from qcompile.errors import InputError, InputWarning, VerificationError, quoted
from qcompile.experiments.memory.cycle import Cycle
from qcompile.experiments.memory.layers import Layer, read_layers
from qcompile.experiments.memory.result import ENCODER_KEYS, Memory
from qcompile.experiments.memory.settings import DEFAULT_ROUNDS, read_settings
from qcompile.io.codes.loading import code_from_dict
from qcompile.io.devices.loading import device_from_dict
from qcompile.io.result_record import (
    encoder_from_dict,
    is_object,
    read_field,
    read_history,
    read_qubits,
    read_stim_text,
    with_stated_logicals,
)
from qcompile.ir.encoder import Encoder

_CLAIMS = ("rounds_per_cycle", "distance", "distance_at_most")
_SETTINGS: dict[str, Any] = {"rounds": DEFAULT_ROUNDS, "prepare": "0", "measure": None, "postselect": 0, "bases": None}


def memory_from_dict(data: Mapping[str, Any]) -> Memory:
    """Read a memory, verify it, and hold it to the figures that the file claims."""
    fields = _part(data, "memory", ("cycle", *_CLAIMS))
    code = with_stated_logicals(data, code_from_dict(read_field(data, "code", is_object, "an object of code JSON")), ())
    if not code.k:
        raise InputError('the "code" of a memory needs a logical qubit. Restore the file, or compile again.')
    cycle = Cycle(code, read_qubits(data, "outputs"), _read_cycle(fields))
    check_limit(len(cycle.wires), MAX_DEVICE_QUBITS, "qubits", '"cycle"')
    memory = Memory(
        cycle,
        device_from_dict(read_field(data, "device", is_object, "an object of device JSON")),
        read_settings(code, **_SETTINGS | _part(data, "experiment", tuple(_SETTINGS))),
        encoder=_read_encoder(data, "encoder"),
        preparation=_read_encoder(data, "preparation"),
        history=read_history(data),
    )
    memory.verify()
    _check_claims(memory, fields)
    return memory


def _part(data: Mapping[str, Any], key: str, keys: tuple[str, ...]) -> dict[str, Any]:
    part: dict[str, Any] = read_field(data, key, is_object, "an object", {})
    for other in (other for other in part if other not in keys):
        raise InputError(f'{quoted(other)} is not a field of "{key}", which has {", ".join(keys)}.')
    return part


def _read_cycle(fields: Mapping[str, Any]) -> tuple[Layer, ...]:
    text = read_stim_text(fields, "cycle")
    try:
        circuit = stim.Circuit(text + "\n")
    except (ValueError, IndexError) as error:
        raise InputError(f'"cycle" is not valid Stim text: {error}') from None
    return read_layers(circuit)


def _read_encoder(data: Mapping[str, Any], key: str) -> Encoder | None:
    if key not in data:
        return None
    shared = {name: data[name] for name in ("format", "version", "code", "device", "outputs")}
    try:
        return encoder_from_dict(shared | _part(data, key, ENCODER_KEYS))
    except InputError as error:
        raise InputError(f'in "{key}": {error}') from None


def _check_claims(memory: Memory, fields: Mapping[str, Any]) -> None:
    """A claim may be left out, but not be wrong. Another release may have proven other bounds than this one does."""
    rounds, least, most = (
        read_field(fields, key, lambda value: type(value) is int and value > 0, "a whole number above 0", None)
        for key in _CLAIMS
    )
    if rounds not in (None, memory.rounds_per_cycle):
        raise VerificationError(f'"rounds_per_cycle" says {rounds}, but the cycle has {memory.rounds_per_cycle}.')
    proven, most = memory.distance, most or least
    if (least and least > proven.upper) or (most and most < proven.lower):
        raise VerificationError(f'"distance" says {least}, but the distance of the cycle is {proven}.')
    if least and least > proven.lower:
        message = f"the file gives the distance as {least}. This release proves only that it is {proven}."
        warnings.warn(message, InputWarning, stacklevel=2)
