"""What a circuit is held to: the user's options, then the file's own header, then the defaults."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from qcompile._support.limits import MAX_DEVICE_QUBITS
from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN, parse_state
from qcompile.errors import InputError, InvalidCodeError, VerificationError, quoted
from qcompile.io.circuits.source import UserCircuit
from qcompile.io.header import Header, Wires
from qcompile.pipeline.stages import resolve_order


class UnknownOutputsError(InputError):
    """The circuit has more wires than the code has qubits, and nothing says which hold the code."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """The user's options, each None if it was left out. Wires bear the numbers that the user's circuit gives them."""

    code: Code | None
    inputs: Wires | None
    gauge_inputs: Wires | None
    outputs: Wires | None
    state: Any
    fault_tolerant: object
    any_basis: bool


@dataclass(frozen=True, kw_only=True)
class Claim:
    """What is to be checked, on the wires of the circuit's steps.

    Attributes:
        code, inputs: None if they are to be found from the circuit.
        state: Empty, or a symbol for each logical qubit.
        checks: The sets of flags that the header states, if it does.
    """

    code: Code | None
    inputs: Wires | None
    gauge_inputs: Wires
    outputs: Wires
    state: tuple[str, ...]
    order: int
    checks: tuple[Wires, ...] | None
    any_basis: bool

    @property
    def open_qubits(self) -> int:
        """How many inputs the circuit must have."""
        return _open_qubits(self.code, self.state) if self.code else len(self.inputs or ())


def as_wires(role: str, wires: Any) -> Wires | None:
    """Check a user's list of wires."""
    if wires is None:
        return None
    is_list = hasattr(wires, "__len__") and getattr(wires, "ndim", 1) == 1
    if not is_list or isinstance(wires, bytes | Mapping) or not all(map(_is_wire, wires)):
        raise InputError(f"the {role} must be a list of the circuit's wire numbers, not {quoted(wires)}.")
    if len(set(wires)) != len(wires):
        raise InputError(f"the {role} name a wire twice: {list(wires)}.")
    return tuple(map(int, wires))


def make_claim(brought: UserCircuit, request: Request) -> Claim:
    """Settle everything that needs no look at what the gates do."""
    header = brought.header or Header()
    request = _completed(request, header, brought.source)
    code, inputs, gauge_inputs = request.code, request.inputs, request.gauge_inputs or ()
    if code is None and request.state is not None:
        raise InputError("--state names a state of a code: add --code. Without a code, --inputs none says as much.")
    state = parse_state(request.state, code.k, code.blocks) if code else ()
    state = state if set(state) - {OPEN} else ()
    if len({*(inputs or ()), *gauge_inputs}) != len(inputs or ()) + len(gauge_inputs):
        raise InputError(
            f"a wire cannot be both an input and a gauge input: {list(inputs or ())}, {list(gauge_inputs)}."
        )
    outputs = _default_outputs(brought, request) if request.outputs is None else request.outputs
    if code:
        _check_counts(code, state, replace(request, outputs=outputs))
    if erased := [wire for wire in (*(inputs or ()), *gauge_inputs) if brought.starts.get(wire, wire) in brought.reset]:
        raise InputError(f"the circuit resets wire {erased[0]}, so it cannot be an input. Remove that reset.")
    if not outputs:
        raise InputError("the circuit has no qubits. Give one with at least one gate.")
    return Claim(
        code=code,
        inputs=None if inputs is None else _moved(inputs, brought.starts),
        gauge_inputs=_moved(gauge_inputs, brought.starts),
        outputs=_moved(outputs, brought.ends),
        state=state,
        order=_order(request, header, state),
        checks=None if header.checks is None else tuple(_moved(check, brought.ends) for check in header.checks),
        any_basis=request.any_basis,
    )


def _completed(request: Request, header: Header, source: str) -> Request:
    """The request with what it leaves out taken from the header, as far as the two describe the same thing."""
    code, stated = request.code or header.code, header.code
    # Whoever names the code and the outputs of an encoder has described it, and gets its inputs found as usual.
    described = request.code is not None and header.kind == "encoder"
    roles = header.roles if request.outputs in (None, None if described else header.roles.get("outputs")) else {}
    if code is None:
        return replace(request, outputs=roles.get("outputs", request.outputs))
    if len(roles.get("outputs", range(code.n))) != code.n:
        raise VerificationError(
            f"{source} says that it encodes {len(roles['outputs'])} qubits, and the code {code.label} has "
            f"{code.n}. Check that this is the right code, or give --outputs."
        )
    state = request.state
    if state is None and len(header.state) == code.k and request.inputs in (None, header.roles.get("inputs")):
        state = header.state or None
    if state is not None and stated and (request.any_basis or not code.logicals_given):
        with suppress(InvalidCodeError):  # A state is one of the basis in which it was compiled.
            code = code.with_logicals(stated.logical_x, stated.logical_z)
    inputs, gauge_inputs = request.inputs, request.gauge_inputs
    if inputs is None and len(roles.get("inputs", ())) == _open_qubits(code, parse_state(state, code.k, code.blocks)):
        inputs = roles.get("inputs")
    if gauge_inputs is None and inputs == roles.get("inputs") and len(roles.get("gauge_inputs", ())) == code.r:
        gauge_inputs = roles.get("gauge_inputs")
    if request.code is None:
        _check_header_counts(code, header, source)
    outputs = roles.get("outputs", request.outputs)
    return replace(request, code=code, state=state, inputs=inputs, gauge_inputs=gauge_inputs, outputs=outputs)


