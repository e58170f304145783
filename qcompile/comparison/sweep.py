"""Running the tasks of a sweep: here, on worker processes or on the user's executor."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from typing import Any

from qcompile._support.control import Control, Progress
from qcompile._support.fingerprint import fingerprint
from qcompile.comparison.plan import Cell
from qcompile.comparison.store import Store
from qcompile.comparison.tasks import Outcome, Task, load_mapper, run_task
from qcompile.errors import InputError, QcompileError, VerificationError

_LOADING_SECONDS = 8  # Kernels that take longer than this are being compiled, not loaded.


def run_sweep(cells: Sequence[Cell], store: Store | None, control: Control) -> dict[str, Outcome]:
    """The outcome of every task that the cells need, by its key. Each is saved as soon as it is known."""
    tasks = {task.key: task for cell in cells for task in cell.tasks}
    outcomes = {key: saved for key, task in tasks.items() if store and (saved := store.load(task))}

    def report() -> None:
        control.report(Progress("searching", len(outcomes) / max(1, len(tasks))))

    def finish(task: Task, outcome: Outcome) -> None:
        outcomes[task.key] = outcome = _verified(outcome)
        if store:
            store.save(task, outcome)
        report()

    report()
    # Longest first, so that no core is left waiting for one long cell at the end.
    pending = sorted((task for key, task in tasks.items() if key not in outcomes), key=_expected_length, reverse=True)
    workers = min(control.jobs, len(pending))
    if control.executor is not None:
        _Dispatcher(control.executor, pending, len(pending) + 1, 1, control).run(finish)
    elif workers > 1:
        from qcompile._support.processes import LocalWorkers

        threads = max(1, control.jobs // max(1, sum(task.searches for task in pending)))
        with LocalWorkers(workers) as pool:
            _Dispatcher(pool, pending, workers, threads, control).run(finish)
    else:
        _run_here(pending, control, finish)
    return outcomes


def _expected_length(task: Task) -> tuple[bool, bool, int]:
    on_chip = not task.device.is_all_to_all
    return task.searches, task.options.mapper in ("tket", "cirq"), task.code.n**2 * (1 + on_chip)


def _verified(outcome: Outcome) -> Outcome:
    """Judge again what may have come from another machine."""
    try:
        if outcome.encoder is not None:
            outcome.encoder.verify()
    except VerificationError as error:
        return Outcome.of_error(error)
    return outcome


def _run_here(tasks: Sequence[Task], control: Control, finish: Callable[[Task, Outcome], None]) -> None:
    def announce_kernels(report: Progress) -> None:
        if report.activity == "compiling kernels":
            control.report(report)

    if any(task.searches for task in tasks):
        with suppress(Exception):  # Each cell that needs the kernels will meet the fault again, and report it.
            load_mapper("resynthesize", announce_kernels)
    for task in tasks:
        finish(task, run_task(task, control.jobs, fingerprint()))


class _Dispatcher:
    """Keeps `width` tasks on an executor. Searches wait until one worker has the kernels, so only it compiles them."""

    def __init__(self, executor: Executor, tasks: Sequence[Task], width: int, threads: int, control: Control) -> None:
        self._executor, self._width, self._threads, self._control = executor, width, threads, control
        self._searches = deque(task for task in tasks if task.searches)
        self._others = deque(task for task in tasks if not task.searches)
        self._running: dict[Future[Any], Task | None] = {}

    def run(self, finish: Callable[[Task, Outcome], None]) -> None:
        started = time.monotonic()
        try:
            if self._searches:
                self._submit(None, load_mapper, "resynthesize")
            self._fill()
            while self._running:
                done, _ = wait(self._running, timeout=1, return_when=FIRST_COMPLETED)
                arrived = [(self._running.pop(future), future) for future in done]
                lost = [future for _, future in arrived if _is_lost(future)]
                if not lost:
                    self._fill()  # Ahead of the saving, so that no worker waits for the disk.
                for task, future in arrived:
                    if task is not None and future not in lost:
                        finish(task, _outcome(future))
                if lost:
                    raise BrokenExecutor
                if self._loading_kernels and time.monotonic() - started > _LOADING_SECONDS:
                    self._control.report(Progress("compiling kernels"))
        except BrokenExecutor as error:
            raise QcompileError(
                "the cluster or executor stopped before the sweep had ended. "
                "Run the sweep again: cells that were saved in a results folder are not redone."
            ) from error
        finally:
            for future in self._running:
                future.cancel()

    @property
    def _loading_kernels(self) -> bool:
        return None in self._running.values()

    def _fill(self) -> None:
        for queue in (self._others,) if self._loading_kernels else (self._searches, self._others):
            while queue and len(self._running) < self._width:
                task = queue.popleft()
                self._submit(task, run_task, task, self._threads, fingerprint())

    def _submit(self, task: Task | None, function: Callable[..., object], *arguments: object) -> None:
        try:
            self._running[self._executor.submit(function, *arguments)] = task
        except Exception as error:  # Each kind of executor has its own way to say that it is closed.
            raise BrokenExecutor(error) from error


def _is_lost(future: Future[Any]) -> bool:
    return future.cancelled() or isinstance(future.exception(), BrokenExecutor)


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except InputError:
        raise
    except Exception as error:  # The task catches its own errors, so this one killed its workers.
        return Outcome.of_error(error)
