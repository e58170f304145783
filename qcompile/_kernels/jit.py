"""The decorators that compile kernels.

Any Numba runs them through its public interface. On a version that they were tested with, `shortcuts.py` compiles and
loads them sooner. The results are the same either way.
"""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numba.extending

from qcompile._kernels.cache import CachedKernel
from qcompile.errors import QcompileError

Function = TypeVar("Function", bound=Callable[..., Any])

_TESTED_VERSIONS = ("0.68",)


def takes_shortcuts(version: str) -> bool:
    """Whether this Numba's private interface is used. Set `QCOMPILE_PUBLIC_NUMBA=1` to keep off it on any version."""
    is_forbidden = os.environ.get("QCOMPILE_PUBLIC_NUMBA", "0") not in ("", "0")
    return ".".join(version.split(".")[:2]) in _TESTED_VERSIONS and not is_forbidden


if numba.config.DISABLE_JIT:
    raise QcompileError(
        "the search cannot run with NUMBA_DISABLE_JIT set, because its kernels use machine vectors that exist "
        "only when compiled. Unset it, or compile without the search by naming a method, such as standard-form."
    )

TAKES_SHORTCUTS = takes_shortcuts(numba.__version__)
if TAKES_SHORTCUTS:
    from qcompile._kernels import shortcuts

_scope_of: dict[int, dict[str, Any]] = {}
"""By the `id` of a kernel, the globals of its module."""


def intrinsic(define: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's `intrinsic`. Kernels call the result without the definition's first argument."""
    return cast("Callable[..., Any]", numba.extending.intrinsic(define))


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call. It must allocate nothing, and must not call itself."""
    if TAKES_SHORTCUTS:
        return _noted(shortcuts.kernel(function), function)
    return _noted(numba.extending.register_jitable(error_model="numpy")(function), function)


def inlined(function: Function) -> Function:
    """A kernel with one caller. Compiled apart, it would have LLVM optimize all its callees once more."""
    return _noted(numba.njit(inline="always")(function), function)


def entry_kernel(function: Function) -> Function:
    """Compile a function that only Python calls. It releases the GIL, and is cached on disk if that can be done."""
    # Numba notices edits only to the file that holds the function; the name makes it notice them in the callees too.
    function.__qualname__ += f"_{_digest(function)}"
    options = {"nogil": True, "error_model": "numpy", **(shortcuts.OPTIONS if TAKES_SHORTCUTS else {})}
    return cast(Function, CachedKernel(function, options, shortcuts.load_cached if TAKES_SHORTCUTS else None))


def _noted(compiled: object, function: Function) -> Function:
    _scope_of[id(compiled)] = function.__globals__
    return cast(Function, compiled)


def _digest(function: Callable[..., Any]) -> str:
    """Of the sources in the folders of a kernel and of all that it imports, and of the tuned numbers that they read."""
    scopes = [function.__globals__]
    for scope in scopes:
        for other in filter(None, map(_scope_of.get, map(id, list(scope.values())))):
            if not any(other is seen for seen in scopes):
                scopes.append(other)
    folders = {Path(file).parent for file in (__file__, *(scope["__file__"] for scope in scopes))}
    text = "".join(sorted(file.read_text(encoding="utf-8") for folder in folders for file in folder.glob("*.py")))
    names = sorted(set(re.findall(r"tuning\.([A-Z_]+)", text)))
    numbers = [getattr(scope["tuning"], name, None) for scope in scopes if "tuning" in scope for name in names]
    return hashlib.sha256(f"{text}{numbers}{TAKES_SHORTCUTS}{numba.__version__}".encode()).hexdigest()[:12]
