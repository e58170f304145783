"""One task of the search: find a solution, or improve one, for a given amount of work."""

from __future__ import annotations

from dataclasses import dataclass, replace
from random import Random

from qcompile.mapping.resynthesis.engine import Attempt, Engine, X
from qcompile.mapping.resynthesis.kernels.layout import MAX_BEAM, UNLIMITED
from qcompile.mapping.resynthesis.problem import Problem, Solution, Start
from qcompile.mapping.resynthesis.variation import fresh_start, head, regauged, varied_style, without_patch

X.update(G=(4,5,5,6,6,7),P=(.2,.3,.45,.6,.8),LW=(.25,.5,.75,1),BO=(-.4,-.2,0,0),GAP=(.2,.5,1,2),ms=.25,hc=.7,ps=4,pc=.5,pf=.5,A=200,T=2,mA=30,mT=.8,
  ops=(2,2,4,2), att=8, fatt=3, spread=0, ex=4, dl=1)
STATS={}

_MOST_ANNEALED = 256


@dataclass(frozen=True)
class Task:
    """Attempts until the work is spent, from `parent` or from fresh starts.

    Attributes:
        beam_width, samples: The size of an attempt by the beam, and by peeling; zero to make none of that kind.
        polish: Whether to work on the ties of the objective only.
    """

    seed: int
    work: int
    beam_width: int
    samples: int
    parent: Solution | None = None
    anneal_steps: int = 0
    most_work: int = UNLIMITED
    polish: bool = False


@dataclass(frozen=True)
class Outcome:
    """The best solution of a task, if any; the work done; and how much of it was not placement."""

    best: Solution | None
    work: int
    search_work: int


def rank(problem: Problem, solution: Solution) -> tuple[int, int]:
    return (solution.depth, solution.price) if problem.objective == "depth" else (solution.price, solution.depth)


def run_task(engine: Engine, problem: Problem, task: Task) -> Outcome:
    """Walk from solution to solution, taking each that is no worse, so as to cross the plateaus."""
    rng, began, placing = Random(task.seed), engine.work_done, engine.placement_work
    best = current = task.parent
    while not engine.stopped and engine.work_done - began < task.work:
        if current is None or task.parent is None:
            peels = not task.beam_width or (task.samples > 0 and rng.random() < 0.3)
            start, attempt = fresh_start(problem, rng, peels=peels), Attempt(task.anneal_steps, X["T"])
            if problem.layout and rng.random() < 0.5:
                attempt = Attempt(task.anneal_steps // 8, X["mT"])
        else:
            start, attempt = _vary(problem, current.start, rng, task)
        found = engine.run(problem, start, _sized(problem, attempt, start, task, current), rng.getrandbits(48))
        if found is not None:
            if current is None or problem.objective != "depth" or task.polish or (found.depth,found.last*X["dl"]) <= (current.depth,current.last*X["dl"]):
                current = found
            best = found if best is None or rank(problem, found) <= rank(problem, best) else best
    work = engine.work_done - began
    return Outcome(best, work, work - (engine.placement_work - placing))


def _vary(problem: Problem, start: Start, rng: Random, task: Task) -> tuple[Start, Attempt]:
    start = replace(start, style=varied_style(start.style, rng))
    if task.polish:
        start = replace(start, style=replace(start.style, layered=rng.random() < 0.5))
    reheat = Attempt(X["mA"] * problem.n, X["mT"] * rng.uniform(0.5, 1.5))
    kind = rng.choices(["restart", "head", "patch", "patch and place"], (1, 6, 0, 0) if start.style.peels else X["ops"])[0]
    if kind == "restart":
        if problem.gauge and rng.random() < 0.5:
            start = regauged(problem, start, rng)
        return replace(start, moves=()), reheat
    if kind == "head":
        return head(start, rng), Attempt()
    return without_patch(start, problem.regions[start.region], rng), Attempt() if kind == "patch" else reheat


def _sized(problem: Problem, attempt: Attempt, start: Start, task: Task, to_match: Solution | None) -> Attempt:
    movable = bool(problem.regions[0].near) and not problem.is_pinned
    attempt = replace(
        attempt,
        anneal_steps=attempt.anneal_steps if movable and problem.n <= _MOST_ANNEALED else 0,
        exchanges=X["ex"] if movable else 0,
        width=min(task.samples if start.style.peels else task.beam_width, MAX_BEAM[problem.bits]),
        samples=task.samples if start.style.peels else 2,
        work_limit=task.most_work,
    )
    if to_match is None:
        return attempt
    if problem.objective != "depth":
        return replace(attempt, price_limit=to_match.price)
    return replace(attempt, depth_limit=to_match.depth, price_limit=to_match.price if task.polish else UNLIMITED)
