"""Device JSON, with its keys in any plain spelling and its qubits by index or by label."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from qcompile._support.limits import MAX_COUPLERS, MAX_DEVICE_QUBITS, check_limit
from qcompile._support.text import line_at, nearest_key, plain_characters, printable, squeezed
from qcompile.errors import InputError, InputWarning, InvalidDeviceError, quoted
from qcompile.hardware import checks
from qcompile.hardware.checks import FieldError
from qcompile.hardware.device import DEAD, Device
from qcompile.io.devices import gate_names
from qcompile.io.devices.edge_records import plain_edges

_TEXT_KEYS = ("name", "vendor", "calibrated", "source", "two_qubit_gate")
_KEYS = (
    *(*_TEXT_KEYS, "qubits", "labels", "coordinates", "edges", "directed", "one_qubit_gates"),
    *("edge_errors", "two_qubit_error", "qubit_errors", "readout_errors"),
)
# Files have long carried notes under keys like these, so a near miss, or a fault under `T1`, gets only a notice.
_LATER_KEYS = ("error_kind", "t1", "t2", "t2_kind", "durations", "idle_error", "mid_circuit", "withdrawn")
_DEAD_STATES = ("dead", "faulty", "broken", "disabled")
_SPELLINGS = {squeezed(key).removesuffix("s"): key for key in _KEYS + _LATER_KEYS} | {
    spelling: key
    for key, spellings in {
        "qubits": "numqubit nqubit",
        "edges": "coupler couplingmap",
        "edge_errors": "couplererror",
        "directed": "isdirected direction directional unidirectional oneway",
        "two_way": "undirected bidirectional symmetric issymmetric twoway",
        "dead_qubits": " ".join(f"{state}qubit" for state in _DEAD_STATES),
        "dead_couplers": " ".join(f"{state}{part}" for state in _DEAD_STATES for part in ("coupler", "edge", "pair")),
        "native_gates": "basisgate nativegate nativegateset gateset gate supportedgate",
    }.items()
    for spelling in spellings.split()
}
_EXAMPLE = '{"qubits": 3, "edges": [[0, 1], [1, 2]]}'


def read_device_record(data: object, source: str, *, name: str = "custom", text: str = "") -> Device:
    """Build the device that parsed JSON describes. `text` is that JSON as written, for line numbers."""
    if not isinstance(data, Mapping):
        raise InvalidDeviceError(f"{source} must be a JSON object such as {_EXAMPLE}, not {quoted(data)}.")
    written = {key: spelling for spelling in reversed(list(data)) if (key := standard_key(spelling))}
    if not {"native_gates", "two_qubit_gate"} & set(written) and (listing := _key_of_gates(data)):
        written["native_gates"] = listing
    values = {key: data[spelling] for key, spelling in written.items()}
    values = {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in values.items()}
    try:
        _check_other_keys(data, written, source)
        if values.get("edges") is None:
            raise InvalidDeviceError(f'{source} has no "edges". List the couplers, or say "all", as in {_EXAMPLE}.')
        values |= plain_edges(values)
        fields = values | _qubits_and_edges(values, source)
        fields |= {key: _words(key, values.get(key)) for key in _TEXT_KEYS}
        fields |= _gates_and_directions(fields, squeezed(written["edges"]) == "couplingmap")
        checked = checks.checked_fields(fields)
        _check_repeated_couplers(checked)
    except FieldError as fault:
        key = str(written.get(fault.field, fault.field))
        position = text.find(f'"{key}"')
        line = f", line {line_at(text, position)}" if position >= 0 else ""
        message = f"{source}{line}: {quoted(key)} {fault.complaint}"
        if fault.field not in _LATER_KEYS or key == fault.field or key not in data:
            raise InvalidDeviceError(message) from None
        warnings.warn(f"{message} The key is ignored.", InputWarning, stacklevel=2)
        return read_device_record({k: v for k, v in data.items() if k != key}, source, name=name, text=text)
    checked |= {key: fields[key] for key in _TEXT_KEYS} | {"name": fields["name"] or name}
    return _without_listed(Device(**checked), values, source)


def _without_listed(device: Device, values: Mapping[str, Any], source: str) -> Device:
    """Honour lists such as `faulty_qubits`, whose entries name the qubits as the edges do."""
    by_label = isinstance(values.get("qubits"), list | tuple | range) and all(map(str.isdecimal, device.labels))

    def named(part: Any) -> Any:
        if isinstance(part, list | tuple):
            return tuple(map(named, part))
        is_label = device.labels and (by_label or isinstance(part, str)) and str(part) in device.labels
        return device.labels.index(str(part)) if is_label else f"${part}" if by_label else part

    try:
        lists = [checks.items(key, values.get(key)) for key in ("dead_qubits", "dead_couplers")]
        return device.without([named(part) for parts in lists for part in parts])
    except (FieldError, InputError) as error:
        reason = error.complaint if isinstance(error, FieldError) else f"is wrong: {error}"
        raise InvalidDeviceError(f"{source}: the list of dead parts {reason}") from None


def standard_key(written: object) -> str | None:
    """The key of device JSON for which this one stands, if any."""
    return _SPELLINGS.get(squeezed(written).removesuffix("s"))


def _check_other_keys(data: Mapping[Any, Any], written: Mapping[str, Any], source: str) -> None:
    missing, later = ([key for key in keys if key not in written] for keys in (_KEYS, _LATER_KEYS))
    for spelling in data:
        if spelling == written.get("native_gates"):
            continue
        if key := standard_key(spelling):
            if spelling != written[key] and key != "native_gates":
                raise FieldError(key, f"is given again as {quoted(spelling)}. Keep one of them.")
        elif key := nearest_key(spelling, missing):
            raise FieldError(str(spelling), f'is not a key of a device. Did you mean "{key}"? Rename or remove it.')
        elif (key := _time_key(spelling) or nearest_key(spelling, later)) in later:
            unit = ", in seconds" if key in ("t1", "t2", "durations") else ""
            notice = f'{source}: the key {quoted(spelling)} is ignored. Did you mean "{key}"{unit}?'
            warnings.warn(notice, InputWarning, stacklevel=2)
        elif re.search("error|fidelit", squeezed(spelling)) and isinstance(data[spelling], list | Mapping):
            notice = f'{source}: the key {quoted(spelling)} is ignored. Errors go under keys such as "edge_errors".'
            warnings.warn(notice, InputWarning, stacklevel=2)


def _key_of_gates(data: Mapping[Any, Any]) -> object:
    """A key such as `operation_names` or `entangler` under which a two-qubit gate is named, or None."""
    likely = (key for key in data if re.search("gate|basis|operation|instruction|native|entangl", squeezed(key)))
    listing = (key for key in likely if isinstance(data[key], str | list))
    return next((key for key in listing if gate_names.two_qubit_gates(_listed_gates(data[key]))), None)


def _listed_gates(value: Any) -> Any:
    if isinstance(value, str):
        return re.findall(r"\w++", value)
    return list(value) if isinstance(value, Mapping) else value


def _time_key(written: object) -> str | None:
    """The key that one such as `T1 (us)` or `gate_times` may be meant for."""
    found = re.match("(t[12])(?![0-9])|gate(?:time|length|duration)", squeezed(written))
    return found and (found[1] or "durations")


def _words(key: str, value: object) -> str:
    if value is not None and not isinstance(value, str | int):
        raise FieldError(key, f"must be text, not {quoted(value)}.")
    return "" if value is None else printable(value)


def _qubits_and_edges(values: Mapping[str, Any], source: str) -> dict[str, Any]:
    """`qubits` may give their number or list their labels, and the edges may use the labels."""
    qubits = values.get("qubits")
    listed = qubits if isinstance(qubits, list | tuple | range) else None
    key = "qubits" if listed is not None and not checks.items("labels", values.get("labels")) else "labels"
    if qubits is None:
        n = len(checks.items("labels", values.get("labels"))) or None
    elif (n := _whole(qubits) if listed is None else len(listed)) is None or n < 1:
        raise FieldError("qubits", f"must be the number of qubits, 1 or more, not {quoted(qubits)}.")
    check_limit(n or 0, MAX_DEVICE_QUBITS, "qubits", source)
    labels = tuple(map(printable, checks.labels(key, values.get(key), n)))
    if isinstance(values["edges"], str) and squeezed(values["edges"]) in ("all", "alltoall"):
        return {"num_qubits": n, "labels": labels, "edges": None}

    pairs = checks.items("edges", values["edges"])
    check_limit(len(pairs), MAX_COUPLERS, "couplers", source)
    index_of = {label: qubit for qubit, label in enumerate(labels)}
    # Where `qubits` lists the qubits' own numbers, the edges use those numbers too.
    by_label = key == "qubits" and all(label.isdecimal() for label in labels)

    def qubit(end: object, pair: object) -> int:
        index = index_of.get(end) if isinstance(end, str) and labels else _whole(end)
        if by_label and not isinstance(end, str):
            index = index_of.get(str(index))
        if index is None:
            known = "those listed" if by_label else f"0 to {n - 1}" if n else "numbered from 0"
            raise FieldError("edges", f"holds {quoted(pair)}, but {quoted(end)} is no qubit. The qubits are {known}.")
        check_limit(0 if n else index + 1, MAX_DEVICE_QUBITS, "qubits", source)
        return index

    edges = [[qubit(end, pair) for end in pair] if isinstance(pair, list | tuple) else pair for pair in pairs]
    if wrong := [pair for pair in edges if not isinstance(pair, list) or len(pair) != 2]:
        raise FieldError("edges", f"must hold pairs such as [0, 1], not {quoted(wrong[0])}.")
    return {"num_qubits": n, "labels": labels, "edges": edges}


def _gates_and_directions(fields: Mapping[str, Any], is_coupling_map: bool) -> dict[str, Any]:
    """A toolkit's list of gates comes with its rule: a gate runs only in the directions that are listed."""
    gate = _gate_name(fields["two_qubit_gate"])
    pulses = tuple(map(_gate_name, checks.gate_names("one_qubit_gates", fields.get("one_qubit_gates"))))
    edges, directed = fields["edges"], _stated_direction(fields)
    if fields.get("native_gates") and not (gate and pulses):
        names = checks.gate_names("native_gates", _listed_gates(fields["native_gates"]))
        offered = [gate_names.two_qubit_gate(name) for name in gate_names.two_qubit_gates(names)]
        if not (gate := gate or next(iter(offered), None) or ""):
            raise FieldError(
                "native_gates",
                f"holds {quoted(names)}, and none of them is cz, ecr, cx, zz, iswap or sqrt_iswap. "
                "Remove the key to compile for the couplers alone.",
            )
        pulses = pulses or tuple(map(_gate_name, gate_names.one_qubit_gates(names)))
        if directed is None and edges:
            pairs = set(map(tuple, edges))
            two_way = all((b, a) in pairs for a, b in pairs)
            directed = gate in gate_names.ONE_WAY_GATES or (is_coupling_map and not two_way)
            if two_way and not directed and not fields.get("edge_errors"):
                edges = sorted((a, b) for a, b in pairs if a <= b)
    if directed is None and edges and is_coupling_map:
        directed = gate in gate_names.ONE_WAY_GATES
    return {"two_qubit_gate": gate, "one_qubit_gates": pulses, "edges": edges, "directed": directed}


