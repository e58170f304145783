"""Getting a kernel ready, from the cache or by compiling it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from qcompile._kernels.jit import compile_for, load_cached
from qcompile._support.control import Control, Progress


def load_kernel(function: Callable[..., object], arguments: Sequence[object], control: Control) -> None:
    """Make an entry kernel ready for arguments of these types, without counting the time that this takes."""
    # Were this cut short by the time limit, no run with that limit would ever fill the cache.
    with control.clock_stopped():
        if not load_cached(function, arguments):
            control.report(Progress("compiling kernels"))
            compile_for(function, arguments)
