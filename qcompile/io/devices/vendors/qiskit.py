"""A device from a Qiskit back end or target."""

from __future__ import annotations

from typing import Any

from qcompile.errors import InvalidDeviceError
from qcompile.hardware.device import DEAD, Device
from qcompile.hardware.timing import Durations
from qcompile.io.devices.vendors.common import (
    abilities,
    couplers,
    expecting,
    figure,
    qubit_fields,
    refuse_resonators,
    times,
    typical,
)
from qcompile.io.devices.vendors.iqm import resonators_of, with_iqm_details

_TWO_QUBIT_GATES = {"cz": "cz", "ecr": "ecr", "cx": "cx", "iswap": "iswap", "rzz": "zz"}
_ONE_QUBIT_GATES = {("sx", "x", "rz"): ("rz", "sx", "x"), ("r",): ("prx",), ("rx", "rz"): ("rx", "rz")}
"""Qiskit's names, the pulse whose error stands for the qubit first, and ours."""
_OTHER_PULSES = ("sx", "x", "u2", "u3", "u")


def from_qiskit(backend: Any) -> Device:
    """Read a `BackendV2`, a `Target` or a `CouplingMap`. The two-qubit gate on the most couplers is used."""
    with expecting("a Qiskit back end, Target or CouplingMap", backend):
        if hasattr(backend, "get_edges"):
            edges = couplers(dict.fromkeys(backend.get_edges()), symmetric=backend.is_symmetric)
            return Device(name="qiskit-coupling-map", num_qubits=backend.size(), **edges)
        target = getattr(backend, "target", backend)
        refuse_resonators(resonators_of(backend))
        offered = [name for name in _TWO_QUBIT_GATES if name in target.operation_names]
        if not offered or not target.num_qubits:
            raise InvalidDeviceError(
                f"the Qiskit target needs a number of qubits and one of the gates {', '.join(_TWO_QUBIT_GATES)}; "
                f"it has {target.num_qubits} qubits and {', '.join(sorted(target.operation_names)):.200}."
            )
        gate = max(offered, key=lambda name: len(target[name]))
        family = next((names for names in _ONE_QUBIT_GATES if set(names) <= set(target.operation_names)), ())
        pairs = {qubits: getattr(properties, "error", None) for qubits, properties in target[gate].items()}
        symmetric = gate not in ("ecr", "cx") and all(pair and pair[::-1] in pairs for pair in pairs)
        properties = backend.properties() if hasattr(backend, "properties") else None
        coherence = [*(target.qubit_properties or ()), *[None] * target.num_qubits][: target.num_qubits]
        qubits = range(target.num_qubits)
        needed = [name for name in (*(family or _OTHER_PULSES), "measure") if name in target.operation_names]
        working = [all(_offers(target, name, qubit) for name in needed) for qubit in qubits]
        is_ibms = type(backend).__module__.startswith("qiskit_ibm")
        device = Device(
            name=getattr(backend, "name", None) or "qiskit-target",
            vendor="IBM" if is_ibms else "",
            num_qubits=target.num_qubits,
            two_qubit_gate=_TWO_QUBIT_GATES[gate] if family else "",
            one_qubit_gates=_ONE_QUBIT_GATES.get(family, ()),
            coordinates=_coordinates(backend, target.num_qubits),
            **qubit_fields(
                pulses=(_error(target, family[0], qubit) for qubit in qubits) if family else (),
                readouts=(_error(target, "measure", qubit) for qubit in qubits),
                working=working,
            ),
            t1=times(getattr(qubit, "t1", None) for qubit in coherence),
            t2=times(getattr(qubit, "t2", None) for qubit in coherence),
            t2_kind="echo" if is_ibms else "",
            durations=Durations(
                one_qubit=_duration(target, family[0]) if family else None,
                two_qubit=_duration(target, gate),
                readout=_duration(target, "measure"),
                reset=_duration(target, "reset"),
            ),
            # A target that does not even list measurements describes gates alone.
            mid_circuit=abilities(
                reset="measure" not in needed or all(_offers(target, "reset", q) for q in qubits if working[q])
            ),
            calibrated=properties.last_update_date.date().isoformat() if properties else "",
            source=f"Qiskit's {type(backend).__name__}",
            **({} if None in pairs else couplers(pairs, gate, symmetric=symmetric)),
        )
        return with_iqm_details(device, backend)


def _duration(target: Any, gate: str) -> float | None:
    offered = target[gate].values() if gate in target.operation_names else ()
    return typical(getattr(properties, "duration", None) for properties in offered)


def _offers(target: Any, gate: str, qubit: int) -> bool:
    """Whether the gate works on the qubit. IBM leaves its faulty qubits out of the target, or gives them error 1."""
    return bool(target.instruction_supported(gate, (qubit,))) and _error(target, gate, qubit) != DEAD


def _error(target: Any, gate: str, qubit: int) -> float | None:
    return figure(getattr(target[gate].get((qubit,)), "error", None)) if gate in target.operation_names else None


def _coordinates(backend: Any, num_qubits: int) -> tuple[tuple[float, float], ...]:
    places = getattr(backend.configuration(), "coords", None) if hasattr(backend, "configuration") else None
    return tuple((x, y) for x, y in places) if places and len(places) == num_qubits else ()
