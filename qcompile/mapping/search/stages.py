"""The search as stages, of which each continues the simpler ones and keeps their best circuits as rivals.

So more effort, a searched gauge fixing or an objective about noise can never lose to what it continues.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import cycle, islice
from random import Random
from typing import NamedTuple

from qcompile._support.control import Control, Progress, checkpoint
from qcompile.errors import DoesNotFitError
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.ir.encoder import Encoder
from qcompile.ir.objective import OBJECTIVES, Objective
from qcompile.mapping.bound import lower_bound
from qcompile.mapping.search import tuning
from qcompile.mapping.search.budget import BUDGETS, TIE_ROUNDS, Work, divided, rounds_for, work_for
from qcompile.mapping.search.engine import load_search
from qcompile.mapping.search.finalists import Finalist, Placer, is_readable, needs_no_pins, winner
from qcompile.mapping.search.formulation import formulate, regions_against_noise, with_fixing
from qcompile.mapping.search.pricing import priced
from qcompile.mapping.search.problem import Problem, Solution
from qcompile.mapping.search.rounds import Rounds, UnitWork
from qcompile.mapping.search.routing import routed
from qcompile.mapping.search.task import Outcome
from qcompile.mapping.shared.efforts import FINALISTS, REGIONS, efforts_up_to
from qcompile.options import Effort, GaugeFix, ObjectiveName, Options


class Stage(NamedTuple):
    """The options in which stages differ."""

    effort: Effort
    objective: ObjectiveName
    gauge_fix: GaugeFix

    def continued(self, searches_gauge: bool) -> list[Stage]:
        objective = OBJECTIVES[self.objective]
        stages = [self._replace(effort=effort) for effort in efforts_up_to(self.effort)[-2:-1]]
        if objective.minimizes_noise:
            simpler = OBJECTIVES["error"] if objective.fault_allowance else objective.without_calibration
            stages.append(self._replace(objective=simpler.name))
        elif searches_gauge and self.gauge_fix == "auto":
            stages += [self._replace(gauge_fix="x"), self._replace(gauge_fix="z")]
        return stages

    def in_order(self, searches_gauge: bool) -> Iterator[Stage]:
        """This stage last, and before each all that it continues. Some come more than once."""
        for stage in self.continued(searches_gauge):
            yield from stage.in_order(searches_gauge)
        yield self


@dataclass(frozen=True)
class _Findings:
    """What a stage hands on.

    Attributes:
        plain: The solutions with the lowest counts.
        placed: The best few, in their best places on the chip.
        bits: The width of the masks in which those hold their rows.
        is_optimal: Whether the lower bound on gates is met.
    """

    best: Finalist
    plain: list[Solution]
    placed: list[Solution]
    unit: UnitWork
    bits: int
    is_optimal: bool


class StagedSearch:
    """Runs the stages that the options ask for. `best` is the best encoder so far, also after an interruption."""

    def __init__(
        self, given: Encoder, rival: Encoder | None, device: Device, options: Options, control: Control
    ) -> None:
        """`rival` is an encoder on the device that must be beaten. Without one, the given encoder is routed."""
        self._rival = Finalist(rival, options, control) if rival else None
        self._given, self._device, self._options, self._control = given, device, options, control
        self._has_fixings = bool(given.open_code.r) and options.gauge == "zero"
        last = Stage(options.effort, options.objective, options.gauge_fix)
        self._stages = list(dict.fromkeys(last.in_order(self._has_fixings)))
        self._findings: dict[Stage, _Findings] = {}
        self._placer, self._problem_for = Placer(given, device, control), cache(self._formulate)
        self._work_done, self._fewest_gates = 0, math.inf
        self._first_overtime = tuning.FIRST_OVERTIME if given.code.n >= tuning.SLOW_PILOTS_FROM else math.inf
        self.best: Finalist | None = None

    def run(self, *, needs_a_circuit: bool) -> None:
        """Unless the rival will do, the search may overrun a time limit for its first circuit."""
        self.best = None if needs_a_circuit else self._rival
        for stage in self._stages:
            if self.best and stage.effort != "fast":
                self._control.reserve(tuning.FINISHING_PER_GATE * self.best.encoder.circuit.two_qubit_gates)
            # The fast stages may overrun a time limit a little, since their first circuits are much improved on.
            with self._control.overtime(tuning.OVERTIME if stage.effort == "fast" else 0):
                if (self.best and self._control.should_stop()) or not (findings := self._run_stage(stage)):
                    return
            self._findings[stage] = findings
            self._keep(findings.best)
        if not self._control.stopped_by:
            self.best = self._findings[self._stages[-1]].best

    def _keep(self, finalist: Finalist) -> None:
        self.best = self._winner([finalist, self.best or finalist], OBJECTIVES[self._options.objective])

    def _winner(self, rivals: list[Finalist], objective: Objective) -> Finalist:
        return winner(rivals, objective, in_a_hurry=self._control.stopped_by is not None)

    def _run_stage(self, stage: Stage) -> _Findings | None:
        """None if the code is too large for the search, or it was stopped before it could add anything."""
        earlier = [self._findings[other] for other in stage.continued(self._has_fixings)]
        objective, work = OBJECTIVES[stage.objective], self._work_for(stage)
        if not work.noise and (optimal := [found for found in earlier if found.is_optimal]):
            return replace(optimal[0], best=self._winner([found.best for found in earlier], objective))
        with self._control.overtime(0 if self.best else self._first_overtime):
            problem = self._problem_for(stage.effort)
        if problem is None or (self.best and self._control.should_stop()):
            return None
        problem = with_fixing(problem, stage.gauge_fix)
        if objective.minimizes_noise:
            return self._lower_noise(stage, problem, earlier)
        found = self._lower_counts(stage, problem, earlier)
        if not found or not work.noise or self._control.should_stop():
            return found
        self._keep(found.best)
        return self._lower_noise(stage, problem, [found])

    def _lower_counts(self, stage: Stage, problem: Problem, earlier: list[_Findings]) -> _Findings | None:
        rounds = self._rounds(stage, problem, self._work_for(stage).counts)
        known = [solution for found in earlier if found.bits == problem.bits for solution in found.plain]
        if earlier:
            rounds.unit = earlier[0].unit
        else:
            with self._control.overtime(0 if self.best else self._first_overtime):
                rounds.run_pilots()
        finalists = self._placed(stage, problem, self._shortest(stage, rounds, known))
        if not finalists and not earlier:
            return None
        best = self._winner([*(found.best for found in earlier), *finalists], problem.objective)
        if rival := self._rival_of(best, problem.objective):
            best = self._winner([best, rival], problem.objective)
        placed = [finalist.solution for finalist in finalists if finalist.solution]
        return _Findings(best, rounds.ranked, placed, rounds.unit, problem.bits, rounds.is_optimal)

    def _shortest(self, stage: Stage, rounds: Rounds, known: list[Solution]) -> list[Solution]:
        """Run the rounds and rewrite their best solutions. These make no parents: no attempt could match them."""
        budget, problem, steps = BUDGETS[stage.effort], rounds.problem, 0
        first = min([*known, *rounds.ranked], key=problem.rank, default=None)
        plan = rounds_for(stage.effort, problem.objective, first.gates / problem.n if first else 0)
        if first and first.gates >= tuning.REWRITTEN_FROM and problem.objective.minimizes_gates:
            from qcompile.mapping.search.rewriting import rewrite_all, steps_for

            steps = steps_for(first, self._work_for(stage).counts, budget.scale, budget.rewritten)
        rounds.work_left -= steps * budget.rewritten * tuning.REWRITING_WORK
        # Fresh starts get some rounds of their own, or the solutions that are polished already would crowd them out.
        rounds.run(plan, most=len(plan) // 2)
        rounds.admit(known)
        rounds.run(plan[len(plan) // 2 :])
        best = rounds.ranked[: budget.rewritten]
        if steps and not rounds.is_optimal and not self._control.should_stop():
            parents = list(islice(cycle(best), budget.rewritten))
            best = rewrite_all(problem, parents, steps, Random(self._options.seed), self._control) + best
        is_interim = self._has_fixings and stage.gauge_fix != "auto"
        count = 1 if is_interim else FINALISTS[stage.effort]
        return sorted(dict.fromkeys(best + rounds.ranked), key=problem.rank)[:count]

    def _lower_noise(self, stage: Stage, problem: Problem, earlier: list[_Findings]) -> _Findings:
        """The last of the earlier findings holds the circuit to beat, from which any allowance of faults counts."""
        objective, to_beat = OBJECTIVES[stage.objective], earlier[-1]
        problem = priced(problem, objective, to_beat.best.finished)
        rng, outputs = Random(self._options.seed), to_beat.best.encoder.outputs
        regions = regions_against_noise(self._placer.chip, problem, outputs, REGIONS[stage.effort], rng)
        problem = replace(problem, regions=regions)
        rounds = self._rounds(stage, problem, self._work_for(stage).noise)
        rounds.unit = to_beat.unit
        rounds.rate(solution for found in earlier if found.bits == problem.bits for solution in found.placed)
        density = to_beat.plain[0].gates / problem.n if to_beat.plain else 0
        plan = rounds_for(stage.effort, objective, density) if objective.minimizes_noise else TIE_ROUNDS
        rounds.run(plan, most=1)
        if objective.minimizes_noise and not rounds.is_over():
            # Many shapes are tried all over the chip, each in haste.
            count = FINALISTS[stage.effort] * (1 if objective.undetected_price else tuning.SHAPES_PER_FINALIST)
            moved = self._placed(stage._replace(effort="fast"), problem, rounds.ranked[:count])
            rounds.rate(finalist.solution for finalist in moved if finalist.solution)
        rounds.run(plan[1:])
        # The last solutions are close kin, so fewer of them are worth moving.
        count = (FINALISTS[stage.effort] + objective.minimizes_noise) // 2
        finalists = self._placed(stage, problem, rounds.ranked[:count])
        best = self._winner([*(found.best for found in earlier), *finalists], objective)
        placed = [finalist.solution for finalist in finalists if finalist.solution]
        return replace(to_beat, best=best, placed=placed or to_beat.placed)

    def _rounds(self, stage: Stage, problem: Problem, work: int) -> Rounds:
        rng = Random(f"{self._options.seed} {' '.join(stage)} {problem.pricing is None}")
        return Rounds(problem, work, rng, self._control, self._report)

    def _placed(self, stage: Stage, problem: Problem, solutions: list[Solution]) -> list[Finalist]:
        """Only the first of them if time is up, and none that is too long to win."""
        options = replace(self._options, **stage._asdict())
        if problem.objective.minimizes_gates:
            solutions = [solution for solution in solutions if solution.gates <= solutions[0].gates]
        chosen = solutions[:1] if self._control.should_stop() else solutions
        return [self._placer.place(problem, solution, options) for solution in chosen]

    def _formulate(self, effort: Effort) -> Problem | None:
        code, device, options = self._given.open_code, self._device, replace(self._options, effort=effort)
        unpinned = ALL_TO_ALL, replace(options, inputs=None, outputs=None)
        problem = formulate(code, *(unpinned if needs_no_pins(device, options) else (device, options)), self._control)
        if problem and self._control.executor is None:
            load_search(problem.bits, self._control)
        if problem and OBJECTIVES[options.objective].without_calibration.minimizes_gates:
            return replace(problem, fewest_gates=lower_bound(code, device, options))
        return problem

    def _rival_of(self, found: Finalist, objective: Objective) -> Finalist | None:
        """Routing adds to the counts, so the circuit that was given can win only if it is ahead as it stands."""
        if self._rival:
            return self._rival
        given, ours = (objective.key(replace(one, device=ALL_TO_ALL)) for one in (self._given, found.encoder))
        rival = self._routed if given < ours else None
        return rival if rival and (not self._options.css_gates or is_readable(rival.finished)) else None

    @cached_property
    def _routed(self) -> Finalist | None:
        objective = OBJECTIVES[self._options.objective].without_calibration
        options = replace(self._options, effort="fast", objective=objective.name)
        with suppress(DoesNotFitError), self._control.optional():
            checkpoint()
            return Finalist(routed(self._given, self._device, options, self._control), options, self._control)
        return None

    def _work_for(self, stage: Stage) -> Work:
        work = work_for(self._given.open_code.n, not self._device.is_all_to_all, stage.effort)
        fixing = stage.gauge_fix if self._has_fixings else None
        is_noisy = self._device.has_calibration and self._given.open_code.n <= tuning.MOST_QUBITS_FOR_TIES
        return divided(work, stage.effort, OBJECTIVES[stage.objective], fixing, breaks_ties=is_noisy)

    @cached_property
    def _work_planned(self) -> int:
        return sum(sum(self._work_for(stage)) for stage in self._stages)

    def _report(self, outcome: Outcome) -> None:
        self._work_done += outcome.work
        self._fewest_gates = min(self._fewest_gates, outcome.best.gates if outcome.best else math.inf)
        gates = int(self._fewest_gates) if self._fewest_gates < math.inf else None
        self._control.report(Progress("searching", min(self._work_done / self._work_planned, 1.0), gates))
