"""A better circuit for a verified one: never longer than the user's own, and on the user's wires where that is free."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from qcompile._support.control import Control
from qcompile.errors import QcompileError, VerificationError
from qcompile.hardware.device import Device
from qcompile.io.circuits.source import UserCircuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.objective import OBJECTIVES
from qcompile.ir.pullback import Pullback
from qcompile.mapping.swap import is_placed
from qcompile.options import Options
from qcompile.passes import obey_couplers, run_passes
from qcompile.pipeline.stages import finish, in_code_order
from qcompile.pipeline.user_circuit.claim import Request
from qcompile.synthesis import synthesize


def shorten(brought: Encoder, placed: Encoder | None, device: Device, options: Options, control: Control) -> Encoder:
    """`brought` is the user's circuit on all-to-all, and `placed` the same on the device, if it has those qubits."""
    if options.fault_tolerant:
        result = _with_order(brought, placed, device, options, control)
    else:
        brought, placed = _without_checks(brought, options), placed and _without_checks(placed, options)
        result = _no_longer(brought, placed, device, options, control)
    if options.inputs or options.outputs:
        return result
    result = in_code_order(result)
    if not (result.inputs and device.is_all_to_all) or result.outputs != tuple(range(result.code.n)):
        return result
    stayed = _with_inputs_in_place(in_code_order(brought), brought.inputs, result, options, control)
    return replace(stayed, history=replace(stayed.history, options=result.history.options))


def lost_checks(encoder: Encoder, source: UserCircuit, request: Request) -> Iterator[str]:
    """A notice of the wires that may be flags, for a result without an order."""
    header, data = source.header, (*encoder.inputs, *encoder.gauge_inputs)
    # Wires that a header calls borrowed carry no check, unless a measurement has been added.
    known = {source.ends.get(wire, wire) for wire in header.roles.get("borrowed", ())} if header else set()
    lost = {"now dropped": {*encoder.flags, *encoder.borrowed} - (known - source.measured)}
    if request.code is None and request.outputs is None and not (header and header.code):
        back, measured = Pullback(encoder), source.measured if source.measured < set(encoder.outputs) else frozenset()
        coupled = {wire for gate in encoder.circuit if len(gate.qubits) == 2 for wire in gate.qubits}
        origins, unknown = {wire: back.of_z(wire) for wire in coupled.intersection(encoder.outputs)}, back.mask(data)
        zero = {wire for wire, origin in origins.items() if not (origin.x or origin.z & unknown or origin.negative)}
        lost["now taken for part of the code"] = zero | (measured & coupled)
    for fate, candidates in lost.items():
        if wires := sorted(candidates.difference(data)):
            noun, it = ("Wire", "it") if len(wires) == 1 else ("Wires", "them")
            ends = "measured" if source.measured.issuperset(wires) else "returned to |0>"
            yield (
                f"{noun} {', '.join(map(str, wires))}: used and {ends}, and {fate}, so any check on {it} is lost. "
                "To keep flags, measure them and give --fault-tolerant."
            )


def _without_checks(encoder: Encoder, options: Options) -> Encoder:
    """The plain encoder: the same gates if every flag ends in |0>, and else a new preparation of the state."""
    if encoder.fault_tolerance is None:
        return encoder
    with suppress(VerificationError):
        (plain := replace(encoder, fault_tolerance=None)).verify()
        return plain
    return _prepared_anew(encoder, options)


def _no_longer(brought: Encoder, placed: Encoder | None, device: Device, options: Options, control: Control) -> Encoder:
    if placed is None or not is_placed(placed, device, options):
        return finish(brought, device, options.chosen_mapper, options, control)
    result = finish(placed, device, options.chosen_mapper, options, control)
    if result.circuit.two_qubit_gates <= placed.circuit.two_qubit_gates:
        return result
    return _kept(obey_couplers(placed), options, control)


def _with_order(
    brought: Encoder, placed: Encoder | None, device: Device, options: Options, control: Control
) -> Encoder:
    """Routing would lose the order, so the user's circuit competes with a new search, and only where it stands."""
    own = None
    if placed is not None and is_placed(placed, device, options):
        with suppress(VerificationError):
            placed.verify()
            own = _kept(run_passes(obey_couplers(placed), options, control), options, control)
    try:
        plain = replace(_prepared_anew(brought, options), history=brought.history)
        found = finish(plain, device, options.chosen_mapper, options, control)
    except QcompileError:
        if own is None:
            raise
        return _kept(own, options, control)
    if own is None:
        return found
    rivals = [own, found] if found.circuit.two_qubit_gates <= (placed or own).circuit.two_qubit_gates else [own]
    return _kept(OBJECTIVES[options.objective].best(rivals), options, control)


def _with_inputs_in_place(
    ordered: Encoder, wires: tuple[int, ...], moved: Encoder, options: Options, control: Control
) -> Encoder:
    """A circuit as good as `moved` whose inputs are on the user's wires, if one is found; else `moved`.

    Wires beyond the code's size are renumbered anyway, so inputs on those stay with their code qubits.
    """
    wires = wires if max(wires, default=0) < ordered.code.n else ordered.inputs
    if moved.inputs == wires or not all(map(moved.device.works, wires)):
        return moved
    objective, device = OBJECTIVES[options.objective], moved.device

    def is_as_good(rival: Encoder) -> bool:
        fewer_gates = rival.circuit.two_qubit_gates <= moved.circuit.two_qubit_gates
        return rival.inputs == wires and fewer_gates and objective.key(rival)[0] <= objective.key(moved)[0]

    own = run_passes(obey_couplers(replace(ordered, device=device)), options, control)
    if is_placed(own, device, options) and is_as_good(own):
        return _kept(own, options, control)
    if options.chosen_mapper not in ("resynthesize", "swap"):
        return moved
    pinned = finish(
        ordered, device, options.chosen_mapper, replace(options, inputs=wires, outputs=moved.outputs), control
    )
    return pinned if is_as_good(pinned) else moved


def _prepared_anew(encoder: Encoder, options: Options) -> Encoder:
    return replace(synthesize(encoder.open_code, options), code=encoder.code, state=encoder.state)


def _kept(encoder: Encoder, options: Options, control: Control) -> Encoder:
    encoder.verify()
    return replace(encoder, history=replace(encoder.history, options=options.to_dict(), stopped_by=control.stopped_by))
