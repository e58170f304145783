"""The search for a fault-tolerant preparation of a logical state, on the chip's own couplers."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import replace
from random import Random

from qcompile._support.control import Control
from qcompile.errors import DoesNotFitError, InputError, QcompileError
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.ir.encoder import Encoder
from qcompile.ir.fault_tolerance import FaultTolerance
from qcompile.ir.objective import OBJECTIVES
from qcompile.ir.verification import verify_encoder
from qcompile.mapping.bound import lower_bound
from qcompile.mapping.fault_tolerant.extraction import flagged_encoder
from qcompile.mapping.fault_tolerant.problem import Problem
from qcompile.mapping.fault_tolerant.target import Target
from qcompile.mapping.fault_tolerant.transversal import plan_transversal
from qcompile.mapping.fit import usable_regions
from qcompile.mapping.placement import best_placed
from qcompile.mapping.shared.efforts import FINALISTS, REGIONS
from qcompile.mapping.shared.regions import central_regions
from qcompile.options import Options
from qcompile.passes import obey_couplers

_RAW_FROM = 3000  # Gates. The annealer takes no more, so such a circuit is as it was constructed and routed.
_HASTY_TRIALS, _HASTY_SECONDS = 800_000, 1.5
_SECONDS_PER_GATE = 5e-5  # What even an easy check takes.


def prepare_with_flags(encoder: Encoder, device: Device, options: Options, control: Control) -> Encoder:
    """A preparation of the same state on the device, of the order `options.fault_tolerant`.

    Raises:
        DoesNotFitError: The device has no room for the flags.
        InputError: The search was stopped before any circuit had the order.
    """
    with control.clock_stopped():  # Numba takes a while to load.
        from qcompile.mapping.fault_tolerant.least_noise import least_noisy
        from qcompile.mapping.fault_tolerant.strategy import solve

    problem = _formulate(encoder, device, options)
    drafts = solve(problem, options, control)
    drafts = [draft for draft in drafts if not (control.stopped_by and draft.is_slow_to_check)]
    if not drafts:
        raise _failure(problem, control)
    finalists = drafts[: 1 if control.stopped_by else FINALISTS[options.effort]]
    is_raw = bool(control.stopped_by) and len(drafts[0].gates) > _RAW_FROM
    if is_raw:
        best = obey_couplers(flagged_encoder(encoder, problem, drafts[0]))
    elif problem.objective.minimizes_noise:
        best = least_noisy(encoder, problem, finalists, options, control)
    else:
        best = best_placed([flagged_encoder(encoder, problem, draft) for draft in finalists], options, control)
    # The search may have been for a lower order that implies this one.
    order = int(options.fault_tolerant)
    best = replace(best, fault_tolerance=FaultTolerance(order, best.checks))
    if is_raw and not _passes_in_haste(best, control):
        raise _failure(problem, control)
    return best


def _passes_in_haste(encoder: Encoder, control: Control) -> bool:
    """A circuit that the search had no time to shorten is worth no passes, and no long check of its order."""
    control.end_grace()
    end = time.thread_time() + _HASTY_SECONDS + _SECONDS_PER_GATE * len(encoder.circuit)
    with suppress(InputError), control.optional(lambda: time.thread_time() > end):
        verify_encoder(encoder, most_trials=_HASTY_TRIALS)
        return True
    return False


def _formulate(encoder: Encoder, device: Device, options: Options) -> Problem:
    target = Target.of(encoder.open_code, options.fault_tolerant, options.gauge_fix)
    sites, centres = None if device.num_qubits is None else device.components[0], list[int]()
    if not device.is_all_to_all:
        sites, count = usable_regions(target.code, device, options)[0], REGIONS["normal"]
        regions = central_regions(device.neighbours, sites, 2 * target.n, 1, count, Random(options.seed))
        centres = [region.qubits[0] for region in regions]
    bound = lower_bound(target.code, ALL_TO_ALL, replace(options, outputs=None))
    pins = tuple(options.outputs or ())
    transversal = plan_transversal(encoder.code, encoder.state, options.fault_tolerant, options.gauge_fix)
    return Problem(target, device, OBJECTIVES[options.objective], sites, pins, tuple(centres), bound, transversal)


def _failure(problem: Problem, control: Control) -> QcompileError:
    target, device = problem.target, problem.device
    if control.stopped_by == "interrupt":
        return InputError(
            f"the search was cut short by Ctrl-C before any circuit was shown to have order {target.order}."
        )
    if control.stopped_by:
        return InputError(
            f"the time limit ended the search before any circuit had order {target.order}: it was cut short with "
            "none, or with one too long to check. "
            "Allow more time, or ask for a lower order."
        )
    room = len(problem.sites or ())
    return DoesNotFitError(
        f"{device.name} has no room for a preparation of order {target.order}: the search found none on its {room} "
        f"connected qubits, which leave {room - target.n} for flags and for letting qubits pass one another. "
        f"Choose a larger or better connected device{', or a lower order' * (target.order > 1)}."
    )
