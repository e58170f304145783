"""All that reaches below Numba's public interface. It is imported only on the versions that `jit.py` lists."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr

OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
"""Kernels allocate nothing, so they need no reference counts."""


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Numba would compile the function again for each constant that it is called with."""
        return super().get_call_template(tuple(map(types.unliteral, arguments)), keywords)


def kernel(function: Callable[..., Any]) -> object:
    options = {"nopython": True, "no_cpython_wrapper": True, "error_model": "numpy", **OPTIONS}
    return _Kernel(function, targetoptions=options)


def type_attributes(kind: type, type_of: Callable[[Any, str], Any]) -> None:
    """Type all attributes of a Numba type at once. The public way compiles a function for each."""
    methods = {"key": kind, "generic_resolve": staticmethod(type_of)}
    infer_getattr(type("FieldTyping", (AttributeTemplate,), methods))


def load_cached(dispatcher: Any, signature: tuple[Any, ...]) -> None:
    """Load from the cache, if it is there. The public way first imports all that compiling could need."""
    with global_compiler_lock:
        compiled = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
        if compiled is not None:
            dispatcher.add_overload(compiled)
