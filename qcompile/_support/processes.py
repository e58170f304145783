"""Worker processes on this machine, since the methods and routers hold Python's lock.

They are loky's, which unlike the standard library's do not run the user's script again. A pool fails all its tasks
when one worker dies, so each worker is a pool of its own.
"""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from loky import ProcessPoolExecutor
from loky.process_executor import TerminatedWorkerError


class LocalWorkers(Executor):
    """A call whose worker dies gets a second try. Shutting down abandons unfinished calls."""

    def __init__(self, count: int) -> None:
        self._lifeline, self._own_end = Pipe(duplex=False)
        self._threads = ThreadPoolExecutor(count)
        self._lock = threading.Lock()
        self._closed = False
        self._pools = [self._new_pool() for _ in range(count)]
        self._idle: SimpleQueue[int] = SimpleQueue()
        for index in range(count):
            self._idle.put(index)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._threads.submit(self._call, fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            self._closed = True
        self._own_end.close()
        self._threads.shutdown(cancel_futures=True)
        for pool in self._pools:
            pool.shutdown()
        self._lifeline.close()

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, initializer=_become_worker, initargs=(self._lifeline,))

    def _call(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        index = self._idle.get()
        try:
            for _ in range(2):
                try:
                    return self._pools[index].submit(function, *args, **kwargs).result()
                except TerminatedWorkerError:
                    with self._lock:
                        if self._closed:
                            break
                        self._pools[index] = self._new_pool()
        finally:
            self._idle.put(index)
        raise ChildProcessError("the worker died twice on this task. Is there enough memory?")


def _become_worker(lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole process group, and is the parent's.
    os.dup2(2, 1)  # Whatever a library prints must not get into our own output.
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()


def _end_with(lifeline: Connection) -> None:
    """The pipe closes when the parent ends or is killed. loky's workers would outlive it."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(0)
