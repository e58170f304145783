"""Code -> search for a cycle -> lowering -> the encoders of its ends -> verified Memory."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

from qcompile._support.control import Control, Progress
from qcompile.algebra.symplectic import hyperbolic_pairs, independent
from qcompile.codes.blocks import in_blocks
from qcompile.codes.code import Code
from qcompile.codes.css_basis import css_basis
from qcompile.codes.parameters import Distance
from qcompile.errors import InputError, InputWarning, VerificationError, quoted
from qcompile.experiments.memory import Memory
from qcompile.experiments.memory.bases import is_transversal
from qcompile.experiments.memory.checks import check_cycle
from qcompile.experiments.memory.cycle import Cycle, resized
from qcompile.experiments.memory.distance import cycle_distance
from qcompile.experiments.memory.lowering import lower_cycle, renumbered, with_resets
from qcompile.experiments.memory.settings import DEFAULT_ROUNDS, read_settings, whole_number
from qcompile.experiments.states import is_rotated
from qcompile.hardware.device import Device
from qcompile.io.codes.loading import load_code
from qcompile.io.devices.loading import load_device
from qcompile.ir.encoder import Encoder
from qcompile.ir.history import History
from qcompile.mapping.fit import usable_regions
from qcompile.noise.even import with_even_noise
from qcompile.options import Effort, Options
from qcompile.pipeline.from_code import encode
from qcompile.pipeline.stages import has_like_qubits, pinned_indices, resolve_order

_SHARE_OF_AN_END = 0.2
"""Of a time limit, for the encoder and again for the flagged preparation."""
_MOST_FOR_A_PLAIN_ENCODER = 30
"""Up to so many code qubits, a memory that needs no encoder still gets a quick one, so that any state can follow."""
_ROOM_FOR_FLAGS = 4
"""Further qubits for each code qubit, on a device that is as large as it needs to be."""


def compile_memory(
    code: object,
    device: object = "all-to-all",
    *,
    rounds: int = DEFAULT_ROUNDS,
    prepare: str | Sequence[str] = "0",
    measure: str | None = None,
    postselect: int = 0,
    distance: int | None = None,
    reset: bool = False,
    fault_tolerant: int | str | None = None,
    blocks: int = 1,
    effort: Effort = "normal",
    time_limit: float | None = None,
    seed: int = 0,
    outputs: Sequence[object] | None = None,
    avoid: object = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Memory:
    """Return a verified memory experiment: rounds of error correction for the code that the device can run.

    The search aims at the code's distance first, and then at the least error per round. It warns if it keeps less.

    Args:
        code, device: As for `compile_encoder`.
        rounds: Layers of measurement. A cycle has two.
        prepare: For each logical qubit, or for all, one of `0 1 + - i -i`, `T` or `bloch:THETA:PHI`.
        measure: How the experiment ends; by default, in the basis of its state.
        postselect: Discard the shots in which one of so many first rounds sees anything.
        distance: The distance to aim at. A search that falls short of it fails.
        reset: Reset each qubit after its measurement.
        fault_tolerant: Start from a flagged preparation of this order, or `max` for floor(d/2).
        outputs: The device qubit on which each code qubit stands between two cycles.
        blocks, avoid, effort, time_limit, seed, jobs, executor, progress: As for `compile_encoder`.

    Raises:
        InputError: The code, the device or an option is at fault, or `distance` was not reached.
    """
    from qcompile.mapping.memory import search_cycle

    chip = load_device(device).without(avoid)
    options = Options(effort=effort, time_limit=time_limit, seed=seed, outputs=pinned_indices(chip, outputs))
    new_control = partial(Control, jobs=jobs, executor=executor, progress=progress)
    given = in_blocks(load_code(code), blocks)
    if not given.k:
        raise InputError(
            f"{given.name or 'the code'} has no logical qubit, so a memory would have nothing to keep. "
            "Leave out a stabilizer, or prepare its one state with `qcompile compile`."
        )
    full = given if given.logicals_given else css_basis(given) or given.with_logicals(given.logical_x, given.logical_z)
    settings = read_settings(full, rounds, prepare, measure, postselect)
    if not isinstance(reset, bool):
        raise InputError(f"reset must be True or False, not {quoted(reset)}.")
    chip.require_mid_circuit(reset=reset)
    usable_regions(full, chip, options)
    if fault_tolerant not in (None, 0, "0") and any(map(is_rotated, settings.prepare)):
        raise InputError(
            "only the states 0 1 + - i -i have a fault-tolerant preparation: any other enters on one bare qubit. "
            "Leave out --fault-tolerant; --postselect 2 discards most of the shots in which the encoder failed."
        )
    order, own = resolve_order(fault_tolerant, full, settings.prepare), full.distance()
    if distance is not None:
        _check_aim(distance := whole_number("distance", distance, least=1), full, own)

    needs_encoder = not (is_transversal(full) and settings.basis(full)) or settings.ending(full) == "undo"
    for_ends = time_limit and time_limit * _SHARE_OF_AN_END * (needs_encoder + bool(order))
    control = new_control(time_limit=time_limit and time_limit - (for_ends or 0))

    found = search_cycle(full, chip, options, control, distance=distance)
    if options.outputs not in (None, found.outputs):
        raise VerificationError("the search did not keep to the pinned qubits.")
    cycle = lower_cycle(found.circuit, full, found.outputs, chip)
    check_cycle(cycle, chip)
    cycle = renumbered(cycle) if options.outputs is None and has_like_qubits(chip) else cycle
    cycle = with_resets(cycle) if reset else cycle
    _hold_to_aim(cycle, chip, own, distance, control)

    def end_circuit(code: Code, order: int, **choices: Any) -> Encoder:
        """An encoder onto the cycle's qubits, in its own share of the time."""
        own = new_control(time_limit=time_limit and time_limit * _SHARE_OF_AN_END)
        if control.stopped_by == "interrupt":
            own.interrupt()
        noisy = with_even_noise(chip, max(cycle.wires) + 1 + _ROOM_FOR_FLAGS * full.n)
        room = noisy if order else _only(cycle, noisy)
        encoder = encode(code, room, replace(options, outputs=cycle.outputs, **choices), own, order)
        control.stopped_by = own.stopped_by or control.stopped_by
        return replace(encoder, code=full, device=chip)

    encoder = None
    if needs_encoder:
        encoder = end_circuit(_gauge_fixed(cycle), 0, objective="logical")
    elif full.n <= _MOST_FOR_A_PLAIN_ENCODER:
        encoder = end_circuit(_gauge_fixed(cycle), 0, method="standard-form")
    preparation = end_circuit(full, order, objective="error", state=settings.prepare) if order else None
    recorded = {"distance": distance, "reset": reset, "fault_tolerant": order, "search_encoder": needs_encoder}
    recorded |= {key: options.to_dict()[key] for key in ("effort", "time_limit", "seed", "outputs")}
    memory = Memory(cycle, chip, settings, encoder, preparation, History(recorded, stopped_by=control.stopped_by))
    memory.verify()
    return memory


