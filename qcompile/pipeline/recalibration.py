"""A compiled circuit under another calibration of its chip."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qcompile.errors import InputError, VerificationError
from qcompile.hardware.device import Device
from qcompile.ir.encoder import Encoder
from qcompile.ir.placed import check_on_chip, moved
from qcompile.ir.program import Program


def moved_encoder(encoder: Encoder, device: Device) -> Encoder:
    encoder.verify()
    there = encoder.relabelled(_same_qubits(encoder.qubits, encoder.device, device), device)
    try:
        there.verify()
    except VerificationError as error:
        raise _misfit(device, str(error)) from None
    return there


def moved_program(program: Program, device: Device) -> Program:
    """For a program with rounds."""
    place = _same_qubits(program.qubits, program.device, device)
    try:
        there = moved(program, place, device)
        check_on_chip(there)
    except VerificationError as error:
        raise _misfit(device, str(error)) from None
    qubits = tuple(sorted(place.values()))
    return replace(
        program,
        device=device,
        body=there.body,
        measured=there.measured,
        qubits=qubits,
        zero_wires=qubits,
        roles={role: tuple(place[qubit] for qubit in wires) for role, wires in program.roles.items()},
        rotations=tuple(rotation._replace(qubit=place[rotation.qubit]) for rotation in program.rotations),
        checks=tuple(tuple(place[qubit] for qubit in check) for check in program.checks),
    )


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
