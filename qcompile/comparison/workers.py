"""Worker processes on this machine, since the methods and routers hold Python's lock.

ProcessPoolExecutor would run the user's script again in each worker, lose every task when one worker dies, and
leave its workers behind when the sweep is killed. These start a plain interpreter, and end when their pipe closes.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, cast

# Ctrl-C reaches the whole process group, and is the parent's to handle.
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    f"from {__name__} import serve; serve()"
)


class LocalWorkers(Executor):
    """Processes that all start at once. Shutting down abandons unfinished calls."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count)
        self._workers = [_Worker() for _ in range(count)]
        self._idle: SimpleQueue[_Worker] = SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._threads.submit(self._call, pickle.dumps((fn, args, kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for worker in self._workers:
            worker.dismiss()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()

    def _call(self, request: bytes) -> Any:
        worker = self._idle.get()
        try:
            succeeded, value = worker.ask(request)
        finally:
            self._idle.put(worker)
        if not succeeded:
            raise value
        return value


class _Worker:
    def __init__(self) -> None:
        self._dismissed = False
        self._lock = threading.Lock()
        self._start()

    def ask(self, request: bytes) -> Any:
        """The answer to a request. If the process dies, a new one gets a second try."""
        for _ in range(2):
            try:
                pickle.dump(request, self._requests)
                self._requests.flush()
                return pickle.load(self._answers)
            except (OSError, EOFError, pickle.UnpicklingError):
                status = self.close()
            with self._lock:
                if self._dismissed:
                    break
                self._start()
        raise ChildProcessError(f"the worker died twice on this cell (status {status}). Is there enough memory?")

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            self._process.kill()

    def close(self) -> int:
        self._process.kill()
        for pipe in (self._requests, self._answers):
            with suppress(OSError):
                pipe.close()
        return self._process.wait()

    def _start(self) -> None:
        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._requests, self._answers = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)


def serve() -> None:
    """The life of a worker: answer each call that arrives on standard input."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not get among the answers.
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        function, args, kwargs = pickle.loads(requests.get())
        try:
            answer = (True, function(*args, **kwargs))
        except (Exception, KeyboardInterrupt) as error:
            answer = (False, error)
        pickle.dump(answer, answers)
        answers.flush()


def _listen(requests: SimpleQueue[bytes]) -> None:
    """Runs beside the work, so that the worker ends with its parent even in the middle of a long call."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
