"""One task of the search: find a solution, or improve one, for a given amount of work."""

from __future__ import annotations

from dataclasses import dataclass, replace
from random import Random

from qcompile.mapping.search import tuning
from qcompile.mapping.search.engine import Attempt, Engine, lent_engine
from qcompile.mapping.search.kernels.workspace import UNLIMITED
from qcompile.mapping.search.problem import Problem, Solution, Start
from qcompile.mapping.search.variation import (
    fresh_start,
    head,
    plain_heuristic,
    varied_heuristic,
    without_patch,
    without_y,
)
from qcompile.mapping.shared.workers import StopFlag


@dataclass(frozen=True)
class Task:
    """Attempts until the work is spent, from `parent` or from fresh starts.

    Attributes:
        beam_width, samples: The size of an attempt by the beam, and row by row; zero for no fresh start of that kind.
        anneal_work: The most that one attempt may spend on its placement and gauge fixing.
        most_work: When a single attempt is given up.
        is_pilot: Whether to keep to safe settings.
        polishes: Whether to work on the gate count, at the parent's depth.
        rates_parent: Whether the parent is new to this problem, and must be reordered and rated.
        avoids_y: Whether every attempt keeps to H and CX.
    """

    seed: int
    work: int
    beam_width: int
    samples: int
    anneal_work: int
    most_work: int = UNLIMITED
    parent: Solution | None = None
    is_pilot: bool = False
    polishes: bool = False
    rates_parent: bool = False
    avoids_y: bool = False


@dataclass(frozen=True)
class Outcome:
    """The best solution of a task, if any; the work done; and how much of that went into finding moves."""

    best: Solution | None
    work: int
    search_work: int


def run_task(problem: Problem, task: Task, stop: StopFlag) -> Outcome:
    """A function of the problem and the task alone, unless it is stopped."""
    with lent_engine(problem.bits) as engine:
        engine.obey(stop)
        return _walk(engine, problem, task, stop)


def _walk(engine: Engine, problem: Problem, task: Task, stop: StopFlag) -> Outcome:
    """Walk from solution to solution, taking each that is about as good, so as to cross the plateaus."""
    rng, began, placing = Random(task.seed), engine.work_done, engine.placement_work
    best = current = task.parent
    if task.parent and task.rates_parent:
        best = engine.rate(problem, task.parent, task.seed)
        best = best if _is_allowed(problem, best) else None
    while not stop[0] and engine.work_done - began < task.work and not (best and problem.is_solved_by(best)):
        if task.parent is None or current is None:
            start, attempt = _afresh(problem, task, rng)
        else:
            start, attempt = _varied(problem, task, current.start, rng)
        if task.avoids_y or problem.avoids_y:
            start = without_y(replace(start, heuristic=replace(start.heuristic, avoids_y=True)))
        attempt = _limited(problem, task, _sized(problem, task, start, attempt, rng), current)
        found = engine.run(problem, start, attempt, rng.getrandbits(48))
        if found is None or not _is_allowed(problem, found):
            continue
        if best is None or problem.rank(found) <= problem.rank(best):
            best = found
        if current is None or _is_step(problem, task, current, found):
            current = found
    work = engine.work_done - began
    return Outcome(best, work, work - (engine.placement_work - placing))


def _is_allowed(problem: Problem, solution: Solution) -> bool:
    is_too_noisy = problem.pricing is not None and solution.faults > problem.pricing.most_faults
    return not is_too_noisy and not (problem.avoids_y and solution.has_y)


def _is_step(problem: Problem, task: Task, current: Solution, found: Solution) -> bool:
    """Whether to go on from a solution that kept within the limits of its attempt."""
    if problem.pricing:
        is_shorter = problem.objective.minimizes_gates and found.gates < current.gates
        return is_shorter or problem.pricing.of(found) <= tuning.UPHILL * problem.pricing.of(current)
    if problem.objective.minimizes_depth and not task.polishes:
        # A thinner last layer is the nearest thing to one layer fewer.
        return (found.depth, found.last_layer) <= (current.depth, current.last_layer)
    return True


def _afresh(problem: Problem, task: Task, rng: Random) -> tuple[Start, Attempt]:
    row_by_row = not task.beam_width or (task.samples > 0 and rng.random() < tuning.ROW_BY_ROW_SHARE)
    heuristic = plain_heuristic(problem, row_by_row=row_by_row)
    if task.is_pilot:
        heat = tuning.PILOT_HEAT if problem.has_layout else tuning.MELTING_HEAT
        return fresh_start(problem, heuristic, rng), Attempt(tuning.PILOT_STEPS * problem.n, heat)
    start = fresh_start(problem, varied_heuristic(problem, heuristic, 1, rng), rng)
    if problem.has_layout and rng.random() < 0.5:
        return start, Attempt(tuning.LAYOUT_STEPS * problem.n, heat=rng.random())
    return start, Attempt(tuning.MELTING_STEPS * problem.n, heat=tuning.MELTING_HEAT)


def _varied(problem: Problem, task: Task, start: Start, rng: Random) -> tuple[Start, Attempt]:
    """A part of a solution to complete anew."""
    heuristic = varied_heuristic(problem, start.heuristic, tuning.MUTATION, rng)
    start = replace(start, heuristic=replace(heuristic, layered=rng.random() < 0.5) if task.polishes else heuristic)
    reheat, draw = Attempt(tuning.REHEAT_STEPS * problem.n, heat=rng.uniform(*tuning.REHEAT)), rng.random()
    if draw < tuning.RESTART_SHARE * (2 if problem.gauge else 1):
        return replace(start, moves=()), reheat
    # Row by row, every move depends on the ones before it, so only the end can be redone.
    if draw < tuning.TAIL_SHARE or heuristic.row_by_row:
        return head(start, rng), Attempt()
    rest = without_patch(start, rng)
    return rest, reheat if draw < tuning.REHEATED_PATCH_SHARE else Attempt()


def _sized(problem: Problem, task: Task, start: Start, attempt: Attempt, rng: Random) -> Attempt:
    regauges = bool(problem.gauge) and not start.moves and rng.random() < tuning.REGAUGED_SHARE
    anneals = (problem.may_exchange or regauges) and problem.n <= tuning.MOST_ANNEALED
    factor = 1 if task.is_pilot else rng.choice(tuning.WIDTH_FACTORS)
    return replace(
        attempt,
        anneal_steps=attempt.anneal_steps * anneals,
        anneal_work=task.anneal_work,
        regauging=regauges * (tuning.REGAUGING if problem.may_exchange else 16),
        width=max(task.samples if start.heuristic.row_by_row else int(task.beam_width * factor), tuning.NARROWEST),
        samples=max(task.samples * start.heuristic.row_by_row, tuning.NARROWEST),
        work_limit=task.most_work,
    )


def _limited(problem: Problem, task: Task, attempt: Attempt, to_match: Solution | None) -> Attempt:
    objective, pricing = problem.objective, problem.pricing
    if pricing and pricing.most_gates is not None:
        attempt = replace(attempt, gate_limit=pricing.most_gates)
    if to_match is None:
        return attempt
    if pricing:
        attempt = replace(attempt, price_limit=tuning.REORDERING_GAIN * pricing.of(to_match))
    if objective.minimizes_gates or task.polishes:
        attempt = replace(attempt, gate_limit=min(to_match.gates, attempt.gate_limit))
    return replace(attempt, depth_limit=to_match.depth) if objective.minimizes_depth else attempt
