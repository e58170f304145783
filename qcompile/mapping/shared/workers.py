"""Running a round of independent tasks: on threads here, or on the caller's executor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from qcompile._support.control import Control

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
StopFlag = NDArray[np.int64]
"""One number, which turns from 0 to 1 when a task should give what it has. A kernel can read it without the GIL."""

_POLL_SECONDS = 0.02


def new_stop_flag() -> StopFlag:
    return np.zeros(1, np.int64)


def run_tasks(
    function: Callable[[Task, StopFlag], Outcome],
    tasks: Sequence[Task],
    control: Control,
    on_outcome: Callable[[Outcome], None] | None = None,
) -> list[Outcome]:
    """The outcomes in the order of the tasks. After the time limit or Ctrl-C, only those that there are.

    Args:
        function: Depends on its task alone, releases the GIL for most of its time, and can be pickled.
        on_outcome: Called in this thread as each task ends.
    """
    stop, futures = new_stop_flag(), list[Future[Outcome]]()
    with ThreadPoolExecutor(control.jobs) as threads:
        try:
            with control.catching_interrupt():
                for task in tasks:
                    futures.append((control.executor or threads).submit(function, task, stop))
                pending = set(futures)
                while pending and not control.should_stop():
                    done, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
                    for future in done:
                        outcome = future.result()
                        if on_outcome:
                            on_outcome(outcome)
        finally:
            for future in futures:
                future.cancel()
            stop[0] = 1
    return [future.result() for future in futures if future.done() and not future.cancelled()]
