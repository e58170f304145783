"""What both flows share: refusals ahead of any search, then passes -> mapper -> passes -> verification."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

from qcompile._support.control import Control
from qcompile.codes.blocks import split_blocks
from qcompile.codes.code import Code
from qcompile.codes.distance import code_distance
from qcompile.codes.fixing import fix_logicals
from qcompile.errors import InputError, InputWarning, VerificationError, quoted
from qcompile.hardware.device import Device
from qcompile.hardware.pins import qubit_index
from qcompile.ir.encoder import Encoder
from qcompile.ir.fault_tolerance import highest_checkable_order, refuse_uncheckable
from qcompile.ir.metrics import summed_error
from qcompile.ir.objective import OBJECTIVES
from qcompile.mapping import check_mapper, map_to_device
from qcompile.mapping.bound import lower_bound
from qcompile.mapping.fit import refuse_pins, usable_regions
from qcompile.mapping.search.tuning import HASTY_FROM
from qcompile.options import AnyMapper, Options, name_of
from qcompile.passes import obey_couplers, pass_names, run_passes

_CSS_GATES = {"H", "CX", "X", "Y", "Z"}
_HOPELESS_FAULTS = 12  # Fewer than one shot in 100,000 is then free of faults.
_GOOD_GATE_ERROR = 1e-3  # For a device without a calibration.


def finish(
    encoder: Encoder, device: Device, mapper: AnyMapper, options: Options, control: Control, *, renumbers: bool = False
) -> Encoder:
    """Take any correct encoder through the passes and a mapper, and verify the result.

    With `options.fault_tolerant`, the encoder prepares a state, and the search for flags takes the mapper's place.
    With `renumbers`, the result is `in_code_order`.
    """
    # A search discards this circuit, so after a stop the grace is kept for the one that it finds.
    is_discarded = mapper == "resynthesize" and options.passes == "default" and not encoder.gauge_inputs
    if not (is_discarded and encoder.code.n >= HASTY_FROM and control.should_stop()):
        encoder = run_passes(encoder, options, control)
    encoder = map_to_device(encoder, device, mapper, options, control)
    encoder = run_passes(obey_couplers(encoder), options, control)
    encoder = in_code_order(encoder) if renumbers else encoder
    encoder.verify()
    if options.inputs not in (None, encoder.inputs) or options.outputs not in (None, encoder.outputs):
        raise VerificationError(f"the mapper '{name_of(mapper)}' or a pass did not keep to the pinned qubits.")
    if options.fault_tolerant and getattr(encoder.fault_tolerance, "order", 0) != options.fault_tolerant:
        raise VerificationError(f"the circuit that was found does not have order {options.fault_tolerant}.")
    if options.css_gates and (others := sorted({gate.name for gate in encoder.circuit} - _CSS_GATES)):
        raise InputError(
            f"--css-gates cannot be met: the circuit needs {', '.join(others)}. It takes a CSS code with CSS logicals "
            "and states, and the default method, mapper and passes."
        )
    if encoder.checks:
        _warn_if_no_shot_is_kept(encoder)
    bound = None
    with control.finishing():
        bound = lower_bound(encoder.open_code, device, options)
    history = replace(encoder.history, options=options.to_dict(), stopped_by=control.stopped_by, lower_bound=bound)
    return replace(encoder, history=history)


def _warn_if_no_shot_is_kept(encoder: Encoder) -> None:
    gates, device = encoder.circuit.two_qubit_gates, encoder.device
    faults = summed_error(encoder.circuit, device) if device.has_calibration else gates * _GOOD_GATE_ERROR
    if faults > _HOPELESS_FAULTS:
        warnings.warn(
            f"this circuit will keep no shot: its {gates:,} two-qubit gates alone put about {faults:.0f} faults into "
            "each. Allow the search more time, or choose a lower order, a smaller code or a better connected device.",
            InputWarning,
            stacklevel=4,
        )


def check_request(code: Code, device: Device, options: Options) -> None:
    """Everything that can be refused is refused before any search. `code` has its fixed logicals as stabilizers."""
    check_mapper(options.mapper)
    usable_regions(code, device, options)
    check_objective(device, options)
    pass_names(options.passes)
    if options.mapper in ("tket", "cirq"):
        refuse_pins(str(options.mapper), device, options)
    if options.fault_tolerant and options.chosen_mapper != "resynthesize":
        raise InputError(
            "fault-tolerant circuits come from a search of their own: the paper's methods have no flags, and "
            "routing loses the order. Leave out --method and --mapper."
        )
    if options.fault_tolerant and options.gauge == "any":
        raise InputError("a fault-tolerant preparation starts from |0> on every wire. Leave out --gauge any.")


def pinned_indices(device: Device, pins: Any) -> Any:
    """Pins as indices, from the vendor's names or objects too. What is no list is left for `Options` to refuse."""
    is_list = hasattr(pins, "__len__") and not isinstance(pins, str | bytes | Mapping)
    return [qubit_index(device, pin) for pin in pins] if is_list else pins


