"""IQM: a circuit of `iqm.pulse`, on physical qubits, or its JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any

from qcompile.hardware.device import Device
from qcompile.io.header import KEY, header_fields
from qcompile.ir.backend import Backend, Sdk
from qcompile.ir.program import Program
from qcompile.native import GateSet, Instruction, instructions
from qcompile.native.qubit_names import numbered_labels

from .common import foreign_gates, measurement_keys, missing_couplers

_GATES = GateSet("cz", "prx")


def objection(device: Device) -> str | None:
    return foreign_gates(device, "IQM", _GATES) or missing_couplers(device, "IQM")


def write(program: Program, native: bool) -> str:
    return json.dumps(_fields(program), indent=1) + "\n"


def write_batch(programs: Sequence[Program], native: bool) -> str:
    """The list that a run request has under `circuits`."""
    return json.dumps(list(map(_fields, programs)), indent=1) + "\n"


def build(program: Program, native: bool) -> Any:
    from iqm.pulse import Circuit, CircuitOperation

    fields = _fields(program)
    operations = (CircuitOperation(i["name"], tuple(i["locus"]), i["args"]) for i in fields["instructions"])
    return Circuit(name=fields["name"], instructions=tuple(operations), metadata=fields["metadata"])


def _fields(program: Program) -> dict[str, Any]:
    device = program.device
    names = {q: device.labels[q] if device.labels else f"QB{q + 1}" for q in program.qubits}
    if numbered_labels(device):
        names = {qubit: f"QB{number}" for qubit, number in names.items()}

    stream = instructions(program, default=_GATES, fill_idle=True)
    keys = measurement_keys(program, stream)

    def arguments(instruction: Instruction) -> dict[str, object]:
        if instruction.bits:
            return {"key": keys[instruction.bits]}
        if instruction.nanoseconds:
            return {"duration": instruction.nanoseconds / 1e9}
        return {key: math.pi * angle for key, angle in zip(("angle", "phase"), instruction.angles, strict=False)}

    written = [{"name": i.name, "locus": [names[qubit] for qubit in i.qubits], "args": arguments(i)} for i in stream]
    metadata = {KEY: header_fields(program, names)}
    return {"name": program.name or "encoder", "metadata": metadata, "instructions": written}


BACKEND = Backend(
    write=write,
    build=build,
    objection=objection,
    native_only=True,
    build_needs=Sdk("iqm.pulse", "iqm-client"),
    mid_circuit=True,
    timing=True,
    any_angle=True,
    write_batch=write_batch,
    suffix=".json",
)
