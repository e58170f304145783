"""A device from IBM's configuration JSON, its properties JSON, or both."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sized
from typing import Any

from qcompile._support.limits import MAX_COUPLERS, MAX_DEVICE_QUBITS, check_limit
from qcompile._support.text import printable
from qcompile.errors import InputWarning, InvalidDeviceError, quoted
from qcompile.hardware.checks import is_number
from qcompile.hardware.device import DEAD, Device
from qcompile.hardware.timing import Durations
from qcompile.io.devices import gate_names
from qcompile.io.devices.calibration import with_calibration
from qcompile.io.devices.record import read_device_record, standard_key
from qcompile.io.devices.vendors.common import abilities, couplers, expecting, in_seconds, mean, qubit_fields, typical

_Parameters = Mapping[str, Mapping[str, Any]]
"""IBM's entries of name, value and unit, by name."""

_PULSES = ("sx", "u2", "x")
_KEYS_OF_A_CONFIGURATION = {None, "qubits", "edges", "native_gates", "name"}


def from_ibm(source: Any) -> Device:
    """Read what a back end's `configuration()` or `properties()` returns."""
    with expecting("IBM's back end, configuration or properties", source):
        if (device := from_ibm_document(source.to_dict())) is None:
            raise LookupError("it has no coupling map and no gates")
        return device


def from_ibm_document(document: Mapping[Any, Any]) -> Device | None:
    with expecting("IBM's configuration or properties", document):
        if {"configuration", "properties"} <= set(document):
            return with_calibration(_configuration(document["configuration"]), _properties(document["properties"]))
        # With keys of ours beside them, the two are read as device JSON, which honours the gates as well.
        keys = set(map(standard_key, document))
        if {"basis_gates", "coupling_map"} <= set(document) and keys <= _KEYS_OF_A_CONFIGURATION:
            return _configuration(document)
        qubits = document.get("qubits")
        if isinstance(qubits, list) and "edges" not in keys and any(isinstance(qubit, list) for qubit in qubits):
            return _properties(document)
    return None


def most_used_gate(couplers_of: Mapping[str, Sized]) -> str:
    """The two-qubit gate on the most couplers, as IBM names it. A device has only one."""
    offered = gate_names.two_qubit_gates(couplers_of)
    # The ZZ rotation is calibrated beside a chip's own gate, and is not in its default gate set.
    offered = [name for name in offered if name != "rzz"] or offered
    gate = max(offered, key=lambda name: len(couplers_of[name]), default="")
    if others := [name for name in offered if name != gate and couplers_of[name] != couplers_of[gate]]:
        notice = f"the chip mixes {gate} with {' and '.join(others)}. Only the couplers that have {gate} are used."
        warnings.warn(notice, InputWarning, stacklevel=2)
    return gate


def coupler_fields(gate: str, errors: Mapping[tuple[int, int], float | None]) -> dict[str, Any]:
    """IBM runs a gate only in the directions that it lists."""
    name = gate_names.two_qubit_gate(gate) or ""
    symmetric = name not in gate_names.ONE_WAY_GATES and all(pair[::-1] in errors for pair in errors)
    return {"two_qubit_gate": name, **couplers(errors, name, symmetric=symmetric)}


def _configuration(document: Mapping[Any, Any]) -> Device:
    basis, edges = document["basis_gates"], document["coupling_map"]
    own = {g["name"]: g.get("coupling_map") for g in document.get("gates") or () if isinstance(g, Mapping)}
    if isinstance(basis, list) and len(offered := gate_names.two_qubit_gates(basis)) > 1 and edges:
        pairs = {name: set(map(tuple, own.get(name) or edges)) for name in offered}
        gate = most_used_gate(pairs)
        basis, edges = [name for name in basis if name == gate or name not in offered], sorted(pairs[gate])
    record = {key: value for key, value in document.items() if standard_key(key) in ("qubits", "name")}
    places, supported = document.get("coords"), document.get("supported_instructions")
    record |= {
        "vendor": "IBM",
        "basis_gates": basis,
        "coupling_map": "all" if edges is None else sorted(edges) if isinstance(edges, list) else edges,
        "coordinates": places if places and len(places) == document.get("n_qubits") else None,
        "mid_circuit": abilities(reset="reset" in (*supported, *basis)) if supported else None,
        "source": "IBM's configuration",
    }
    return read_device_record(record, "IBM's configuration", name=printable(document.get("backend_name") or "custom"))


