"""Circuits that users bring, through the same verifier, passes and mappers as our own."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from qcompile._support.control import Control, Progress
from qcompile.codes.blocks import in_blocks
from qcompile.codes.code import Code
from qcompile.errors import InputError, InputWarning, VerificationError
from qcompile.hardware.device import Device
from qcompile.io.circuits import read_circuit
from qcompile.io.circuits.source import UserCircuit
from qcompile.io.codes.loading import load_code
from qcompile.io.devices.loading import load_device
from qcompile.io.header import WITH_ROUNDS
from qcompile.ir.encoder import Encoder
from qcompile.options import AnyMapper, Effort, Logicals, ObjectiveName, Options, Passes
from qcompile.pipeline.stages import check_request, pinned_indices
from qcompile.pipeline.user_circuit.checking import check_circuit, on_device, verify_but_the_order
from qcompile.pipeline.user_circuit.claim import Request, as_wires
from qcompile.pipeline.user_circuit.shortening import lost_checks, shorten

_STAGE = "your circuit"


def verify_circuit(
    circuit: object,
    code: object = None,
    *,
    inputs: Sequence[int] | None = None,
    gauge_inputs: Sequence[int] | None = None,
    outputs: Sequence[int] | None = None,
    device: object = None,
    logicals: Logicals = "keep",
    blocks: int = 1,
    state: str | Sequence[str] | None = None,
    fault_tolerant: int | str | None = None,
) -> Encoder:
    """Check that a circuit encodes a code, signs included, and return it unchanged as an Encoder.

    What is left out is taken from the header of a circuit that qcompile exported. Notices about the reading, such as
    of final measurements that were left out, are `InputWarning`s.

    >>> verify_circuit("CX 1 0 1 2", ["ZZI", "IZZ"]).inputs
    (1,)

    Args:
        circuit: A file or text in Stim, OpenQASM 2 or 3, or any format that qcompile exports; a Stim, Cirq, pytket,
            Qiskit, Braket or IQM circuit; a tableau or a Qiskit `Clifford`; or an `Encoder`.
        code: Anything that `load_code` takes. If it names no logicals, the circuit's own basis is accepted.
        inputs: The wire that takes each logical qubit; found from the code if left out. The wires of a transpiled
            Qiskit circuit are those before its layout.
        gauge_inputs: Wires that may start in any state, one for each gauge qubit. All others start in |0>.
        outputs: The wire on which each code qubit ends; by default the circuit's wires in ascending order.
        device: If given, the wires are its qubits, and each gate must lie on a working coupler.
        logicals: `free` accepts any logical basis, even if the code names one.
        blocks: The circuit encodes so many copies of `code`, block after block. The order weighs each apart.
        state: The state that the circuit prepares: for each logical qubit, or for all, one of `0 1 + - i -i`, or `.`
            for an input. Or `bell`, `ghz`, or logical stabilizers such as `XX,ZZ`.
        fault_tolerant: The order that the preparation must have, or `max`. Measurements, resets and detectors may then
            stand anywhere; the result is the circuit's unitary form, with a fresh wire for each reuse of one.

    Raises:
        VerificationError: It does not; the message names an operator, a gate or the faults to blame.
        InputError: The circuit cannot be read, or is not Clifford.
    """
    options = Options(logicals=logicals, state=state)
    chip = load_device("all-to-all" if device is None else device)
    source = _read_encoder(circuit, chip)
    request = _request(copies_of(code, blocks), inputs, gauge_inputs, outputs, fault_tolerant, options)
    if request.code is None and not (source.header and source.header.code):
        raise InputError(f"{_states_no_code(source)}. Give the code that it must encode (--code).")
    with _notices() as notices:
        encoder = check_circuit(source, request, notices).with_stage("synthesis", _STAGE)
        if encoder.flags and not (encoder.program().order or (source.header and source.header.checks)):
            notices.append(
                f"The result keeps wire(s) {', '.join(map(str, encoder.flags))} as flags, with each parity that is "
                "certain as a check. Give --fault-tolerant to test the circuit's own checks."
            )
    if device is None:
        return encoder
    placed = on_device(encoder, source, chip)
    if not source.reuses_wires(encoder.outputs):
        verify_but_the_order(placed)
    return placed


def optimize_circuit(
    circuit: object,
    *,
    inputs: Sequence[int] | None = None,
    code: object = None,
    device: object = "all-to-all",
    gauge_inputs: Sequence[int] | None = None,
    outputs: Sequence[int] | None = None,
    blocks: int = 1,
    state: str | Sequence[str] | None = None,
    fault_tolerant: int | str | None = None,
    avoid: object = None,
    pin_inputs: Sequence[object] | None = None,
    pin_outputs: Sequence[object] | None = None,
    mapper: AnyMapper = "auto",
    passes: Passes = "default",
    logicals: Logicals = "keep",
    objective: ObjectiveName = "gates",
    effort: Effort = "normal",
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Encoder:
    """Return a verified encoder for the device that does what the circuit does.

    If the circuit already runs on the device and meets the pins, the result has no more two-qubit gates than it. On
    all-to-all without pins, code qubit i ends on wire i, and an input moves only if that saves a gate.

    Args:
        circuit: As for `verify_circuit`.
        inputs: The circuit's wires that take the data; empty if it prepares a state. Needed unless a code is given, or
            the circuit's header states one.
        code: The code that the circuit must encode; inferred from the circuit if left out.
        device: Anything that `load_device` takes.
        gauge_inputs: The circuit's wires that may start in any state. The result allows the same.
        outputs: The circuit's wire on which each code qubit ends. Any other wire must end in |0>.
        blocks, state: The copies of the code, and the logical state that the circuit prepares, as for `verify_circuit`.
        fault_tolerant: The order that the circuit must have, and that the result keeps; by default its header's.
            Without one, flags are dropped, with an `InputWarning`.
        avoid: Qubits and couplers of the device to leave unused, as for `Device.without`.
        pin_inputs: The device qubit that must take each input: its index, or the vendor's name or object for it.
        pin_outputs: The device qubit on which each code qubit must end.
        mapper: `auto` is `resynthesize`, which may replace every gate; the routers keep the circuit's structure.
        logicals: `keep` the logical operators that the circuit encodes, or be `free` to choose others.
        passes, objective, effort, time_limit, seed, jobs, executor, progress: As for `compile_encoder`.

    Raises:
        VerificationError: The circuit does not encode the given code, or lacks the order.
        InputError: The circuit, the device or an option is at fault; the message says how.
    """
    chip = load_device(device).without(avoid)
    options = Options(
        mapper=mapper,
        passes=passes,
        logicals=logicals,
        state=state,
        objective=objective,
        effort=effort,
        time_limit=time_limit,
        seed=seed,
        outputs=pinned_indices(chip, pin_outputs),
        inputs=pinned_indices(chip, pin_inputs),
    )
    control = Control(jobs=jobs, executor=executor, progress=progress, time_limit=time_limit)
    source = _read_encoder(circuit, chip)
    with _notices() as notices:
        request = _request(copies_of(code, blocks), inputs, gauge_inputs, outputs, fault_tolerant, options)
        source, brought = _checked_for_optimizing(source, request, notices)
        order = brought.fault_tolerance.order if brought.fault_tolerance else 0
        if not order:
            notices += lost_checks(brought, source, request)
    options = replace(
        options,
        gauge="any" if brought.gauge_inputs else "zero",
        logicals="keep" if brought.state else logicals,
        state=brought.state or None,
        fault_tolerant=order,
    )
    check_request(brought.open_code, chip, options)
    brought, placed = brought.with_stage("synthesis", _STAGE), None
    with suppress(VerificationError):
        placed = replace(brought, device=chip) if chip.is_all_to_all else on_device(brought, source, chip)
    return shorten(brought, placed, chip, options, control)


def copies_of(code: object, blocks: int) -> Code | None:
    """The code that a circuit is held to, if the user names one."""
    if code is None and blocks != 1:
        raise InputError("--blocks counts copies of a code: add --code. Our own files state their blocks.")
    return None if code is None else in_blocks(load_code(code), blocks)


def _read_encoder(circuit: object, device: Device) -> UserCircuit:
    source = read_circuit(circuit, device)
    if source.header and source.header.kind in WITH_ROUNDS:
        raise InputError(
            f"{source.source} holds a program with rounds, not an encoder. Such a program is judged by its detectors, "
            "which its result file and its export for Stim have: run `qcompile verify` on one of those, with no code."
        )
    return source


def _request(code: object, inputs: Any, gauge_inputs: Any, outputs: Any, order: object, options: Options) -> Request:
    return Request(
        code=None if code is None else load_code(code),
        inputs=as_wires("inputs", inputs),
        gauge_inputs=as_wires("gauge inputs", gauge_inputs),
        outputs=as_wires("outputs", outputs),
        state=options.state,
        fault_tolerant=order,
        any_basis=options.logicals == "free",
    )


def _checked_for_optimizing(source: UserCircuit, request: Request, notices: list[str]) -> tuple[UserCircuit, Encoder]:
    """A user who names the inputs needs no header, so one that does not fit is then set aside."""
    header, bare = source.header, replace(source, header=None)
    if request.code is None and request.inputs is None:
        if not (header and header.code):
            raise InputError(
                f"{_states_no_code(source)}. Say which wires of the circuit take the data "
                "(--inputs; none if it prepares a state), or give its code."
            )
        if header.kind != "encoder":
            raise InputError(f"{source.source} holds no bare encoder, but its {header.kind}. Optimize the encoder.")
    elif header and header.kind != "encoder":
        notices.append(f"The header of {source.source} is ignored, as it describes no bare encoder.")
        source = bare
    elif header and header.code and request.code is None and request.state is None and not header.order:
        with suppress(InputError, VerificationError):
            return source, check_circuit(source, request, notices)
        notices[:] = [f"The header of {source.source} is ignored, as the circuit does not do what it says."]
        source = bare
    return source, check_circuit(source, request, notices)


def _states_no_code(source: UserCircuit) -> str:
    if source.header and source.header.defect:
        return f"the header of {source.source} cannot be used: {source.header.defect}"
    return f"{source.source} has no header that states its code"


@contextmanager
def _notices() -> Iterator[list[str]]:
    """Notices are given even if the check fails, since they may be the reason."""
    notices: list[str] = []
    try:
        yield notices
    finally:
        for notice in notices:
            warnings.warn(notice, InputWarning, stacklevel=4)
