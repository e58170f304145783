"""Finished cells on disk. Each is an ordinary result file, with its seconds and a checksum in a note beside it."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar

from qcompile._support.files import MAX_RESULT_BYTES, check_path, check_writable, read_text, write_atomically
from qcompile._support.fingerprint import fingerprint
from qcompile.comparison.tasks import Outcome, Task, digest
from qcompile.errors import InputError, QcompileError
from qcompile.io.result_record import encoder_from_dict
from qcompile.ir.result import Result
from qcompile.options import name_of

_Saved = TypeVar("_Saved", bound=Result)
_LIBRARIES = ("stim", "numpy", "numba", "networkx", "pytket", "cirq-core")


class Store:
    """A folder of cells, named by everything that decides their circuits. Several sweeps may share it."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        check_path(folder)
        self._folder = Path(folder)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot keep results in {folder}: {error}. Name a folder that you can write.") from None
        check_writable(self._folder / "cell.json")
        self._software = [fingerprint(), *map(_version, _LIBRARIES)]

    def load(self, task: Task) -> Outcome | None:
        """The saved cell, verified again; None if it is missing, damaged, or was cut short by a time limit."""
        saved = self.fetch(_names(task), task.key, encoder_from_dict)
        if saved is None or saved[0].history.stopped_by or task.has_functions:
            return None
        return Outcome("ok", *saved, reused=True)

    def save(self, task: Task, outcome: Outcome) -> None:
        """Keep an encoder. A refusal takes no time to repeat, and a failure deserves another try.

        A user's function may change under its name, so its circuits are not kept.
        """
        if outcome.encoder is not None and not task.has_functions:
            self.keep(_names(task), task.key, outcome.encoder.to_json(), outcome.seconds)

    def fetch(self, names: Sequence[str], key: str, read: Callable[[Any], _Saved]) -> tuple[_Saved, float] | None:
        """The verified result that was kept under this key, with its seconds; None if it is missing or damaged."""
        path = self._path(names, key)
        try:
            text = read_text(path, most_bytes=MAX_RESULT_BYTES)
            note = json.loads(read_text(path.with_suffix(".note")))
            if note["checksum"] != self._checksum(key, text, note["seconds"]):
                return None
            result = read(json.loads(text))
            result.verify()
        except (QcompileError, OSError, ValueError, KeyError, TypeError, RecursionError):
            return None
        return result, note["seconds"]

    def keep(self, names: Sequence[str], key: str, text: str, seconds: float | None) -> None:
        """`key` stands for all that decides the result, and `names` only make its file easy to find."""
        path, note = self._path(names, key), {"seconds": seconds, "checksum": self._checksum(key, text, seconds)}
        # The note goes first, so that a cell whose result file exists is complete.
        write_atomically(path.with_suffix(".note"), json.dumps(note) + "\n")
        write_atomically(path, text)

    def _checksum(self, key: str, text: str, seconds: object) -> str:
        """Verification shows that a circuit fits the code in its own file; this ties that file to the task."""
        return digest([key, self._software, text, seconds])

    def _path(self, names: Sequence[str], key: str) -> Path:
        words = [re.sub("[^A-Za-z0-9]+", "-", name).strip("-")[:30] or "unnamed" for name in names]
        return self._folder / f"{'_'.join(words)}_{digest([key, self._software])[:16]}.json"


def _names(task: Task) -> tuple[str, ...]:
    options = task.options
    order = (f"order {options.fault_tolerant}",) * bool(options.fault_tolerant)
    return task.code.name, task.device.name, options.method, name_of(options.mapper), options.gauge, *order


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""
