"""A file of counts, of any kind, up to the point where the provider's conventions matter."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcompile._support.files import MAX_RESULT_BYTES, STANDARD_STREAM, decode_text, read_bytes, source_name
from qcompile._support.limits import MAX_BYTES, MAX_SHOT_BYTES, check_limit
from qcompile.errors import InputError
from qcompile.io.codes.arrays import NPY_MAGIC, ZIP_MAGIC, load_npy, load_npz
from qcompile.io.codes.reading import Place
from qcompile.io.counts.stim_samples import FORMATS, format_of_name, format_of_text, read_samples
from qcompile.io.counts.text import parse_counts

_START = 1 << 16


class Samples(NamedTuple):
    """Packed rows as Stim read them from a file in this format, with the file's first bit lowest."""

    rows: NDArray[np.uint8]
    format: str


def from_file_or_frame(result: Any, width: int, provider: str | None = None, format: str | None = None) -> object:
    """What a file or a table of pandas holds, for an experiment of `width` bits. Anything else is passed on."""
    if isinstance(result, os.PathLike) or (isinstance(result, str) and os.path.exists(result)):
        return _read_file(os.fspath(result), width, provider == "stim", format)
    if format:
        raise InputError(f"stim:{format} is the format of a file, and these counts are not a file's path.")
    if hasattr(result, "to_csv") and hasattr(result, "columns"):
        named = any(isinstance(column, str) for column in result.columns)
        return parse_counts(result.to_csv(index=result.index.dtype.kind == "O", header=named), "the table")
    return result


def _read_file(path: str, width: int, from_stim: bool, format: str | None) -> object:
    source = source_name(path)
    start = _start_of_plain_file(path)
    content = None if start else read_bytes(path, most_bytes=MAX_RESULT_BYTES)
    start = start if content is None else content[:_START]
    format = format or format_of_name(path) or format_of_text(start, width, from_stim=from_stim)
    size = os.path.getsize(path) if content is None else len(content)
    # A short list of shots takes the way of all tables, which forgives more.
    is_long_list = size > _START and re.fullmatch(rb"[01\r\n]++", start)
    if format is None and is_long_list and (size > MAX_BYTES or set(map(len, start.splitlines()[:-1])) == {width}):
        format = "01"
    if format:
        # Stim streams a plain file, so only its packed rows count towards the limit.
        check_limit(size // (8 if format == "01" else 1), MAX_SHOT_BYTES, "bytes of shots", source)
        return Samples(read_samples(Path(path) if content is None else content, format, width, source), format)
    content = read_bytes(path, most_bytes=MAX_RESULT_BYTES) if content is None else content
    if content.startswith(NPY_MAGIC):
        return load_npy(content, Place(source), of_shots=True)
    if content.startswith(ZIP_MAGIC):
        arrays = load_npz(content, Place(source), of_shots=True)
        return arrays if len(arrays) != 1 else arrays.popitem()[1]
    try:
        text = decode_text(content, source)
    except InputError:
        text = None
    if text is None or re.search("[\x00-\x08]", text[:_START]):
        raise InputError(
            f"{source} is not text. If it holds Stim's samples, name their format by the file's ending or as in "
            f"--from stim:b8 ({', '.join(FORMATS)}). Otherwise, save it as UTF-8 text."
        )
    del content
    return parse_counts(text, source)


def _start_of_plain_file(path: str) -> bytes:
    """Empty for whatever must be read in one go: a pipe, a gzipped file, or one for `read_bytes` to complain about."""
    if path == STANDARD_STREAM or not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return b""
    with open(path, "rb") as file:
        start = file.read(_START)
    # Binary samples may begin with the two bytes that mark gzip.
    is_gzip = start.startswith(b"\x1f\x8b") and (path.lower().endswith(".gz") or not format_of_name(path))
    return b"" if is_gzip else start
