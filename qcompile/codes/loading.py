"""From whatever names a code to a Code."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qcompile.codes.catalog import catalog_code
from qcompile.codes.code import Code


def code_from_dict(data: dict[str, Any]) -> Code:
    """Read code JSON."""
    return Code(**{key: data[key] for key in ("name", "stabilizers", "gauge", "logical_x", "logical_z") if key in data})


def load_code(source: object) -> Code:
    """Return the code that a name, file or object describes."""
    if isinstance(source, Code):
        return source
    if isinstance(source, list | tuple):
        return Code(source)
    if code := catalog_code(str(source)):
        return code
    if "," in str(source):
        return Code(str(source).split(","))
    return code_from_dict(json.loads(Path(str(source)).read_text()))
