"""A device from IonQ's characterization, which has one figure of each kind for the whole machine."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from qcompile._support.limits import MAX_DEVICE_QUBITS, check_limit
from qcompile._support.text import printable
from qcompile.hardware.device import DEAD, Device
from qcompile.hardware.timing import Durations
from qcompile.io.devices.vendors.common import couplers, expecting, figure, figures, times, typical

_WANTED = "IonQ's characterization"
_CHIPS_WITH_MS_GATES = ("aria", "harmony")


def from_ionq(source: Any) -> Device:
    """Read ionq-core's `Characterization` or cirq-ionq's `Calibration`."""
    with expecting(_WANTED, source):
        if hasattr(source, "to_dict"):
            return _characterization(source.to_dict())
        document = {"qubits": source.num_qubits(), "fidelity": source.fidelities(), "timing": source.timings()}
        # These look up keys that depend on the version of IonQ's API.
        with suppress(KeyError):
            document["backend"] = source.target()
        with suppress(KeyError):
            document["connectivity"] = [(a.x, b.x) for a, b in source.connectivity()]
        with suppress(KeyError, ValueError):
            document["date"] = source.calibration_time()
        return _characterization(document)


def from_ionq_document(document: Mapping[Any, Any]) -> Device | None:
    if not {"qubits", "fidelity"} <= set(document):
        return None
    with expecting(_WANTED, document):
        return _characterization(document)


def _characterization(document: Mapping[Any, Any]) -> Device:
    n, timing = document["qubits"], document.get("timing") or {}
    check_limit(n, MAX_DEVICE_QUBITS, "qubits", _WANTED)
    errors = {kind: 1 - found.get("mean", found.get("median")) for kind, found in document["fidelity"].items()}
    name = printable(document.get("backend") or document.get("target") or "ionq-device")
    links = couplers({(a, b): None for a, b in document.get("connectivity") or ()}, symmetric=True)
    coupled = {qubit for edge in links["edges"] for qubit in edge} or range(n)
    return Device(
        name=name,
        vendor="IonQ",
        num_qubits=n,
        edges=links["edges"] if 0 < len(links["edges"]) < n * (n - 1) // 2 else None,
        two_qubit_gate="ms" if any(chip in name for chip in _CHIPS_WITH_MS_GATES) else "zz",
        one_qubit_gates=("gpi", "gpi2"),
        two_qubit_error=figure(errors.get("2q")),
        qubit_errors=figures(errors.get("1q") if qubit in coupled else DEAD for qubit in range(n)),
        readout_errors=figures([errors.get("spam")] * n),
        t1=times([timing.get("t1")] * n),
        t2=times([timing.get("t2")] * n),
        durations=Durations(
            one_qubit=typical([timing.get("1q")]),
            two_qubit=typical([timing.get("2q")]),
            readout=typical([timing.get("readout")]),
            reset=typical([timing.get("reset")]),
        ),
        mid_circuit=(),  # IonQ's native jobs have neither. Its reset is the one between shots.
        calibrated=printable(document.get("date") or "")[:10],
        source=_WANTED,
    )
