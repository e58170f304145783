"""The noise that stands in for a calibration."""

from __future__ import annotations

from dataclasses import replace

from qcompile.hardware.device import Device
from qcompile.hardware.timing import Durations

EVEN_ERROR = 1e-3
"""The chance of a fault in each gate, readout, reset and layer of waiting."""


def with_even_noise(device: Device, qubits: int) -> Device:
    """The device if it has a calibration, and else the same couplers with all that can fail equally likely to.

    Args:
        qubits: How many the device gets if it has no size of its own.
    """
    if device.has_calibration:
        return device
    size = device.num_qubits or qubits
    # With T1 = T2, waiting for a time t gives X, Y and Z with t / 4 T1 each.
    lifetimes = (3 / 4 / EVEN_ERROR,) * size
    return replace(
        device,
        num_qubits=size,
        error_kind="pauli",
        two_qubit_error=EVEN_ERROR,
        qubit_errors=tuple(EVEN_ERROR if device.works(qubit) else 1.0 for qubit in range(size)),
        readout_errors=(EVEN_ERROR,) * size,
        t1=lifetimes,
        t2=lifetimes,
        durations=Durations(one_qubit=0.0, two_qubit=1.0, readout=1.0),
    )