def check_objective(device: Device, options: Options) -> None:
    """Refuse to minimize an error that nobody has measured."""
    if OBJECTIVES[options.objective].needs_calibration and not device.has_calibration:
        raise InputError(
            f"the objective '{options.objective}' needs a calibration, and {device.name} has none. "
            "Choose a chip, add edge_errors to the device, or use the objective 'gates'."
        )


def resolve_order(request: object, code: Code, state: tuple[str, ...]) -> int:
    """The order of fault tolerance that `fault_tolerant=` asks for, 0 meaning plain, if this state can have it."""
    if isinstance(request, str) and request.isascii() and request.isdigit() and len(request) < 10:
        request = int(request)
    is_number = isinstance(request, Integral) and not isinstance(request, bool) and int(request) >= 0
    if not (is_number or request is None or request is False or (isinstance(request, str) and request == "max")):
        raise InputError(f"the order of fault tolerance must be a whole number or 'max', not {quoted(request)}.")
    if not request:
        return 0
    fixed = fix_logicals(code, state)
    refuse_uncheckable(fixed, 0)
    if not code.k and isinstance(request, Integral):  # No logical operator limits the order of a state such as a cat.
        refuse_uncheckable(fixed, int(request))
        return int(request)
    # Copies have the distance of one, which is much quicker to settle.
    blocks = set(split_blocks(code)) if code.blocks > 1 else set()
    distance, name = code_distance(blocks.pop() if len(blocks) == 1 else code), code.name or "the code"
    advised = min(distance.lower // 2 or distance.upper // 2, highest_checkable_order(fixed))
    if request == "max" and distance.lower // 2 != distance.upper // 2:
        raise InputError(
            f"the distance of {name} is only known to lie between {distance.lower} and {distance.upper}, so its "
            f"highest order is not known. Give the order as a number, such as {advised}."
        )
    most = distance.upper // 2
    order = int(request) if isinstance(request, Integral) else most
    if order > most:
        advice = f"Ask for order {advised}, or choose" if most else "Leave out --fault-tolerant, or choose"
        raise InputError(
            f"order {order} is above floor(d/2) = {most}: {name} has a logical operator of weight {distance.upper}. "
            f"{advice} a code of larger distance."
        )
    refuse_uncheckable(fixed, order)
    return order


def has_like_qubits(device: Device) -> bool:
    """Whether any qubit of the device serves as well as any other."""
    figures = (device.qubit_errors, device.readout_errors, device.t1, device.t2)
    return device.is_all_to_all and all(len(set(values)) <= 1 for values in figures)


def in_code_order(encoder: Encoder) -> Encoder:
    """Where all qubits are alike, code qubit i ends on wire i, and the other wires follow."""
    device, wires = encoder.device, [*encoder.outputs, *encoder.flags, *encoder.borrowed]
    if not has_like_qubits(device) or wires == [*range(len(wires))]:
        return encoder
    ordered = encoder.relabelled({wire: index for index, wire in enumerate(wires)}, device)
    ordered.verify()
    return ordered
