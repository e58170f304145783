"""The JSON that IonQ and IQM take."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count, takewhile
from typing import Any

from qcompile._support.files import parse_json
from qcompile._support.limits import MAX_DEVICE_QUBITS, check_limit
from qcompile.errors import InputError, quoted
from qcompile.hardware.device import Device
from qcompile.io.circuits.collector import NOT_UNITARY, Collector
from qcompile.io.circuits.qasm_calls import AnyGate, CallError, broadcast, modify
from qcompile.io.circuits.qasm_gates import QASM3_GATES
from qcompile.io.circuits.source import UserCircuit, first_line, number_wires
from qcompile.io.header import KEY, Fields, fields_in_metadata

_IONQ_ABSTRACT = ("x", "y", "z", "h", "s", "si", "t", "ti", "v", "vi", "rx", "ry", "rz", "swap", "xx", "yy", "zz")


def read_ionq(job: dict[str, Any], source: str, device: Device) -> UserCircuit:
    """Read the body of a job, or its `input` alone, in native or abstract gates."""
    collector, body = Collector(source), job.get("input", job)
    with _as_refusal(source, "an IonQ job"):
        check_limit(width := _index(body.get("qubits", 0)), MAX_DEVICE_QUBITS, "qubits", source)
        entries, native = _listed(body["circuit"]), body.get("gateset") == "native"
    for number, entry in enumerate(entries, start=1):
        with _as_refusal(f"{source}, gate {number}", "an IonQ gate"):
            controls, targets = (_ionq_qubits(entry, key) for key in ("control", "target"))
            if not targets:
                raise ValueError("it names no qubit")
            check_limit(
                width := max(width, *(wire + 1 for wire in controls + targets)), MAX_DEVICE_QUBITS, "qubits", source
            )
            name, angles = _ionq_native(entry) if native else _ionq_abstract(entry, bool(controls))
            gate: AnyGate = QASM3_GATES[name]
            for _ in controls:
                gate = modify(gate, source, control=1)
            groups = [[target] for target in targets] if gate.qubits == len(controls) + 1 else [targets]
            for group in groups:
                _apply(name, gate, angles, controls + group, f"gate {number}", collector)
    found = collector.finish({str(wire): wire for wire in range(width)}, _ionq_header(job.get("metadata"), source))
    return replace(found, measures_all=True).numbered_by_vendor(device)


def read_iqm(circuit: dict[str, Any], source: str, device: Device) -> UserCircuit:
    """Read a circuit of `iqm.pulse`. QB7 is wire 7; other names go by the device's labels, or in sorted order."""
    collector = Collector(source)
    with _as_refusal(source, "an IQM circuit"):
        entries = _listed(circuit["instructions"])
        loci = [list(map(str, _listed(entry.get("locus", entry.get("qubits"))))) for entry in entries]
    names = sorted({name for locus in loci for name in locus})
    numbered = all(re.fullmatch("QB(0|[1-9][0-9]{0,5})", name) for name in names)
    wires = {name: int(name[2:]) for name in names} if numbered else number_wires({n: n for n in names}, device)
    for number, (entry, locus) in enumerate(zip(entries, loci, strict=True), start=1):
        with _as_refusal(f"{source}, instruction {number}", "an IQM instruction"):
            _iqm_instruction(entry, [wires[name] for name in locus], f"instruction {number}", collector)
    found = collector.finish(wires, fields_in_metadata(circuit.get("metadata")))
    if numbered and not device.labels and device.num_qubits:
        return replace(found, device_qubits={qubit + 1: qubit for qubit in range(device.num_qubits)})
    return found.numbered_by_vendor(device, prefix="QB") if numbered else found


def _ionq_qubits(entry: dict[str, Any], key: str) -> list[int]:
    return [_index(entry[key])] if key in entry else list(map(_index, _listed(entry.get(f"{key}s", []))))


def _ionq_native(entry: dict[str, Any]) -> tuple[str, list[float]]:
    name = entry["gate"]
    if name in ("gpi", "gpi2"):
        turns = [entry["phase"]]
    elif name == "zz":
        turns = [entry["angle"] if "angle" in entry else entry["phase"]]
    elif name == "ms":
        turns = [*entry["phases"], entry.get("angle", 0.25)]
    else:
        raise ValueError(f"{quoted(name)} is not a native gate")
    return name, [math.tau * _number(turn) for turn in turns]


def _ionq_abstract(entry: dict[str, Any], controlled: bool) -> tuple[str, list[float]]:
    name = "x" if entry["gate"] == "not" or (entry["gate"] == "cnot" and controlled) else entry["gate"]
    if name not in _IONQ_ABSTRACT:
        raise ValueError(f"{quoted(name)} is not among the gates of the set qis that are read")
    return name, [_number(entry["rotation"])] if QASM3_GATES[name].parameters else []


def _ionq_header(metadata: object, source: str) -> Fields:
    if isinstance(metadata, dict) and KEY in metadata:
        keys = takewhile(metadata.__contains__, (KEY + "+" * index for index in count()))
        yield from fields_in_metadata({KEY: parse_json("".join(str(metadata[key]) for key in keys), source)})


def _iqm_instruction(entry: dict[str, Any], wires: list[int], place: str, collector: Collector) -> None:
    name, arguments = entry["name"], entry.get("args", {})
    collector.charge(len(wires))
    if name in ("measure", "measurement"):
        for wire in wires:
            collector.measure([wire], place)
    elif name == "reset":
        for wire in wires:
            collector.reset(wire, place)
    elif name in ("prx", "phased_rx"):
        keys, unit = (("angle", "phase"), 1.0) if "angle" in arguments else (("angle_t", "phase_t"), math.tau)
        _apply("prx", QASM3_GATES["prx"], [unit * _number(arguments[key]) for key in keys], wires, place, collector)
    elif name == "cz":
        _apply(name, QASM3_GATES[name], [], wires, place, collector)
    elif name not in ("barrier", "delay"):
        raise collector.refusal(quoted(name), place, NOT_UNITARY)


def _apply(
    name: str, gate: AnyGate, angles: Sequence[float], wires: Sequence[int], place: str, collector: Collector
) -> None:
    constants = [lambda _, angle=angle: angle for angle in angles]
    broadcast(name, gate, constants, [[wire] for wire in wires], place, collector)


@contextmanager
def _as_refusal(where: str, expected: str) -> Iterator[None]:
    """Report JSON of the wrong shape."""
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{where} is not {expected}: it lacks the key {first_line(error)}.") from None
    except (CallError, AttributeError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{where} is not {expected}: {first_line(error)}.") from None


def _listed(value: object) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise TypeError(f"{quoted(value)} is not a list")
    return value


def _number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise TypeError(f"{quoted(value)} is not a number")
    return float(value)


def _index(value: object) -> int:
    if (number := _number(value)) < 0 or number % 1:
        raise ValueError(f"{quoted(value)} is not the number of a qubit")
    return int(number)
