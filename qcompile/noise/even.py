"""The noise that stands in for a calibration."""

from __future__ import annotations

import warnings
from dataclasses import replace

from qcompile.errors import InputWarning
from qcompile.hardware.device import Device
from qcompile.hardware.timing import Durations
from qcompile.ir.program import Program

EVEN_ERROR = 1e-3
"""The chance of a fault in each gate, readout, reset and layer of waiting."""
_LAYER = 1e-7
"""Seconds. Only its ratio to the lifetimes matters."""


def with_even_noise(device: Device, qubits: int) -> Device:
    """The device if it has a calibration, and else the same couplers with all that can fail equally likely to.

    Args:
        qubits: How many the device gets if it has no size of its own.
    """
    if device.has_calibration:
        return device
    size = device.num_qubits or qubits
    # With T1 = T2, waiting for a time t gives X, Y and Z with t / 4 T1 each.
    lifetimes = (3 / 4 * _LAYER / EVEN_ERROR,) * size
    return replace(
        device,
        num_qubits=size,
        error_kind="pauli",
        two_qubit_error=EVEN_ERROR,
        qubit_errors=tuple(EVEN_ERROR if device.works(qubit) else 1.0 for qubit in range(size)),
        readout_errors=(EVEN_ERROR,) * size,
        t1=lifetimes,
        t2=lifetimes,
        durations=Durations(two_qubit=_LAYER, readout=_LAYER),
    )


def with_noise_to_sample(program: Program) -> Program:
    """A memory on a device without a calibration gets even noise, with a warning. Any other program stays as it is."""
    if program.kind != "memory" or program.device.has_calibration:
        return program
    message = f"{program.device.name} has no calibration, so every operation and wait fails with {EVEN_ERROR:g}."
    warnings.warn(message, InputWarning, stacklevel=2)
    return replace(program, device=with_even_noise(program.device, max(program.qubits) + 1))
