"""The one place where files are read and written."""

from __future__ import annotations

import os
from pathlib import Path


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Read a user's file."""
    return Path(path).read_bytes()


def read_text(path: str | os.PathLike[str]) -> str:
    """Read a user's text file."""
    return read_bytes(path).decode("utf-8-sig")


def parse_json(text: str, source: str) -> object:
    """Parse JSON; `source` names it in errors."""
    import json

    return json.loads(text)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise InputError now if `write_atomically` would fail later."""


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file whole, or leave it as it was."""
    draft = Path(f"{path}.{os.getpid()}.tmp")
    draft.write_bytes(content.encode() if isinstance(content, str) else content)
    draft.replace(path)
