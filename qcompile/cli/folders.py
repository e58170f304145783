"""The folder that a batch becomes, in a format whose files hold one circuit."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from qcompile._support.files import STANDARD_STREAM, FilePath, check_writable, write_atomically
from qcompile.errors import InputError
from qcompile.ir.backend import FORMAT_OF_SUFFIX, RESULT_FORMAT, holds_batch


def takes_folder(format: str, output: str | None) -> bool:
    """Whether a batch is written as a file for each circuit: because it must be, or because -o names a folder."""
    names_folder = output is not None and (output.endswith(os.sep) or os.path.isdir(output))
    return format != RESULT_FORMAT and (names_folder or not holds_batch(format))


def check_folder(format: str, output: str | None, sources: Iterable[FilePath | None]) -> None:
    """Raise now, ahead of any long work, if this cannot be a batch's folder."""
    is_file_name = output is not None and Path(output).suffix.lower() in (*FORMAT_OF_SUFFIX, ".json")
    if (
        output is None
        or output == STANDARD_STREAM
        or (not os.path.isdir(output) and (is_file_name or os.path.exists(output)))
    ):
        raise InputError(
            f"a file in the format {format} holds one circuit, so a batch becomes a folder of them. "
            f"Give --format {format} -o FOLDER, with a name that is no file's."
        )
    if not os.path.isdir(output):
        check_writable(output.rstrip(os.sep))
    elif any(
        source and os.path.isfile(source) and Path(source).resolve().parent.samefile(output) for source in sources
    ):
        raise InputError(f"{output} holds an input of this command, which could be lost. Give -o a folder of its own.")


def write_folder(folder: str, files: Mapping[str, str | bytes]) -> None:
    """Files of these names are replaced, each whole or not at all. Any others stay."""
    try:
        Path(folder).mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}. Choose another path.") from None
    for name in files:
        check_writable(Path(folder, name))
    for name, content in files.items():
        write_atomically(Path(folder, name), content)
