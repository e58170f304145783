"""A device from a Cirq device and, for Google's chips, a calibration."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from qcompile.errors import InvalidDeviceError
from qcompile.hardware.device import DEAD, Device
from qcompile.hardware.timing import Durations
from qcompile.io.devices.vendors.common import (
    abilities,
    couplers,
    expecting,
    labels_unless_indices,
    mean,
    qubit_fields,
    refuse_resonators,
    times,
    typical,
)

_EDGE_METRICS = (
    "two_qubit_parallel_{}_gate_xeb_pauli_error_per_cycle",
    "two_qubit_{}_gate_xeb_pauli_error_per_cycle",
)


def from_cirq(device: Any, calibration: Mapping[str, Any] | None = None) -> Device:
    """Read a `cirq.Device` with metadata, or a Google processor, which brings its current calibration.

    Of CZ and the square root of iSWAP, the gate that the calibration measures is used. Without one, CZ.
    """
    import cirq

    with expecting("a Cirq device with metadata and, optionally, a cirq_google Calibration", device):
        name = getattr(device, "processor_id", "cirq-device")
        if hasattr(device, "get_device"):
            calibration = device.get_current_calibration() if calibration is None else calibration
            device = device.get_device()
        refuse_resonators(getattr(device.metadata, "resonator_set", ()))
        metrics = dict(calibration or {})
        qubits = sorted(device.metadata.qubit_set)
        index = {qubit: position for position, qubit in enumerate(qubits)}
        if calibration and not any(key and key[0] in index for values in metrics.values() for key in values):
            raise InvalidDeviceError("the calibration names none of the device's qubits. Is it another processor's?")

        def measured(metric: str, *where: Any) -> float | None:
            values = metrics.get(metric, {}).get(where) or metrics.get(metric, {}).get(where[::-1])
            return float(values[0]) if values else None

        def is_named(kind: str, *where: Any) -> bool:
            """Whether any metric of this kind has a figure for the qubit or pair, unless there is no such metric."""
            lists = [metric for metric in metrics if metric.startswith(kind)]
            return not lists or any(measured(metric, *where) is not None for metric in lists)

        gateset = getattr(device.metadata, "gateset", ())
        entanglers = {"cz": cirq.CZ, "sqrt_iswap": cirq.SQRT_ISWAP, "iswap": cirq.ISWAP}
        phased_xz = cirq.PhasedXZGate(x_exponent=0.5, z_exponent=0.5, axis_phase_exponent=0.5)
        offered = [gate for gate, value in entanglers.items() if value in gateset and phased_xz in gateset]
        calibrated = [(g, m.format(g)) for g in offered for m in _EDGE_METRICS if m.format(g) in metrics]
        gate, metric = calibrated[0] if calibrated else (offered[0] if offered else "", "")
        pairs = {
            (index[a], index[b]): measured(metric, a, b) if is_named("two_qubit", a, b) else DEAD
            for a, b in device.metadata.nx_graph.edges
        }
        complete = set(pairs.values()) == {None} and len(pairs) == len(qubits) * (len(qubits) - 1) // 2 > 1
        on_grid = all(isinstance(qubit, cirq.GridQubit) for qubit in qubits)
        milliseconds = getattr(calibration, "timestamp", None)
        is_googles = type(device).__module__.startswith("cirq_google")
        readout = _duration(device, cirq.MeasurementGate(1, "c"))
        durations = Durations(
            one_qubit=_duration(device, phased_xz),
            two_qubit=_duration(device, entanglers[gate]) if gate else None,
            # Sycamore's specification gives a readout 4 ms, where Google's own simulator takes 4 microseconds.
            readout=readout / 1000 if is_googles and readout and readout >= 1e-3 else readout,
            reset=_duration(device, cirq.ResetChannel()),
        )
        t1 = times((measured("single_qubit_idle_t1_micros", qubit) or 0) / 1e6 for qubit in qubits)
        incoherent = [measured("single_qubit_rb_incoherent_error_per_gate", qubit) for qubit in qubits]
        t2 = times(_t2(*pair, durations.one_qubit) for pair in zip(t1, incoherent, strict=False))
        return Device(
            name=name,
            vendor="Google" if is_googles else "",
            num_qubits=len(qubits),
            two_qubit_gate=gate,
            one_qubit_gates=("phased_xz",) if gate else (),
            labels=labels_unless_indices(f"{q.row}_{q.col}" if on_grid else getattr(q, "x", q) for q in qubits),
            coordinates=tuple((qubit.col, qubit.row) for qubit in qubits) if on_grid else (),
            **qubit_fields(
                pulses=(measured("single_qubit_rb_pauli_error_per_gate", qubit) for qubit in qubits),
                readouts=(mean(*(measured(f"single_qubit_p{b}{b}_error", q) for b in "01")) for q in qubits),
                working=(is_named("single_qubit", qubit) for qubit in qubits),
            ),
            error_kind="pauli" if metrics else "average",
            t1=t1,
            t2=t2,
            t2_kind="derived" if t2 else "",
            durations=durations,
            mid_circuit=abilities(reset=not gate or cirq.ResetChannel() in gateset),
            calibrated=datetime.fromtimestamp(milliseconds / 1000, UTC).date().isoformat() if milliseconds else "",
            source=f"Cirq's {type(device).__name__}",
            **({} if complete else couplers(pairs, symmetric=True)),
        )


def _duration(device: Any, gate: Any) -> float | None:
    durations = getattr(device.metadata, "gate_durations", None) or {}
    return typical(duration.total_nanos() / 1e9 for family, duration in durations.items() if gate in family)


def _t2(t1: float | None, incoherent_error: float | None, pulse: float | None) -> float | None:
    """Google publishes no T2. As in its simulator, what decay leaves of a pulse's incoherent error is dephasing."""
    if not t1 or not pulse or incoherent_error is None:
        return None
    dephasing_rate = max(3 * incoherent_error / pulse - 1 / t1, 0)
    return 1 / (1 / (2 * t1) + dephasing_rate)
