"""Moving a finished circuit to the place of the same shape where the chip's noise harms it least."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qcompile._support.control import Control
from qcompile.ir.encoder import Encoder
from qcompile.ir.objective import OBJECTIVES, Objective
from qcompile.mapping.placement.shapes import can_move, quietest_embedding
from qcompile.noise.model import noise_model
from qcompile.noise.weights import FaultWeights, Weights, fault_weights
from qcompile.options import Options
from qcompile.passes import obey_couplers, run_passes

# Where the best place has too many faults, their price is raised by these factors in turn.
_DEARER_FAULTS = (1, 8, 64)


def best_placed(rivals: Sequence[Encoder], options: Options, control: Control) -> Encoder:
    """The best of some encoders on one device, once each that can still win has been moved to its best place."""
    objective, placed = OBJECTIVES[options.objective], list(rivals)
    if not objective.minimizes_noise:
        least = min(getattr(rival.circuit, objective.metric) for rival in rivals)
        placed = [rival for rival in rivals if getattr(rival.circuit, objective.metric) == least]
    with control.catching_interrupt():
        placed = [move_to_best_place(rival, replace(options, objective="error"), control) for rival in placed]
        if objective.fault_allowance:
            most = objective.fault_allowance * min(rival.metrics.expected_faults or 0 for rival in placed)
            within = [rival for rival in placed if (rival.metrics.expected_faults or 0) <= most]
            placed += [move_to_best_place(rival, options, control, most) for rival in within]
    if not objective.minimizes_noise or options.passes != "default" or len(placed) == 1:
        return objective.best(placed)
    # The passes may shorten one rival more than another, so they are judged as they will end.
    finished = [run_passes(obey_couplers(rival), options, control) for rival in placed]
    return placed[finished.index(objective.best(finished))]


def move_to_best_place(
    encoder: Encoder, options: Options, control: Control, most_faults: float | None = None
) -> Encoder:
    """The same gates on the qubits of the encoder's device that give the objective the least noise.

    Pinned wires stay. Gates may then run against one-way couplers. Without a calibration nothing moves.

    Args:
        most_faults: For an objective that limits the expected faults, that limit. By default it is the objective's
            allowance times the faults in the cleanest place.
    """
    device, objective = encoder.device, OBJECTIVES[options.objective]
    if not can_move(len(encoder.qubits), device) or control.should_stop():
        return encoder
    weights, model = fault_weights(encoder), noise_model(device)
    if not objective.fault_allowance:
        return _moved(encoder, _best_place(encoder, weights, objective, options, control))

    cleanest = None
    if most_faults is None:
        cleanest = _best_place(encoder, weights, OBJECTIVES["error"], options, control)
        most_faults = objective.fault_allowance * weights.expected_faults.price(model, cleanest)
    for factor in _DEARER_FAULTS:
        prices = replace(objective, fault_price=factor * objective.fault_price)
        place = _best_place(encoder, weights, prices, options, control)
        if weights.expected_faults.price(model, place) <= most_faults:
            return _moved(encoder, place)
    return _moved(encoder, cleanest or _best_place(encoder, weights, OBJECTIVES["error"], options, control))


def _moved(encoder: Encoder, place: dict[int, int] | None) -> Encoder:
    return encoder if place is None else encoder.relabelled(place, encoder.device)


def _best_place(
    encoder: Encoder, weights: FaultWeights, objective: Objective, options: Options, control: Control
) -> dict[int, int] | None:
    """The new qubit of each wire; None if no place is better than the present one."""
    faults, undetected = weights
    wires = {wire: list(map(objective.noise, faults.wires[wire], undetected.wires[wire])) for wire in encoder.qubits}
    pairs = {pair: objective.noise(weight, undetected.pairs[pair]) for pair, weight in faults.pairs.items()}
    present, pinned = {wire: wire for wire in wires}, (*(options.outputs or ()), *(options.inputs or ()))
    model = noise_model(encoder.device)
    place = quietest_embedding(
        Weights(pairs, wires), model, present, pinned=pinned, rigid=True, effort=options.effort, control=control
    )
    return None if place == present else place