def _check_header_counts(code: Code, header: Header, source: str) -> None:
    wanted = _open_qubits(code, header.state)
    counts = {"inputs": (wanted,), "gauge_inputs": (0, code.r)}
    wrong = [role for role, wires in header.roles.items() if role in counts and len(wires) not in counts[role]]
    wrong += ["state"] * (len(header.state) not in (0, code.k)) + ["order"] * bool(header.order and wanted)
    if wrong:
        raise VerificationError(
            f"the header of {source} contradicts itself: its code {code.label} does not fit its {wrong[0]}. "
            "Correct the header, or delete it."
        )


def _order(request: Request, header: Header, state: tuple[str, ...]) -> int:
    if request.fault_tolerant is None:
        return header.order if request.code and not _open_qubits(request.code, state) else 0
    # A state that is given by its stabilizers alone, such as a cat, has no logical operator to limit its order.
    if request.code and (request.code.k or not str(request.fault_tolerant).isdecimal()):
        return resolve_order(request.fault_tolerant, request.code, state)
    if not (text := str(request.fault_tolerant or 0)).isdecimal() or len(text) > 9:
        raise InputError(
            f"without a code's distance, the order must be a whole number, not {quoted(request.fault_tolerant)}."
        )
    if int(text) and request.inputs:
        raise InputError("only the preparation of a state can be fault tolerant. Give --inputs none, or --state.")
    return int(text)


def _check_counts(code: Code, state: tuple[str, ...], request: Request) -> None:
    for role, wires, count in (
        ("output", request.outputs, code.n),
        ("input", request.inputs, _open_qubits(code, state)),
        ("gauge input", request.gauge_inputs or None, code.r),
    ):
        if wires is not None and len(wires) != count:
            advice = " For a circuit that prepares a state, give --state." * (role == "input" and not wires)
            raise InputError(
                f"the code {code.label} has {count} {role}(s), but {len(wires)} were named: {list(wires)}.{advice}"
            )


def _default_outputs(brought: UserCircuit, request: Request) -> Wires:
    """The wires with a gate or a role; or, if the code has another number of qubits, the first count that matches."""
    starts, code = (*(request.inputs or ()), *(request.gauge_inputs or ())), request.code
    busy = brought.used.union(_moved(starts, brought.starts))
    used = {wire for wire in brought.declared if brought.ends.get(wire, wire) in busy}
    if not brought.starts:
        used |= busy
    # A joint measurement is no flag's, so it says nothing of a wire's role.
    steps = [step for step in brought.operations if step.is_unitary or len(step.qubits) == 1]
    last = {wire: step for step in steps for wire in step.qubits}
    ended = {wire for wire in used if (step := last.get(brought.ends.get(wire, wire))) and not step.is_unitary}
    has_flags = str(request.fault_tolerant or 0) != "0"
    if code is None:
        if strays := [wire for wire in starts if wire not in brought.declared and wire not in brought.starts]:
            raise InputError(
                f"the circuit has no wire {strays[0]} to take an input. Check the number, or give it an identity gate."
            )
        return tuple(sorted(used - ended if has_flags else used))
    declared = {*brought.declared, *starts}
    read = {step.qubits[0] for step in steps if step.measures}
    measured = {wire for wire in used if brought.ends.get(wire, wire) in read}
    apart = [used - ended, used - measured, declared - ended]
    for wires in [*apart, used, ended, declared] if has_flags else [used, *apart[:2], ended, declared, apart[2]]:
        if len(wires) == code.n:
            return tuple(sorted(wires))
    if max(used, default=0) < code.n:
        return tuple(range(code.n))
    raise UnknownOutputsError(
        f"the code has {code.n} qubits, but the circuit uses {len(used)} wires, numbered up to {max(used)}. "
        "Name the wire on which each code qubit ends (--outputs), or check that this is the right code."
    )


def _open_qubits(code: Code, state: tuple[str, ...]) -> int:
    return state.count(OPEN) if state else code.k


def _moved(wires: Iterable[int], places: Mapping[int, int]) -> Wires:
    return tuple(places.get(wire, wire) for wire in wires)


def _is_wire(wire: object) -> bool:
    return isinstance(wire, Integral) and 0 <= int(wire) < MAX_DEVICE_QUBITS
