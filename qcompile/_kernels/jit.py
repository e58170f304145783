"""How kernels are compiled and cached.

This file, `masks.py` and `memory.py` reach below Numba's public interface, for vector types, for a third less
compiling and for a faster start. So only the versions of Numba that they were tested with are accepted.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numba.extending

from qcompile.errors import QcompileError

_OLDEST, _TOO_NEW = (0, 68), (0, 69)
_WITHOUT_SEARCH = "or compile without the search by naming a method, such as standard-form."


def check_numba() -> None:
    """Refuse a Numba on which the kernels would fail obscurely."""
    if not _OLDEST <= tuple(map(int, re.findall(r"\d+", numba.__version__)[:2])) < _TOO_NEW:
        wanted = "numba>={}.{},<{}.{}".format(*_OLDEST, *_TOO_NEW)
        raise QcompileError(
            f'the search does not run on Numba {numba.__version__}. Run pip install "{wanted}", {_WITHOUT_SEARCH}'
        )
    if numba.config.DISABLE_JIT:
        raise QcompileError(
            "the search cannot run with NUMBA_DISABLE_JIT set, because its kernels use machine vectors that exist "
            f"only when compiled. Unset it, {_WITHOUT_SEARCH}"
        )


check_numba()

from numba.core.compiler_lock import global_compiler_lock  # noqa: E402
from numba.core.registry import CPUDispatcher  # noqa: E402

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Kernel(CPUDispatcher):
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Numba would compile the function again for each constant that it is called with."""
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)


def intrinsic(define: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's `intrinsic`. Kernels call the result without the definition's first argument."""
    return cast("Callable[..., Any]", numba.extending.intrinsic(define))


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, _Kernel(function, targetoptions={"nopython": True, "no_cpython_wrapper": True, **_OPTIONS}))


def inlined(function: Function) -> Function:
    """A kernel with one caller. Compiled apart, it would have LLVM optimize all its callees once more."""
    return cast(Function, numba.njit(inline="always")(function))


def entry_kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk if any folder is writable."""
    # Numba notices edits only to the file that holds the function; the name makes it notice them in the callees too.
    function.__qualname__ += f"_{_digest(function)}"
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))


def _digest(function: Callable[..., Any]) -> str:
    """Of the sources in the folders of a kernel and of all that it imports, and of the tuned numbers that they read."""
    scopes = [function.__globals__]
    for scope in scopes:
        for value in list(scope.values()):
            if numba.extending.is_jitted(value) and not any(value.py_func.__globals__ is seen for seen in scopes):
                scopes.append(value.py_func.__globals__)
    folders = {Path(file).parent for file in (__file__, *(scope["__file__"] for scope in scopes))}
    text = "".join(sorted(file.read_text(encoding="utf-8") for folder in folders for file in folder.glob("*.py")))
    names = sorted(set(re.findall(r"tuning\.([A-Z_]+)", text)))
    numbers = [getattr(scope["tuning"], name, None) for scope in scopes if "tuning" in scope for name in names]
    return hashlib.sha256(f"{text}{numbers}".encode()).hexdigest()[:12]


def load_cached(function: Any, arguments: Sequence[object]) -> bool:
    """Make the kernel ready for these arguments if that takes no compiling, and say whether it is."""
    signature = tuple(map(numba.typeof, arguments))
    with global_compiler_lock:
        if signature not in function.overloads:
            # The outer method first imports all that compiling could need, which takes a third of a short run.
            load = getattr(function._cache, "_load_overload", function._cache.load_overload)
            compiled = load(signature, function.targetctx)
            if compiled is not None:
                function.add_overload(compiled)
    return signature in function.overloads


def compile_for(function: Any, arguments: Sequence[object]) -> None:
    function.compile(tuple(map(numba.typeof, arguments)))
