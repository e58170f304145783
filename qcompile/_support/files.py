"""The one place where files are read and written."""

from __future__ import annotations

import codecs
import gzip
import io
import json
import os
import re
import stat
import sys
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qcompile._support.limits import MAX_BYTES, MAX_LISTS, MAX_NESTING, check_limit, over_limit
from qcompile.errors import InputError, did_you_mean, quoted

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"
MAX_RESULT_BYTES = 4 * MAX_BYTES
"""A result holds its code, which alone may be near the limit of other files."""

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OPEN_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/(dev|proc/self)/fd/\d+")


def check_path(path: object) -> None:
    """Refuse anything but text or a path object. `open` would take a number for a file descriptor."""
    if not isinstance(os.fspath(path) if isinstance(path, os.PathLike) else path, str):
        raise InputError(f"a file is named by text or a Path, not by {quoted(path)}.")


def source_name(path: FilePath) -> str:
    """How messages name a file."""
    check_path(path)
    return "standard input" if path == STANDARD_STREAM else os.fspath(path)


def read_bytes(path: FilePath, *, most_bytes: int | None = None) -> bytes:
    """Read a user's file, or standard input for `-`, and unpack it if it is gzipped."""
    source, limit = source_name(path), most_bytes or MAX_BYTES
    try:
        content = _read_standard_input(limit) if path == STANDARD_STREAM else _read_file(path, limit)
        check_limit(len(content), limit, "bytes", source)
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
            check_limit(len(content), limit, "bytes after unpacking", source)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{source}: there is no such file.{suggest_file(path) or ' Check the path.'}") from None
    except (OSError, ValueError, EOFError, zlib.error) as error:
        raise InputError(f"{source:.300} cannot be read: {_reason(error)}. Check the path and the file.") from None
    return content


def read_text(path: FilePath, *, most_bytes: int | None = None) -> str:
    """Read a user's text file, in any common encoding."""
    return decode_text(read_bytes(path, most_bytes=most_bytes), source_name(path))


def decode_text(content: bytes, source: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or a Windows code page, and end every line with a line feed alone.

    A file that is one JSON string gives the text within it.
    """
    try:
        text = content.decode(_unicode_encoding(content))
    except UnicodeDecodeError:
        # Windows code pages agree on ASCII, dashes and quotation marks, which is all that data is made of.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{source} is not text, or is cut off in the middle of a character. Save it as UTF-8 text.")
    return _unquoted(re.sub(r"\r\r\n|\r\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a"))


def parse_json(text: str, source: str) -> object:
    """Parse JSON; `source` names it in errors."""

    def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{source}: the key {quoted(key)} appears twice, so one would be lost. Keep one of them.")
        return found

    check_limit(text.count("[") + text.count("{"), MAX_LISTS, "lists", source)
    try:
        data = json.loads(text, object_pairs_hook=unique_keys)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        evidence = text[max(error.pos - error.colno + 1, error.pos - 40) : error.pos + 40].partition("\n")[0]
        raise InputError(
            f"{source}, line {error.lineno}: not valid JSON at column {error.colno} ({error.msg}).\n"
            f"    {quoted(evidence)}\nCheck the quotation marks, commas and brackets there and just before."
        ) from None
    except ValueError:
        raise InputError(f"{source} holds a number with thousands of digits. Check the file.") from None
    except RecursionError:
        raise over_limit(MAX_NESTING, "levels of nesting", source) from None
    check_limit(_depth(data), MAX_NESTING, "levels of nesting", source)
    return data


def suggest_file(path: FilePath) -> str:
    """A sentence that offers a file with a name like that of a missing one; empty if there is none."""
    try:
        return did_you_mean(Path(path).name, sorted(os.listdir(Path(path).parent))[:2000])
    except (OSError, ValueError):
        return ""


def json_by_key(record: Mapping[str, object]) -> str:
    """JSON with one top-level key to a line, which stays short however long its lists are."""
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def check_writable(path: FilePath) -> None:
    """Raise InputError now if `write_atomically` would fail later."""
    with _reporting_write_errors(path):
        if not _is_stream(path):
            with _draft_beside(_destination(path)):
                pass


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace the file whole, or leave it as it was. Links and permissions stay; a pipe or terminal is written to."""
    with _reporting_write_errors(path):
        data = content.encode() if isinstance(content, str) else content
        if _is_stream(path):
            with open(path, "ab") as stream:
                stream.write(data)
            return
        destination = _destination(path)
        with _draft_beside(destination) as draft:
            if destination.exists():
                draft.chmod(stat.S_IMODE(destination.stat().st_mode))
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(destination)


def _read_file(path: FilePath, limit: int) -> bytes:
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        check_limit(size, limit, "bytes", source_name(path))
        return file.read() if size else file.read(limit + 1)  # A pipe or device has no size, and may have no end.


def _read_standard_input(limit: int) -> bytes:
    if sys.stdin is None:
        raise OSError("it is closed")
    content: str | bytes = getattr(sys.stdin, "buffer", sys.stdin).read(limit + 1)
    return content.encode() if isinstance(content, str) else content


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    start = content[:200]
    if 4 * start.count(0) > len(start):
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def _unquoted(text: str) -> str:
    """A document that went through `json.dump` although it was text already, without that layer of quoting."""
    for _ in range(3):
        # An escape or an opening bracket tells it from a table's quoted cell.
        if not re.match(r'\s*+"(?:[\[{]|[^"\\]*+\\)', text):
            break
        try:
            text = json.loads(text).encode(errors="replace").decode()
        except ValueError:
            break
    return text


def _depth(data: object) -> int:
    depth, level = 0, [data] if isinstance(data, list | dict) else []
    while level:
        depth += 1
        children = (item.values() if isinstance(item, dict) else item for item in level)
        level = [child for group in children for child in group if type(child) in (list, dict)]
    return depth


def _is_stream(path: FilePath) -> bool:
    special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return special or bool(_OPEN_DESCRIPTOR.fullmatch(os.path.abspath(path)))


def _destination(path: FilePath) -> Path:
    destination = Path(os.path.realpath(path))
    if destination.is_dir() or os.fspath(path).endswith(os.sep):
        raise OSError("it is a folder")
    if not destination.parent.is_dir():
        raise OSError(f"the folder {destination.parent} does not exist")
    if destination.exists() and not os.access(destination, os.W_OK):
        raise OSError("it is read-only")
    return destination


@contextmanager
def _draft_beside(destination: Path) -> Iterator[Path]:
    draft = destination.with_name(f".qcompile-{os.urandom(8).hex()}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _reporting_write_errors(path: FilePath) -> Iterator[None]:
    check_path(path)
    try:
        yield
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {os.fspath(path):.300}: {_reason(error)}. Choose another path.") from None


def _reason(error: Exception) -> str:
    reason = getattr(error, "strerror", None) or str(error)
    return reason[:1].lower() + reason[1:]