def _properties(document: Mapping[Any, Any]) -> Device:
    check_limit(len(document["qubits"]), MAX_DEVICE_QUBITS, "qubits", "IBM's properties")
    qubits = [_by_name(entries) for entries in document["qubits"]]
    gates: dict[str, dict[Any, _Parameters]] = defaultdict(dict)
    for entry in document.get("gates") or ():
        gates[entry["gate"]][tuple(entry["qubits"])] = _by_name(entry["parameters"])
    gate = most_used_gate({name: set(places) for name, places in gates.items()})
    pairs, pulses = gates.get(gate, {}), next((gates[name] for name in _PULSES if name in gates), {})
    check_limit(len(pairs), MAX_COUPLERS, "couplers", "IBM's properties")
    # The properties list only what is measured, and a file may leave out the gates that need no figure.
    one_qubit = {"rz", "sx", "x"} if "sx" in gates else [name for name in gates if (0,) in gates[name]]
    lists_every_gate = bool({"id", "rz", "measure"} & set(gates))

    def works(q: int) -> bool:
        needed = (gates[name].get((q,), {}) for name in (*_PULSES, "rz", "measure") if name in gates)
        return _is_operational(qubits[q]) and DEAD not in map(_gate_error, needed)

    return Device(
        name=printable(document.get("backend_name") or "custom"),
        vendor="IBM",
        num_qubits=len(qubits),
        one_qubit_gates=gate_names.one_qubit_gates(one_qubit),
        **qubit_fields(
            pulses=(_gate_error(pulses.get((q,), {})) for q in range(len(qubits))),
            readouts=map(_readout_error, qubits),
            working=map(works, range(len(qubits))),
        ),
        t1=_coherence(qubits, "T1"),
        t2=_coherence(qubits, "T2"),
        t2_kind="echo",
        durations=Durations(
            one_qubit=typical(_seconds(found, "gate_length") for found in pulses.values()),
            two_qubit=typical(_seconds(found, "gate_length") for found in pairs.values()),
            readout=typical(_seconds(qubit, "readout_length") for qubit in qubits),
            reset=typical(_seconds(found, "gate_length") for found in gates.get("reset", {}).values()),
        ),
        mid_circuit=abilities(reset="reset" in gates or not lists_every_gate),
        calibrated=printable(document.get("last_update_date") or "")[:10],
        source="IBM's properties",
        **coupler_fields(gate, {pair: _gate_error(found) for pair, found in pairs.items()}),
    )


def _by_name(entries: Any) -> _Parameters:
    return {entry["name"]: entry for entry in entries}


def _is_operational(parameters: _Parameters) -> bool:
    return bool(parameters.get("operational", {}).get("value", True))


def _error(parameters: _Parameters, name: str) -> float | None:
    value = parameters.get(name, {}).get("value")
    if value is not None and not (is_number(value) and 0 <= value <= DEAD):
        raise InvalidDeviceError(f"a {name} is {quoted(value)}, but an error is a number from 0 to 1 (dead).")
    return None if value is None else float(value)


def _gate_error(parameters: _Parameters) -> float | None:
    return _error(parameters, "gate_error") if _is_operational(parameters) else DEAD


def _readout_error(qubit: _Parameters) -> float | None:
    if "readout_error" in qubit:
        return _error(qubit, "readout_error")
    return mean(_error(qubit, "prob_meas0_prep1"), _error(qubit, "prob_meas1_prep0"))


def _seconds(parameters: _Parameters, name: str) -> float | None:
    return in_seconds(parameters[name]["value"], parameters[name].get("unit") or "s") if name in parameters else None


def _coherence(qubits: list[_Parameters], name: str) -> tuple[float | None, ...]:
    found = tuple(_seconds(qubit, name) for qubit in qubits)
    return found if any(time is not None for time in found) else ()