def _check_aim(aim: int, code: Code, own: Distance) -> None:
    if aim > own.upper:
        raise InputError(
            f"no cycle can have distance {aim}: {code.name or 'the code'} has a logical operator of weight "
            f"{own.upper}. Ask for {own.upper} at most, or choose a larger code."
        )


def _hold_to_aim(cycle: Cycle, device: Device, own: Distance, aim: int | None, control: Control) -> None:
    kept = cycle_distance(cycle)
    more = "a longer --time-limit" if control.stopped_by else "--effort high, another --seed"
    advice = f"Try {more} or a chip with more couplers or qubits"
    if aim is not None and kept.lower < aim:
        verb = "is not proven" if kept.upper >= aim else "was not reached"
        raise InputError(
            f"distance {aim} {verb} on {device.name}: that of the best cycle found is {kept}. "
            f"{advice}, or ask for --distance {kept.lower}."
        )
    if aim is None and kept.upper < own.lower:
        message = f"the cycle keeps distance {kept}, below the code's {own}. {advice}."
        warnings.warn(message, InputWarning, stacklevel=3)


def _only(cycle: Cycle, device: Device) -> Device:
    """The chip without its other qubits, if the cycle's own hang together. No round would check any other."""
    if device.is_all_to_all:
        return device
    own = device.without(sorted(device.neighbours.keys() - cycle.wires))
    return own if any(set(cycle.outputs).issubset(part) for part in own.components) else device


def _gauge_fixed(cycle: Cycle) -> Code:
    """The code in the gauge that the first rounds measure, so that they can check its encoder."""
    code = cycle.code
    first = (resized(operator, code.n) for operator in (*cycle.rounds[0].operators, *cycle.watched))
    if not (measured := independent(first, modulo=code.stabilizer_basis)):
        return code
    fixing = [pair[0] for pair in hyperbolic_pairs([*measured, *code.gauge_x, *code.gauge_z])[0]]
    return Code([*code.stabilizers, *fixing], logical_x=code.logical_x, logical_z=code.logical_z, name=code.name)