def _stated_direction(fields: Mapping[str, Any]) -> bool | None:
    stated = {
        checks.truth(key, fields[key]) == (key == "directed")
        for key in ("directed", "two_way")
        if fields.get(key) is not None
    }
    if len(stated) > 1:
        raise FieldError("two_way", 'contradicts "directed". Keep one of them.')
    return stated.pop() if stated else None


def _check_repeated_couplers(fields: Mapping[str, Any]) -> None:
    """A coupler may be listed twice, as coupling maps do, but not once dead and once working."""
    dead: dict[tuple[int, ...], bool] = {}
    for edge, error in zip(fields["edges"] or (), fields["edge_errors"], strict=False):
        coupler = edge if fields["directed"] else tuple(sorted(edge))
        if dead.setdefault(coupler, error == DEAD) != (error == DEAD):
            raise FieldError(
                "edges",
                f"lists the coupler {list(edge)} both as dead and as working. Keep one entry, "
                'or set "directed" to true if it works one way only.',
            )


def _gate_name(written: str) -> str:
    return plain_characters(printable(written)).strip().lower()


def _whole(value: Any) -> int | None:
    """The integer that 3, 3.0 or "3" stands for."""
    if isinstance(value, str):
        return int(value) if value.strip().isdecimal() and len(value) < 18 else None
    return int(value) if checks.is_number(value) and value == int(value) else None
