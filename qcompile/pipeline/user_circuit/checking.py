"""The check of a user's circuit, from end to end."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from qcompile.codes.fixing import parse_state
from qcompile.errors import InputError, QcompileError, VerificationError
from qcompile.hardware.device import Device
from qcompile.io.circuits.source import UserCircuit
from qcompile.io.header import ROLES, Header
from qcompile.ir.encoder import Encoder
from qcompile.ir.fault_tolerance import FaultTolerance
from qcompile.pipeline.user_circuit.claim import Claim, Request, UnknownOutputsError, make_claim
from qcompile.pipeline.user_circuit.diagnosis import missing_inputs, orders_of_outputs
from qcompile.pipeline.user_circuit.flags import as_flagged, lacks_only_the_order, unitary_form
from qcompile.pipeline.user_circuit.roles import as_encoder
from qcompile.pipeline.user_circuit.variants import inverted, preparation_in

_WORK_FOR_ORDERS = 20_000
"""The orders of the outputs that are verified in full, times the circuit's steps and the square of its qubits."""


def check_circuit(brought: UserCircuit, request: Request, notices: list[str]) -> Encoder:
    """The circuit as a verified all-to-all encoder. What the user should know of the reading joins `notices`."""
    if brought.header and (defect := brought.header.defect or _mismatch(brought.header, request)):
        notices.append(f"The header of {brought.source} is ignored: {defect}.")
        brought = replace(brought, header=None)
    physical = _without_layout(brought, request)
    if physical and _names_physical_qubits(brought, request):
        brought, physical = physical, None
    elif physical and request.code is None and not (brought.header and brought.header.code):
        notices += _layout_notice(brought, request)
    own: list[str] = []
    try:
        return _check(brought, request, own)
    except (VerificationError, UnknownOutputsError) as error:
        for circuit, reading, notice in _other_readings(error, brought, physical, request):
            own_too = [f"{notice}, since only so does the circuit pass."]
            with suppress(QcompileError):
                encoder, own = _check(circuit, reading, own_too), own_too
                return encoder
        kind = VerificationError if isinstance(error, VerificationError) else InputError
        raise kind(_explained(error, brought, request)) from None
    finally:
        notices += own


def on_device(encoder: Encoder, brought: UserCircuit, device: Device) -> Encoder:
    """The encoder with its wires taken as the device's qubits. Raises VerificationError if the gates do not fit them.

    A circuit that reuses its wires is held to the device, but its unitary form stays all-to-all.
    """
    numbers = brought.device_qubits
    reuses_wires = brought.reuses_wires(encoder.outputs)
    wires = brought.used if reuses_wires else encoder.qubits
    for stray in sorted(set(wires).difference(numbers or wires)):
        raise VerificationError(f"the circuit uses qubit {stray}, but {device.name} has no qubit with that number.")
    groups = list(brought.merged_gates.items())
    for step in brought.operations if reuses_wires else ():
        groups += [(step.qubits, step.place)] if step.gate else [((wire,), step.place) for wire in step.qubits]
    for pair, place in groups:
        qubits = [numbers.get(wire, -1) if numbers else wire for wire in pair]
        if not (device.allows(*qubits) if len(qubits) == 2 else len(qubits) == 1 and device.works(*qubits)):
            raise VerificationError(
                f"{place}: {device.name} has no working {'coupler for' if len(pair) > 1 else 'qubit'} "
                f"{' '.join(map(str, pair))}."
            )
    if reuses_wires:
        return encoder
    return encoder.relabelled(numbers, device) if numbers else replace(encoder, device=device)


def verify_but_the_order(encoder: Encoder) -> None:
    """Spare the longest check, for an encoder whose order is known."""
    replace(encoder, fault_tolerance=encoder.fault_tolerance and FaultTolerance(0, encoder.checks)).verify()


