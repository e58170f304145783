"""Numba's cache on disk, made safe: whatever is wrong with it costs only the time to compile.

Numba would run damaged machine code as it finds it. So each of its files gets a checksum in a file beside it, and is
deleted unless the two agree.
"""

from __future__ import annotations

import logging
import threading
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event  # Numba's documented Event API.

_log = logging.getLogger(__name__)
_lock = threading.Lock()


class CachedKernel:
    """A compiled function that Python calls, with arguments by position."""

    def __init__(
        self, function: Callable[..., Any], options: dict[str, Any], load_quickly: Callable[..., None] | None
    ) -> None:
        self._function, self._options, self._load_quickly = function, options, load_quickly
        self._ready: dict[tuple[object, ...], Any] = {}

    def __call__(self, *arguments: object) -> Any:
        if (kinds := _kinds(arguments)) not in self._ready:
            self.prepare(arguments)
        return self._ready[kinds](*arguments)

    def prepare(self, arguments: Sequence[object], on_compiling: Callable[[], None] = lambda: None) -> bool:
        """Load or compile the function for arguments of these types. True if it was compiled and then cached."""
        with _lock:
            if (kinds := _kinds(arguments)) in self._ready:
                return False
            signature, compiling = tuple(map(numba.typeof, arguments)), _Compiling(on_compiling)
            with event.install_listener("numba:compile", compiling):
                dispatcher, problem = self._through_cache(signature, compiling)
                if dispatcher is None or signature not in dispatcher.signatures:
                    dispatcher = numba.njit(**self._options)(self._function)
                    dispatcher.compile(signature)
            self._ready[kinds] = dispatcher
        if problem:
            _log.warning(
                "The compiled kernels could not be cached (%s), so the next run compiles them again. "
                "Set NUMBA_CACHE_DIR to a folder that can be written.",
                problem,
            )
        return compiling.has_begun and not problem

    def _through_cache(self, signature: tuple[Any, ...], compiling: _Compiling) -> tuple[Any, str]:
        """Numba's dispatcher, as far as it got, and what went wrong with the cache."""
        try:
            dispatcher = numba.njit(cache=True, **self._options)(self._function)
        except (OSError, RuntimeError):
            return None, "no folder for them can be written"
        try:
            for file in self._files(dispatcher):
                if not _is_intact(file):
                    file.unlink(missing_ok=True)
            if self._load_quickly:
                self._load_quickly(dispatcher, signature)
            if signature not in dispatcher.signatures:
                dispatcher.compile(signature)
            if signature not in dispatcher.signatures:
                raise OSError("two runs filled the cache at once")
            for file in self._files(dispatcher) if compiling.has_begun else ():
                _checksum_file(file).write_bytes(_checksum(file))
        except Exception as error:
            if compiling.has_begun and signature not in dispatcher.signatures:
                raise  # The kernel is at fault, or the caller's report of progress.
            with suppress(OSError):
                for file in self._files(dispatcher):
                    file.unlink(missing_ok=True)
            return dispatcher, str(error)
        return dispatcher, ""

    def _files(self, dispatcher: Any) -> list[Path]:
        """The index, and the code for each signature."""
        name = self._function.__qualname__.rpartition(".")[2]
        return list(Path(dispatcher.stats.cache_path).glob(f"*.{name}-*.nb[ic]"))


class _Compiling(event.Listener):  # type: ignore[misc]
    """Hears that Numba has found nothing in the cache."""

    def __init__(self, on_compiling: Callable[[], None]) -> None:
        self.has_begun, self._on_compiling = False, on_compiling

    def on_start(self, _: object) -> None:
        if not self.has_begun:
            self.has_begun = True
            self._on_compiling()

    def on_end(self, _: object) -> None:
        pass


def _kinds(arguments: Sequence[object]) -> tuple[object, ...]:
    """Tells one signature from another in much less time than Numba's own types would."""
    return tuple(
        (each.dtype, each.ndim, each.flags.c_contiguous, each.flags.f_contiguous, each.flags.writeable)
        if isinstance(each, np.ndarray)
        else getattr(each, "dtype", type(each))
        for each in arguments
    )


def _is_intact(file: Path) -> bool:
    try:
        return _checksum_file(file).read_bytes() == _checksum(file)
    except OSError:
        return False


def _checksum(file: Path) -> bytes:
    return b"%08x" % zlib.crc32(file.read_bytes())


def _checksum_file(file: Path) -> Path:
    return file.with_name(f"{file.name}.crc")
