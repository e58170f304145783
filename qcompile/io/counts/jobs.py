"""Finding each circuit's counts in the result of a job that ran several."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np

from qcompile._support.limits import MAX_NESTING
from qcompile.errors import InputError, quoted
from qcompile.io.counts.outcomes import open_job, split_job
from qcompile.io.header import KEY

_JOB_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def counts_by_name(job: object, names: Sequence[str]) -> dict[str, object]:
    """What `read_shots` takes, for each circuit of a batch.

    The job is a folder with a file for each name, a mapping from the names, or a provider's whole result. The last
    is taken in the batch's order, unless it still holds the names that our export gave the circuits.
    """
    if isinstance(job, str | os.PathLike) and os.path.isdir(job):
        return {name: _file_named(Path(job), name) for name in names}
    job = open_job(job)
    if isinstance(job, Mapping) and not job.keys().isdisjoint(names):
        if wrong := job.keys() ^ set(names):
            raise InputError(f"the counts and the batch differ in {quoted(sorted(wrong, key=str))}. {_expected(names)}")
        return {name: job[name] for name in names}
    document = job.to_dict() if type(job).__module__.startswith("ionq_core") and hasattr(job, "to_dict") else job
    if isinstance(document, Mapping) and document and all(_JOB_ID.fullmatch(str(key)) for key in document):
        job = [{"histogram": counts} for counts in document.values()]  # IonQ lists its child jobs in their order.
    is_listed = isinstance(job, list | tuple | np.ndarray) and len(job) and all(map(_is_many_shots, job))
    stated, parts = list(_members(job, 0)), [*cast("Any", job)] if is_listed else split_job(job)
    if len(parts) != len(names):
        raise InputError(f"the counts are those of {len(parts)} circuit(s). {_expected(names)}")
    if len(stated) == len(names) and sorted(stated) != sorted(names):
        raise InputError(f"this job ran {quoted(stated)}. {_expected(names)}")
    found = dict(zip(stated if len(stated) == len(names) else names, parts, strict=True))
    return {name: found[name] for name in names}


def _is_many_shots(item: object) -> bool:
    """Whether it is an array or a list of shots, and not one shot's bits or an outcome with its count."""
    if isinstance(item, np.ndarray):
        return item.ndim == 2
    return isinstance(item, list) and bool(item) and all(isinstance(shot, str | list) for shot in item[:2])


def _expected(names: Sequence[str]) -> str:
    return (
        f"The batch has {len(names)}: {', '.join(names):.300}. Give the whole job's result, a mapping from those "
        "names to counts, or a folder with a file for each name."
    )


def _file_named(folder: Path, name: str) -> Path:
    try:
        files = sorted(path for path in folder.iterdir() if path.name.partition(".")[0] == name and path.is_file())
    except OSError as error:
        raise InputError(f"the folder {folder} cannot be read: {error.strerror}.") from None
    if len(files) != 1:
        found = ", ".join(path.name for path in files) or "none"
        raise InputError(f"{folder} must hold one file of counts for {name}, such as {name}.json. It has {found}.")
    return files[0]


def _members(item: Any, depth: int) -> Iterator[str]:
    """The circuits' names, where a result echoes their metadata as Qiskit's do, in the order that they stand."""
    if depth > MAX_NESTING:
        return
    if isinstance(item, Mapping):
        if isinstance(item.get(KEY), Mapping) and "member" in item[KEY]:
            yield str(item[KEY]["member"])
            return
        inner: Any = item.values()
    elif isinstance(item, list | tuple):
        inner = item if item and not isinstance(item[0], str | int | float | list) else ()
    elif type(item).__module__.startswith("qiskit"):
        is_whole = type(item).__name__ == "PrimitiveResult"
        inner = item if is_whole else [getattr(item, name, None) for name in ("results", "header", "metadata")]
    else:
        return
    for part in inner:
        yield from _members(part, depth + 1)