def _check(brought: UserCircuit, request: Request, notices: list[str]) -> Encoder:
    header, name = brought.header or Header(), brought.source
    if header.kind == "decoder":
        brought = inverted(brought)
        notices.append(f"{name} holds a decoder. It is checked as the inverse of the encoder described here.")
    claim = make_claim(brought, request)
    if header.kind == "experiment":
        brought, claim = preparation_in(brought, claim, header)
        notices.append(f"{name} holds an experiment. Described here is the part that makes the encoded state.")
    for wire in sorted(brought.unseen_angles.keys() & claim.outputs):
        raise InputError(brought.unseen_angles[wire])
    # A state may be made by measuring, where an unknown one must go through gates alone.
    by_measuring = bool(brought.interruption and claim.code and not (claim.open_qubits or brought.noise))
    if not (claim.order or by_measuring):
        brought.require_unitary()
    elif claim.order and brought.bars_order:
        raise InputError(brought.bars_order)
    notices += _reading_notices(brought, claim)
    has_flags = claim.checks or (brought.measured.difference(claim.outputs) and not claim.gauge_inputs)
    if not (claim.order or by_measuring or (has_flags and not claim.open_qubits)):
        encoder = as_encoder(brought, claim)
        encoder.verify()
        return encoder
    encoder = as_flagged(brought, claim, notices)
    if reuses_wires := brought.reuses_wires(claim.outputs):
        notices.append(
            f"{name} is checked as it stands, with the measurements and resets in its middle. The result is its "
            "unitary form for all-to-all, in which each reuse of a wire takes a fresh one."
        )
    try:
        encoder.verify() if reuses_wires else verify_but_the_order(encoder)
    except VerificationError as error:
        if not claim.order:
            raise
        notices.append(f"{name} has the order, but it cannot be saved or exported as a unitary circuit, where {error}")
    return encoder


def _mismatch(header: Header, request: Request) -> str:
    """A decoder or an experiment is checked as a whole, so its header cannot serve in part."""
    same_roles = all(getattr(request, role) in (None, header.roles.get(role, ())) for role in ROLES)
    if (
        header.kind == "encoder"
        or request.code is None
        or (same_roles and header.code and header.code.k == request.code.k)
    ):
        return ""
    return f"it describes the {header.kind} of another code, or with other wires"


def _reading_notices(brought: UserCircuit, claim: Claim) -> Iterator[str]:
    name = brought.source
    if not (claim.order or claim.checks or brought.interruption) and brought.measurements:
        yield f"{name} ends in {len(brought.measurements)} measurement(s). Only its unitary part is read."
    if claim.order and brought.noise:
        yield f"The noise channels of {name} are left out, since every fault is tried."


def _other_readings(
    error: QcompileError, brought: UserCircuit, physical: UserCircuit | None, request: Request
) -> Iterator[tuple[UserCircuit, Request, str]]:
    """What else the user may have meant by a circuit that has failed, each with its notice."""
    header = brought.header
    if lacks_only_the_order(error):  # Another reading would repeat the longest check for nothing.
        return
    if physical:
        yield physical, request, "The wires that you named are read as physical qubits"
    if request.code is None:
        return
    if header and brought.is_object and not (header.order or header.checks):
        yield replace(brought, header=None), request, f"The header of {brought.source} is ignored"
    if header or request.outputs is not None:
        return
    names = {wire: name for name, wire in brought.ends.items()}
    for register in brought.registers:
        if len(register) == len(set(register)) == request.code.n:
            outputs = tuple(names.get(wire, wire) for wire in register)
            yield brought, replace(request, outputs=outputs), "Code qubit i is taken to be the one measured into bit i"
    if isinstance(error, UnknownOutputsError) and (brought.measurements or brought.measures_all):
        found = _passing_outputs(brought, request)
        if found and list(found) == sorted(found):
            yield brought, replace(request, outputs=found), f"The code qubits are taken to be wires {_listed(found)}"


