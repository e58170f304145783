"""The judge of every encoder."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import fields
from operator import is_
from typing import TYPE_CHECKING

import stim

from qcompile.algebra.pauli import Pauli
from qcompile.errors import VerificationError
from qcompile.hardware.device import Device
from qcompile.ir.circuit import Circuit, gate_width
from qcompile.ir.fault_tolerance import check_order
from qcompile.ir.pullback import Pullback

if TYPE_CHECKING:
    from qcompile.ir.encoder import Encoder

_last_passed: deque[tuple[object, ...]] = deque(maxlen=1)
"""An encoder is verified when it is made, and again when it is written. A large one is not worth checking twice."""


def verify_encoder(encoder: Encoder, *, most_trials: int | None = None) -> None:
    """Raise VerificationError unless the encoder is right for every input state, signs included, on its device.

    Each operator that the code promises is carried back through the circuit. It must arrive as the matching
    operator on an input, or as none, times Z operators on wires that start in |0>.
    """
    claims = tuple(getattr(encoder, field.name) for field in fields(encoder) if field.name != "history")
    if not any(all(map(is_, claims, passed)) for passed in list(_last_passed)):
        _verify(encoder, most_trials)
        _last_passed.append(claims)


def _verify(encoder: Encoder, most_trials: int | None) -> None:
    _check_roles(encoder)
    check_on_device(encoder.circuit, encoder.qubits, encoder.device)
    code, back = encoder.open_code, Pullback(encoder)
    unknown = back.mask(encoder.inputs + encoder.gauge_inputs)

    def fault(found: Pauli, x: int = 0, z: int = 0) -> str:
        if found.x != x or found.z & unknown != z:
            return "is not encoded"
        return "has the wrong sign" if found.negative else ""

    for index, stabilizer in enumerate(code.stabilizers):
        if problem := fault(back.of_code_operator(stabilizer)):
            name = f"stabilizer {index}" if index < len(encoder.code.stabilizers) else "the fixed logical operator"
            raise VerificationError(f"{name} ({stabilizer}) {problem}: it does not always read +1 on the outputs.")
    for index, qubit in enumerate(encoder.inputs):
        bit = back.mask((qubit,))
        for letter, logical, x, z in (("X", code.logical_x[index], bit, 0), ("Z", code.logical_z[index], 0, bit)):
            if problem := fault(back.of_code_operator(logical), x, z):
                raise VerificationError(
                    f"logical {letter}{index} ({logical}) {problem}: {letter} on input {qubit} does not become it."
                )
    for qubit in encoder.borrowed:
        if fault(back.of_z(qubit)):
            raise VerificationError(f"spare qubit {qubit} does not end in |0>.")
    if encoder.fault_tolerance:
        _check_flags(encoder)
        order = encoder.fault_tolerance.order
        check_order(_with_checks(encoder), encoder.code, encoder.state, encoder.outputs, order, (), most_trials)


def _check_flags(encoder: Encoder) -> None:
    if encoder.inputs or encoder.gauge_inputs:
        raise VerificationError("this circuit has inputs, and only the preparation of a fixed state has an order.")
    for flag in set(encoder.flags).intersection(encoder.outputs):
        raise VerificationError(f"qubit {flag} is both a flag and a code qubit.")
    for check in encoder.checks:
        if len(set(check)) != len(check):
            raise VerificationError(f"the check {list(check)} names a flag twice.")


def _with_checks(encoder: Encoder) -> stim.Circuit:
    record = {flag: f"rec[{index - len(encoder.flags)}]" for index, flag in enumerate(encoder.flags)}
    detectors = (f"DETECTOR {' '.join(record[flag] for flag in check)}" for check in encoder.checks)
    return stim.Circuit("\n".join([str(encoder.circuit), f"M {' '.join(map(str, encoder.flags))}", *detectors]))


def _check_roles(encoder: Encoder) -> None:
    code, starts = encoder.open_code, encoder.inputs + encoder.gauge_inputs
    if len(encoder.inputs) != code.k:
        raise VerificationError(f"the code has {code.k} logical qubit(s), but there are {len(encoder.inputs)} inputs.")
    if len(encoder.gauge_inputs) not in (0, code.r):
        raise VerificationError(
            f"the code has {code.r} gauge qubit(s), but there are {len(encoder.gauge_inputs)} gauge inputs."
        )
    if len(set(starts)) != len(starts):
        raise VerificationError(f"the inputs and gauge inputs must be distinct qubits, not {list(starts)}.")
    if not len(set(encoder.outputs)) == len(encoder.outputs) == code.n:
        raise VerificationError(f"the outputs must be {code.n} distinct qubits, not {list(encoder.outputs)}.")


def check_on_device(circuit: Circuit, qubits: Iterable[int], device: Device) -> None:
    """Raise VerificationError unless the qubits work, and each two-qubit gate runs with a working coupler."""
    for qubit in qubits:
        if not device.works(qubit):
            raise VerificationError(f"qubit {qubit} is not a working qubit of {device.name}.")
    for position, gate in enumerate(circuit):
        if gate_width(gate.name) != len(gate.qubits):
            raise VerificationError(f"gate {position + 1}, {gate}, is no one-qubit Clifford, controlled Pauli or SWAP.")
        if len(gate.qubits) == 2 and not device.allows(*gate.qubits):
            reason = "runs against a one-way" if device.allows(*gate.qubits[::-1]) else "is not on a working"
            raise VerificationError(f"gate {position + 1}, {gate}, {reason} coupler of {device.name}.")
