"""A compiled circuit under another calibration of its chip."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from qcompile.errors import InputError, VerificationError
from qcompile.hardware.device import Device
from qcompile.ir.body import Barrier, Repeat, Step
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.program import Program


def moved_encoder(encoder: Encoder, device: Device) -> Encoder:
    encoder.verify()
    moved = encoder.relabelled(_same_qubits(encoder.qubits, encoder.device, device), device)
    try:
        moved.verify()
    except VerificationError as error:
        raise _misfit(device, str(error)) from None
    return moved


def moved_program(program: Program, device: Device) -> Program:
    """For a program with rounds."""
    place = _same_qubits(program.qubits, program.device, device)
    for qubit in place.values():
        if not device.works(qubit):
            raise _misfit(device, f"qubit {qubit} is not a working qubit of it.")
    qubits = tuple(sorted(place.values()))
    return replace(
        program,
        device=device,
        body=_moved_steps(program.body, place, device),
        qubits=qubits,
        zero_wires=tuple(sorted(place[qubit] for qubit in program.zero_wires)),
        measured=tuple(place[qubit] for qubit in program.measured),
        roles={role: tuple(place[qubit] for qubit in wires) for role, wires in program.roles.items()},
        checks=tuple(tuple(place[qubit] for qubit in check) for check in program.checks),
    )


def _moved_steps(body: Iterable[Step], place: Mapping[int, int], device: Device) -> tuple[Step, ...]:
    def moved(step: Step) -> Step:
        if isinstance(step, Barrier):
            return step
        if isinstance(step, Repeat):
            return Repeat(step.count, _moved_steps(step.body, place, device))
        if not isinstance(step, Circuit):
            return replace(step, qubits=tuple(place[qubit] for qubit in step.qubits))
        gates = step.relabelled(place)
        for gate in gates:
            if len(gate.qubits) == 2 and not (device.allows(*gate.qubits) or device.allows(*gate.qubits[::-1])):
                raise _misfit(device, f"{gate} is not on a working coupler.")
        return gates

    return tuple(map(moved, body))


def _same_qubits(qubits: Sequence[int], old: Device, new: Device) -> dict[int, int]:
    """The qubits with the same names, or with the same indices if the new device has other names."""
    by_label = {label: qubit for qubit, label in enumerate(new.labels)}
    if by_label.keys().isdisjoint(old.labels):
        return {qubit: qubit for qubit in qubits}
    for qubit in qubits:
        if old.label(qubit) not in by_label:
            raise _misfit(new, f"it has no qubit {old.label(qubit)}.")
    return {qubit: by_label[old.label(qubit)] for qubit in qubits}


def _misfit(device: Device, reason: str) -> InputError:
    return InputError(f"this circuit does not run on {device.name}: {reason} Compile it for that device.")
