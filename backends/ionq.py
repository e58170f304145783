"""IonQ: the body of a job for API v0.4, in Forte's native gates. IonQ measures every qubit at the end, unasked."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qcompile.hardware.device import Device
from qcompile.io.header import KEY, header_fields
from qcompile.ir.backend import Backend, Sdk
from qcompile.ir.program import Program
from qcompile.native import GateSet, Instruction, instructions
from qcompile.native.qubit_names import register_indices

from .cirq_circuit import assemble
from .common import check_provider_limit, foreign_gates

if TYPE_CHECKING:
    import cirq

_GATES = GateSet("zz", "gpi")
_WRITTEN = ("zz", "gpi", "gpi2")
_ZZ_TURNS = 0.25
_DEFAULT_SHOTS = 1000
_MOST_GATES = 150_000
_LONGEST_VALUE = 40_000  # IonQ's limit for each value of a job's metadata.


def objection(device: Device) -> str | None:
    return foreign_gates(device, "IonQ", _GATES)


def write(program: Program, native: bool) -> str:
    header = header_fields(program, register_indices(program.device, program.qubits))
    return _job("ionq.circuit.v1", program.name or "encoder", program.device, header, _circuit(program))


def write_batch(programs: Sequence[Program], native: bool) -> str:
    circuits = [{"name": program.name} | _circuit(program) for program in programs]
    check_provider_limit(sum(len(circuit["circuit"]) for circuit in circuits), _MOST_GATES, "gates in a job", "IonQ")
    first, qubits = programs[0], max(circuit["qubits"] for circuit in circuits)
    name, header = (first.code and first.code.name) or "batch", {"members": [program.name for program in programs]}
    return _job("ionq.multi-circuit.v1", name, first.device, header, {"qubits": qubits, "circuits": circuits})


def _circuit(program: Program) -> dict[str, Any]:
    places = register_indices(program.device, program.qubits)
    gates = [_gate(gate, places) for gate in instructions(program, default=_GATES) if gate.name in _WRITTEN]
    # A job needs at least one gate.
    gates = gates or [_gate(gate, places) for gate in instructions(program, default=_GATES, fill_idle=True)[:2]]
    return {"qubits": max(places.values()) + 1, "circuit": gates}


def _job(kind: str, name: str, device: Device, header: dict[str, Any], circuits: dict[str, Any]) -> str:
    job = {
        "type": kind,
        "name": name,
        "backend": _target(device),
        "shots": _DEFAULT_SHOTS,
        "settings": {"error_mitigation": {"debiasing": False}},
        "metadata": _metadata(json.dumps(header)),
        "input": {"gateset": "native"} | circuits,
    }
    return json.dumps(job, indent=1) + "\n"


def build(program: Program, native: bool) -> cirq.Circuit:
    import cirq
    import cirq_ionq

    qubits = {q: cirq.LineQubit(place) for q, place in register_indices(program.device, program.qubits).items()}
    makers: dict[str, Any] = {
        "gpi": lambda phase: cirq_ionq.GPIGate(phi=_turns(phase)),
        "gpi2": lambda phase: cirq_ionq.GPI2Gate(phi=_turns(phase)),
        "zz": lambda: cirq_ionq.ZZGate(theta=_ZZ_TURNS),
    }
    return assemble(program, instructions(program, default=_GATES, fill_idle=True), qubits, makers)


def _target(device: Device) -> str:
    """The back end whose figures the device holds. The bundled `ionq-forte` is Forte Enterprise 1."""
    if device.name.startswith("qpu."):
        return device.name
    enterprise = device.name == "ionq-forte" or "enterprise" in device.name.lower()
    return "qpu.forte-enterprise-1" if enterprise else "qpu.forte-1"


def _metadata(header: str) -> dict[str, str]:
    """The header as text under `qcompile`, and continued under `qcompile+`, `qcompile++` and so on."""
    starts = range(0, len(header), _LONGEST_VALUE)
    return {KEY + "+" * index: header[start : start + _LONGEST_VALUE] for index, start in enumerate(starts)}


def _gate(gate: Instruction, places: dict[int, int]) -> dict[str, Any]:
    if gate.name == "zz":
        return {"gate": "zz", "targets": [places[qubit] for qubit in gate.qubits], "angle": _ZZ_TURNS}
    return {"gate": gate.name, "target": places[gate.qubits[0]], "phase": _turns(gate.angles[0])}


def _turns(half_turns: float) -> float:
    return half_turns / 2 % 1


BACKEND = Backend(
    write=write,
    build=build,
    objection=objection,
    native_only=True,
    build_needs=Sdk("cirq_ionq", "cirq-ionq"),
    any_angle=True,
    write_batch=write_batch,
    suffix=".json",
)
