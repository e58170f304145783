"""Google: the serialized `Program` protobuf of the Quantum Engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qcompile.hardware.device import Device
from qcompile.ir.backend import Backend, Sdk
from qcompile.ir.program import Program
from qcompile.native import GateSet, instructions
from qcompile.native.qubit_names import grid_labels

from .cirq_circuit import assemble
from .common import check_provider_limit, foreign_gates, missing_couplers

_CZ, _SQRT_ISWAP = GateSet("cz", "phased_xz"), GateSet("sqrt_iswap", "phased_xz")
_SDK = Sdk("cirq_google", "cirq-google")
_MOST_MOMENTS, _MOST_BYTES = 10_000, 10_000_000


def objection(device: Device) -> str | None:
    if problem := foreign_gates(device, "Google", _CZ, _SQRT_ISWAP) or missing_couplers(device, "Google"):
        return problem
    if _grid_places(device) is None:
        return "Google's qubits lie on a square grid, and it has neither labels row_col nor such coordinates"
    return None


def build(program: Program, native: bool) -> Any:
    import cirq_google

    return _checked(cirq_google.CIRCUIT_SERIALIZER.serialize(_circuit(program)), [program])


def build_batch(programs: Sequence[Program], native: bool) -> Any:
    import cirq_google

    circuits = {program.name: _circuit(program) for program in programs}
    return _checked(cirq_google.CIRCUIT_SERIALIZER.serialize_multi_program(circuits), programs)


def write(program: Program, native: bool) -> bytes:
    return bytes(build(program, native).SerializeToString(deterministic=True))


def write_batch(programs: Sequence[Program], native: bool) -> bytes:
    return bytes(build_batch(programs, native).SerializeToString(deterministic=True))


def _circuit(program: Program) -> Any:
    import cirq

    places = _grid_places(program.device) or []
    qubits = {qubit: cirq.GridQubit(*places[qubit]) for qubit in program.qubits}
    circuit = assemble(program, instructions(program, default=_CZ, fill_idle=True), qubits)
    if program.has_rounds:
        check_provider_limit(len(circuit), _MOST_MOMENTS, "moments", "Google")
    return circuit


def _checked(serialized: Any, programs: Sequence[Program]) -> Any:
    if any(program.has_rounds for program in programs):
        check_provider_limit(serialized.ByteSize(), _MOST_BYTES, "bytes", "Google")
    return serialized


def _grid_places(device: Device) -> list[tuple[int, int]] | None:
    """The row and column of each qubit: from its label, or from coordinates in which each coupler is one step."""
    if places := grid_labels(device):
        return places
    places = [(int(y), int(x)) for x, y in device.coordinates if x == int(x) >= 0 and y == int(y) >= 0]
    if len(set(places)) != device.num_qubits:
        return None
    steps = {abs(places[a][0] - places[b][0]) + abs(places[a][1] - places[b][1]) for a, b in device.edges or ()}
    return places if steps <= {1} else None


BACKEND = Backend(
    write=write,
    build=build,
    objection=objection,
    native_only=True,
    write_needs=_SDK,
    build_needs=_SDK,
    mid_circuit=True,
    timing=True,
    any_angle=True,
    write_batch=write_batch,
    build_batch=build_batch,
    suffix=".pb",
)
