"""A device from Amazon Braket's capabilities document."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from qcompile._support.files import parse_json
from qcompile._support.limits import MAX_COUPLERS, MAX_DEVICE_QUBITS, check_limit
from qcompile.errors import InvalidDeviceError
from qcompile.hardware.device import DEAD, Device
from qcompile.hardware.timing import Durations
from qcompile.io.devices.vendors.common import (
    abilities,
    couplers,
    expecting,
    figure,
    figures,
    in_seconds,
    labels_unless_indices,
    qubit_fields,
    refuse_resonators,
    times,
    typical,
)

_VENDORS = {"iqm": "IQM", "rigetti": "Rigetti", "ionq": "IonQ", "aqt": "AQT"}
_TWO_QUBIT_GATES = ("cz", "iswap", "zz", "ecr", "ms", "xx")
_ONE_QUBIT_GATES = ("prx", "gpi", "gpi2", "rx", "rz")
_PULSE_FIGURES = ("SIMULTANEOUS_RANDOMIZED_BENCHMARKING", "RANDOMIZED_BENCHMARKING")
_FIDELITIES = {"1Q": "singleQubitFidelity", "2Q": "twoQubitGateFidelity", "spam": "readoutFidelity"}
_TIMES = {
    "T1": "T1", "T2": "T2", "1Q": "singleQubitGateDuration", "2Q": "twoQubitGateDuration", "readout": "readoutDuration",
    "reset": "activeResetDuration",
}  # fmt: skip


def from_braket(capabilities: Any) -> Device:
    """Read an `AwsDevice`, its `properties`, or those as JSON text or a mapping.

    Rigetti's mark for an uncalibrated part, fidelity 0.5 with standard error 1, becomes a dead part. So does a
    part that the calibration leaves out, and a coupler that is calibrated only for other gates than the one in use.
    """
    with expecting("a gate-model chip's Braket capabilities", capabilities):
        document = getattr(capabilities, "properties", capabilities)
        document = document.json() if hasattr(document, "json") else document
        document = parse_json(document, "the capabilities") if isinstance(document, str) else document
        return _read(document, getattr(capabilities, "name", ""))


def from_braket_document(document: Mapping[Any, Any]) -> Device | None:
    return from_braket(document) if "paradigm" in document else None


def _read(document: Any, name: str) -> Device:
    paradigm, standardized = document["paradigm"], document.get("standardized") or {}
    schema = document.get("braketSchemaHeader", {}).get("name", "").split(".")
    vendor = next((vendor for key, vendor in _VENDORS.items() if key in schema), "")
    complete, graph = paradigm["connectivity"]["fullyConnected"], paradigm["connectivity"]["connectivityGraph"]
    qubits = {int(q): properties for q, properties in (standardized.get("oneQubitProperties") or {}).items()}
    by_qubit = {q: properties["oneQubitFidelity"] for q, properties in qubits.items()}
    by_pair: dict[frozenset[int], list[Any]] = defaultdict(list)
    for pair, properties in (standardized.get("twoQubitProperties") or {}).items():
        by_pair[frozenset(map(int, pair.split("-")))] += properties["twoQubitGateFidelity"]
    links = [(int(a), int(b)) for a, others in graph.items() for b in others]
    named = {*by_qubit, *(q for link in links for q in link)}
    check_limit(len(named) or paradigm["qubitCount"], MAX_DEVICE_QUBITS, "qubits", "the capabilities")
    numbers = sorted(named or range(paradigm["qubitCount"]))
    index = {number: position for position, number in enumerate(numbers)}
    if complete and by_pair:
        check_limit(len(numbers) * (len(numbers) - 1) // 2, MAX_COUPLERS, "couplers", "the capabilities")
        complete, links = False, list(combinations(numbers, 2))

    native = [gate.lower() for gate in paradigm["nativeGateSet"]]
    refuse_resonators(["its gates include move"] if "move" in native else [])
    offered = [gate for gate in _TWO_QUBIT_GATES if gate in native]
    if not offered:
        raise InvalidDeviceError(f"none of the native gates {', '.join(native):.200} is a known two-qubit gate.")
    gate = max(offered, key=lambda g: sum(_gate_error(entries, g) not in (None, DEAD) for entries in by_pair.values()))
    pairs = {(index[a], index[b]): _gate_error(by_pair.get(frozenset((a, b)), []), gate) for a, b in links}

    means, timing = _machine_wide(document.get("provider") or {}, standardized)

    def coherence(kind: str) -> tuple[float | None, ...]:
        return times(_seconds(qubits.get(number, {}).get(kind)) or timing.get(kind) for number in numbers)

    def each_error(kinds: Sequence[str], mean: str) -> Sequence[float | None]:
        return figures(_qubit_error(by_qubit.get(n, []), kinds) for n in numbers) or [means.get(mean)] * len(numbers)

    actions = (document.get("action") or {}).values()
    operations = {*native, *(name.lower() for action in actions for name in action.get("supportedOperations") or ())}
    return Device(
        name=name or f"braket-{vendor.lower() or 'device'}",
        vendor=vendor,
        num_qubits=len(numbers),
        two_qubit_gate=gate,
        one_qubit_gates=tuple(gate for gate in _ONE_QUBIT_GATES if gate in native),
        labels=labels_unless_indices(f"QB{number}" if vendor == "IQM" else number for number in numbers),
        two_qubit_error=figure(means.get("2Q")),
        **qubit_fields(
            pulses=each_error(_PULSE_FIGURES, "1Q"),
            readouts=each_error(["READOUT"], "spam"),
            working=(not by_qubit or number in by_qubit for number in numbers),
        ),
        t1=coherence("T1"),
        t2=coherence("T2"),
        t2_kind="ramsey" if vendor in ("IQM", "Rigetti") else "",
        durations=Durations(
            one_qubit=typical([timing.get("1Q")]),
            two_qubit=typical([timing.get("2Q")]),
            readout=typical([timing.get("readout")]),
            reset=typical([timing.get("reset")]),
        ),
        # IQM's chips measure in mid-circuit through IQM's own service, whatever Braket passes on.
        mid_circuit=abilities(
            measure=vendor == "IQM" or "measure_ff" in operations, reset=bool({"cc_prx", "reset"} & operations)
        ),
        calibrated=str(document.get("service", {}).get("updatedAt") or "")[:10],
        source="Amazon Braket's device capabilities",
        **({} if complete else couplers(pairs, gate, symmetric=gate != "ecr")),
    )


def _machine_wide(provider: Any, standardized: Any) -> tuple[dict[str, float], dict[str, float | None]]:
    """The errors and times that the ion traps publish for the whole machine, under IonQ's names for them."""
    means = {kind: _error(standardized[key][0]) for kind, key in _FIDELITIES.items() if standardized.get(key)}
    means |= {kind: 1 - value["mean"] for kind, value in provider.get("fidelity", {}).items()}
    timing = {kind: _seconds(standardized.get(key)) for kind, key in _TIMES.items()}
    return means, timing | provider.get("timing", {})


def _seconds(entry: Mapping[str, Any] | None) -> float | None:
    return in_seconds(entry["value"], entry["unit"]) if entry else None


def _gate_error(entries: list[Mapping[str, Any]], gate: str) -> float | None:
    own = [entry for entry in entries if entry["gateName"].lower() == gate]
    return _first_error(own) if own else DEAD if entries else None


def _qubit_error(entries: list[Mapping[str, Any]], kinds: Sequence[str]) -> float | None:
    return _first_error([e for kind in kinds for e in entries if (e.get("fidelityType") or {}).get("name") == kind])


def _first_error(entries: list[Mapping[str, Any]]) -> float | None:
    """The first of a part's figures, unless any of them marks it as dead."""
    errors = list(map(_error, entries))
    return DEAD if DEAD in errors else next(iter(errors), None)


def _error(entry: Mapping[str, Any]) -> float:
    return DEAD if (entry.get("standardError") or 0) >= 1 else 1 - float(entry["fidelity"])
