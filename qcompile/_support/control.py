"""How one compilation runs: its cores, its clock and its progress reports."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Integral
from typing import Literal

from qcompile.errors import InputError, quoted

_GRACE_SECONDS = 0.6
"""Of finishing work, such as the passes, after a stop. It is enough for a circuit of some hundred gates."""


class _Abandoned(BaseException):
    """Leaves optional work. Like Ctrl-C, it passes through `except Exception`."""


_is_late: ContextVar[Callable[[], bool] | None] = ContextVar("is_late", default=None)


def checkpoint() -> None:
    """Call this in a long loop. Inside `Control.optional` or `finishing`, it leaves that block once time is up."""
    if (is_late := _is_late.get()) and is_late():
        raise _Abandoned


@dataclass(frozen=True)
class Progress:
    """A report from long work: what is being done, how much of it (None if unknown), and the best count so far."""

    activity: Literal["compiling kernels", "searching", "routing", "sampling", "decoding"]
    fraction: float | None = None
    two_qubit_gates: int | None = None


def count_jobs(jobs: int | None) -> int:
    """The number of workers to use: as asked, or one for each core that this process may run on."""
    if jobs is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not isinstance(jobs, Integral) or jobs < 1:
        raise InputError(f"jobs must be a whole number, one or more, not {jobs!r}.")
    return int(jobs)


class Control:
    """Shared by the stages of one compilation. Only stopping early can change the circuit."""

    def __init__(
        self,
        *,
        jobs: int | None = None,
        executor: Executor | None = None,
        progress: Callable[[Progress], None] | None = None,
        time_limit: float | None = None,
    ) -> None:
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(f"executor must be a concurrent.futures.Executor, not {quoted(executor)}.")
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function that takes a Progress, not {quoted(progress)}.")
        self.jobs = count_jobs(jobs)
        self.executor = executor
        self.report = progress or (lambda _: None)
        self.stopped_by: Literal["time-limit", "interrupt"] | None = None
        self._deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self._overtime = self._reserved = 0.0
        self._grace = _GRACE_SECONDS

    def should_stop(self) -> bool:
        """Whether to settle for the best circuit so far. Ask only when there is optional work left to skip."""
        seconds_left = self._deadline - self._reserved - time.monotonic()
        if self.stopped_by is None and seconds_left <= 0:
            self.stopped_by = "time-limit"
        if self.stopped_by == "time-limit" and self._overtime:
            return seconds_left + self._overtime <= 0
        return self.stopped_by is not None

    def reserve(self, seconds: float) -> None:
        """Stop so long before the time limit, for work that must follow. This replaces any earlier reserve."""
        self._reserved = seconds

    @contextmanager
    def overtime(self, seconds: float) -> Iterator[None]:
        """Work inside may go on for so long after the time limit. Ctrl-C still ends it."""
        before, self._overtime = self._overtime, max(seconds, self._overtime)
        try:
            yield
        finally:
            self._overtime = before

    @contextmanager
    def clock_stopped(self) -> Iterator[None]:
        """Time spent inside does not count towards the limit."""
        began = time.monotonic()
        yield
        self._deadline += time.monotonic() - began

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Ctrl-C leaves the block, and ends all optional work after it."""
        try:
            yield
        except KeyboardInterrupt:
            self.interrupt()

    @contextmanager
    def optional(self, is_late: Callable[[], bool] | None = None) -> Iterator[None]:
        """Work that can be done without. Ctrl-C leaves the block, and so does a `checkpoint` after the time limit."""
        token = _is_late.set(is_late or self.should_stop)
        try:
            with self.catching_interrupt():
                yield
        except _Abandoned:
            self.stopped_by = self.stopped_by or "time-limit"
        finally:
            _is_late.reset(token)

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Optional work that gains much in little time. All such blocks share a moment of grace after a stop."""
        last: float | None = None

        def is_late() -> bool:
            nonlocal last
            if self.stopped_by != "interrupt" and time.monotonic() < self._deadline:
                return False
            now = time.thread_time()
            self._grace, last = self._grace - (0 if last is None else now - last), now
            return self._grace <= 0

        with self.optional(is_late):
            yield
            is_late()

    def end_grace(self) -> None:
        """After a stop, leave out all further finishing work."""
        self._grace, self._deadline = 0, -math.inf

    def interrupt(self) -> None:
        """Note a Ctrl-C."""
        self.stopped_by = "interrupt"
