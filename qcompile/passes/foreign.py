"""Running other people's passes and mappers. Nothing that they return is trusted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from qcompile.errors import InputError, QcompileError, VerificationError, quoted
from qcompile.hardware.device import Device
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.plugins import load_entry, registered


def load_stage(group: str, name: str, kind: str) -> Callable[..., Any]:
    """The function that an installed package has registered as a pass or a mapper."""
    function: Callable[..., Any] = load_entry(registered(group)[name], kind)
    if not callable(function):
        raise InputError(f"the {kind} {name} ({registered(group)[name].value}) is not a function.")
    return function


def run_foreign(
    stage: str,
    call: Callable[[], object],
    given: Encoder,
    device: Device,
    *,
    free_logicals: bool,
    repair: Callable[[Encoder], Encoder],
) -> Encoder:
    """Call a stage, and verify that its result does on `device` all that `given` did.

    Args:
        stage: What a message calls it.
        repair: Turns the gates that run against one-way couplers, ahead of the verification.
    """
    try:
        found = call()
    except QcompileError:
        raise
    except Exception as error:
        raise QcompileError(f"{stage} failed with {type(error).__name__}: {error}") from error
    if not isinstance(found, Encoder):
        raise InputError(f"{stage} must return an Encoder, such as encoder.with_gates(...), not {quoted(found)}.")
    try:
        found = repair(_with_known_gates(found))
        _check_promises(found, given, device, free_logicals)
        found.verify()
    except (ValueError, TypeError, LookupError, AttributeError, VerificationError) as error:
        raise VerificationError(f"{stage} returned a wrong circuit: {error}") from None
    return replace(found, history=given.history)


def _with_known_gates(found: Encoder) -> Encoder:
    """Any Clifford gate of Stim's will do, but the counts and the back ends know only some."""
    return replace(
        found,
        circuit=Circuit.parse(str(found.circuit)),
        inputs=tuple(map(int, found.inputs)),
        outputs=tuple(map(int, found.outputs)),
        gauge_inputs=tuple(map(int, found.gauge_inputs)),
    )


def _check_promises(found: Encoder, given: Encoder, device: Device, free_logicals: bool) -> None:
    """A right encoder of something else would pass its own verification."""

    def promises(encoder: Encoder) -> dict[str, object]:
        code, claim = encoder.code, encoder.fault_tolerance
        return {
            "code": (code.n, code.stabilizers, code.gauge, code.blocks),
            "logical operators": None if free_logicals else (code.logical_x, code.logical_z),
            "logical state": encoder.state,
            "number of gauge inputs": len(encoder.gauge_inputs),
            "order of fault tolerance": claim and claim.order,
        }

    before = promises(given)
    for name, value in promises(found).items():
        if value != before[name]:
            raise VerificationError(f"it changed the {name}.")
    if found.device != device:
        raise VerificationError(f"its device is {found.device.name}, not {device.name}. See Encoder.relabelled.")
