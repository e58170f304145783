"""Getting a kernel ready, from the cache or by compiling it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import cast

from qcompile._kernels.cache import CachedKernel
from qcompile._support.control import Control, Progress


def load_kernel(function: Callable[..., object], arguments: Sequence[object], control: Control) -> None:
    """Make an entry kernel ready for arguments of these types, without counting the time that this takes."""
    # Were this cut short by the time limit, no run with that limit would ever fill the cache.
    with control.clock_stopped():
        if cast(CachedKernel, function).prepare(arguments, lambda: control.report(Progress("compiling kernels"))):
            control.report(Progress("compiling kernels", fraction=1.0))
