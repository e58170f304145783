"""A Dask cluster as a `concurrent.futures` executor."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from typing import Any

from qcompile._support.fingerprint import fingerprint
from qcompile.errors import InputError, QcompileError

_log = logging.getLogger(__name__)


@contextmanager
def connect(address: str, *, timeout: float = 10) -> Iterator[Executor]:
    """Use the Dask scheduler at an address such as `tcp://127.0.0.1:8786`. Leaving cancels unfinished work.

    Client and workers run whatever they send each other: use only a cluster on a network that you trust.

    Raises:
        InputError: Dask is missing, no scheduler answers in `timeout` seconds, or a worker has another qcompile.
        QcompileError: The cluster lost the work.
    """
    distributed = _import_distributed()
    if not address.strip():
        raise InputError("the scheduler's address is empty. Give one such as tcp://127.0.0.1:8786.")
    # In two steps, so that a client that fails to connect can be closed. Left to the garbage collector, it would
    # close itself at any moment, and deadlock if Dask were just then starting another.
    client = distributed.Client.__new__(distributed.Client)
    try:
        client.__init__(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        with suppress(AttributeError):
            _close_quietly(client)
        raise InputError(
            f"no Dask scheduler answers at {address!r}: {error}. "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from None
    try:
        _check_workers(client, address)
        # Dask would hash the arguments of a "pure" task to merge equal ones; ours are all different.
        yield client.get_executor(pure=False)
    except distributed.KilledWorker:
        raise QcompileError(f"one task killed several workers of {address}. Check their logs and memory.") from None
    except Exception as error:
        if isinstance(error, QcompileError) or (client.status == "running" and not isinstance(error, CancelledError)):
            raise
        raise QcompileError(f"the scheduler at {address} went away or cancelled the work. Check its log.") from error
    finally:
        _close_quietly(client)


def _close_quietly(client: Any) -> None:
    """A client that is closed while it tries to reconnect logs a traceback, which adds nothing to our message."""
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        client.close()
    finally:
        log.disabled = was_disabled


def _import_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('a cluster needs Dask. Install it with: pip install "dask[distributed]"') from None
    return distributed


def _check_workers(client: Any, address: str) -> None:
    """Refuse workers that would give other circuits than this machine."""

    def installed() -> str:  # Nested, so that it travels whole to a worker that cannot import it.
        try:
            from qcompile._support.fingerprint import fingerprint
        except ImportError:
            return "none"
        return fingerprint()

    answers = client.run(installed, on_error="return")
    for worker, theirs in answers.items():
        if not isinstance(theirs, str):
            raise InputError(
                f"the worker at {worker} could not say which qcompile it has: {theirs!r:.200}. "
                "Install the same qcompile on every worker, and restart them."
            )
        if theirs != fingerprint():
            raise InputError(
                f"this machine has qcompile {fingerprint()}, but the worker at {worker} has {theirs}. "
                "Install the same qcompile on every worker, and restart them."
            )
    if not answers:
        _log.warning("The scheduler at %s has no workers yet; waiting for one to join.", address)