def _listed(wires: Iterable[int]) -> str:
    return ",".join(map(str, wires))


def _explained(error: QcompileError, brought: UserCircuit, request: Request) -> str:
    message, header = str(error), brought.header
    if (header is None or header.kind == "encoder") and not lacks_only_the_order(error):
        try:
            claim = make_claim(brought, request)
        except QcompileError:
            claim = None
        if claim and (finding := missing_inputs(brought, claim)):
            message = finding if claim.inputs is None else f"{message}\nIn fact {finding}"
        elif claim and not request.any_basis and _passes(brought, replace(request, any_basis=True)):
            message += "\nThe circuit does encode the code in another logical basis, which --logicals free accepts."
        elif outputs := _passing_outputs(brought, request):
            where = "on these wires" if isinstance(error, UnknownOutputsError) else "in another order"
            message += f"\nWith the code qubits {where} it passes: --outputs {_listed(outputs)}"
        elif claim and brought.starts and not brought.measured.isdisjoint(claim.outputs):
            message += (
                "\nQiskit's transpiler may have dropped diagonal gates that the measurements cannot see. "
                "A barrier before the measurements keeps them."
            )
    if header and (request.code is None or request.outputs is None):
        message += (
            f"\nThe header of {brought.source} supplied what the options left out. If the file has been edited, "
            "correct the header or delete it."
        )
    return message


def _passing_outputs(brought: UserCircuit, request: Request) -> tuple[int, ...] | None:
    header = brought.header or Header()
    if (code := request.code or header.code) is None or any(len(step.qubits) > 1 for step in brought.measurements):
        return None
    stated = header.state if len(header.state) == code.k else ()
    state = stated if request.state is None else parse_state(request.state, code.k, code.blocks)
    names = {brought.ends.get(name, name): name for name in (*brought.declared, *range(code.n))}
    wires = sorted(brought.used.intersection(names), key=names.__getitem__)
    wires += sorted(names.keys() - wires)[: max(code.n - len(wires), 0)]
    circuit = unitary_form(brought)[0] if brought.interruption else brought.circuit
    most = max(_WORK_FOR_ORDERS // (len(brought.operations) + code.n**2), 2)
    for outputs in islice(orders_of_outputs(circuit, code, state, wires), most):
        named = tuple(names[wire] for wire in outputs)
        if _passes(brought, replace(request, outputs=named)):
            return named
    return None


def _passes(brought: UserCircuit, request: Request) -> bool:
    try:
        _check(brought, request, [])
    except QcompileError:
        return False
    return True


def _without_layout(brought: UserCircuit, request: Request) -> UserCircuit | None:
    """The other reading of wires that a user names on a transpiled circuit: as its physical qubits."""
    if not brought.starts or not (request.inputs or request.gauge_inputs or request.outputs):
        return None
    width = max((*brought.used, *brought.starts.values(), *brought.ends.values())) + 1
    if request.outputs is None:
        return replace(brought, starts={wire: wire for wire in range(width)}, header=None)
    return replace(brought, starts={}, ends={}, declared=tuple(range(width)), header=None)


def _names_physical_qubits(brought: UserCircuit, request: Request) -> bool:
    """Whether the user has applied the layout already."""
    named = (*(request.inputs or ()), *(request.gauge_inputs or ()), *(request.outputs or ()))
    return any(wire not in brought.starts for wire in named) or (
        request.outputs == tuple(brought.ends.values()) != tuple(brought.ends)
    )


def _layout_notice(brought: UserCircuit, request: Request) -> Iterator[str]:
    """Without a code, nothing shows which reading of a wire's number the user meant."""
    for wire in (*(request.inputs or ()), *(request.gauge_inputs or ())):
        if brought.starts[wire] != wire:
            yield (
                f"Wire {wire} is read as it was before the layout, which puts it on physical qubit "
                f"{brought.starts[wire]}. To name physical qubits, give the final layout as the outputs."
            )
            return
