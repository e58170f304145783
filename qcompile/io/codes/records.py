"""Codes as keys and lists: code JSON, QECirc YAML, qiskit-qec's database, npz archives, and dicts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from qcompile._support.text import line_at, nearest_key, printable, squeezed
from qcompile.errors import quoted
from qcompile.io.codes.arrays import is_compressed
from qcompile.io.codes.formats import Format
from qcompile.io.codes.labels import (
    CHECKS,
    LETTERS,
    Section,
    is_row_name,
    names_lattice_checks,
    names_matrix,
    section_named,
)
from qcompile.io.codes.reading import Place, Reading, Row, stated_in
from qcompile.io.codes.values import rows_of
from qcompile.io.codes.yaml_tree import NumberedList

_KEYS = ("stabilizers", "gauge", "logical_x", "logical_z")
_STATED = {"r": "r", "gaugequbits": "r", "k": "k", "d": "d", "distance": "d", "blocks": "blocks"}
_STATED |= dict.fromkeys(("n", "numqubits", "nqubits"), "n")
_MOST_NOTICES = 20
_WRAPPER = re.compile(r"(?:css|stabilizer|quantum)?codes?|css|[0-9]++")


class _Entry(NamedTuple):
    """A key with its value. `within` is the key above it, as `checks` is above `X`."""

    key: Any
    value: Any
    within: Any = ""

    @property
    def section(self) -> Section | None:
        return section_named(self.key, self.within)


def read_record(data: Mapping[Any, Any], source: str, format: Format, text: str = "") -> Reading:
    """Read the rows under each key. `text` is the JSON as written, for line numbers."""
    data = _unwrapped(data, source)
    entries = list(_entries(data, source, text))
    used = _used_entries(entries, source, text)
    is_qecirc = any(entry.key == "h" for entry in used.values())
    has_stacked_logicals = is_qecirc and isinstance(data.get("logical"), list)
    if has_stacked_logicals:
        used["logicals"] = _Entry("logical", data["logical"])
    skipped = [entry for entry in entries if not any(entry[::2] == other[::2] for other in used.values())]
    notices = (
        f"{_place_of(entry, source, text)}: the key {quoted(entry.key)} is not used."
        for entry in islice(filter(_deserves_notice, skipped), _MOST_NOTICES)
    )
    names = [value for key, value in data.items() if isinstance(value, str | int) and squeezed(key) == "name"]
    shown = Format(
        layout="symplectic" if is_qecirc and "n" in data and "k" in data else None,
        first_index=0 if "isotropic_generators" in data else None,
    )
    return Reading(
        source,
        {section: _rows(entry, source, format, text) for section, entry in used.items()},
        name=printable(names[-1]) if names else "",
        shown=shown,
        stated=_stated(data),
        notices=tuple(notices),
        logicals_optional=has_stacked_logicals,
        named_matrix=any(names_matrix(entry.key) for entry in used.values()),
    )


def _unwrapped(data: Mapping[Any, Any], source: str) -> Mapping[Any, Any]:
    """The code inside a result, which has logicals of its own beside it, or inside a database's record."""
    if "stabilizers" in data or "gauge" in data:
        return data
    if isinstance(data.get("code"), Mapping):
        return data["code"]  # type: ignore[no-any-return]
    if any(map(section_named, data)):
        return data
    inner = [value for key, value in data.items() if isinstance(value, Mapping) and _WRAPPER.fullmatch(squeezed(key))]
    if len(inner) > 1:
        raise Place(source).error(f"there are {len(inner)} codes here. Keep one of them.")
    return {**{key: value for key, value in data.items() if value is not inner[0]}, **inner[0]} if inner else data


def _entries(data: Mapping[Any, Any], source: str, text: str) -> Iterator[_Entry]:
    """The keys, with those opened that hold their rows by letter, or each under a name such as S1."""
    for key, value in data.items():
        nests = isinstance(value, Mapping) and any(
            isinstance(v, list | tuple) or _holds_rows(v) for v in value.values()
        )
        if not (section_named(key) and nests and not is_compressed(value)):
            yield _Entry(key, value)
        elif all(_is_named_row(str(name), row, section_named(key)) for name, row in value.items()):
            yield _Entry(key, list(value.values()))
        else:
            for entry in (_Entry(name, rows, within=key) for name, rows in value.items()):
                if section_named(key) == "unused" and entry.section not in ("logical_x", "logical_z"):
                    yield _Entry(key, entry.value)
                elif not _belongs_within(entry):
                    raise _place_of(entry, source, text).error(
                        f'{quoted(entry.key)} is not a known key within {quoted(key)}. Use "X" and "Z", or one list.'
                    )
                else:
                    yield entry


def _is_named_row(name: str, row: object, section: Section | None) -> bool:
    """Whether the key is such as `S1`. Where the section gives the letter, it may also be `X1`, and list qubits."""
    if section in LETTERS and isinstance(row, list | tuple):
        return bool(re.fullmatch(f"(?i)[sgmp{LETTERS[section]}]{{0,2}}_?[0-9]++", name))
    return is_row_name(name) and isinstance(row, str) and len(row) > 1


def _belongs_within(entry: _Entry) -> bool:
    """Whether the inner key is a letter of the outer one, or spells out a kind of stabilizer."""
    if section_named(entry.key) in ("x", "z"):
        return entry.section not in ("x", "z")
    return section_named(entry.within) in ("stabilizers", "unused") and entry.section is not None


def _used_entries(entries: list[_Entry], source: str, text: str) -> dict[Section, _Entry]:
    """Match keys to sections. A near miss that holds rows is refused, since dropping it would change the code."""
    used: dict[Section, _Entry] = {}
    unknown = []
    has_checks = any(entry.section in (*CHECKS, "gauge") and _holds_rows(entry.value) for entry in entries)
    for entry in entries:
        section = None if has_checks and entry.section in ("x", "z") else entry.section
        has_rows = entry.key in _KEYS or _holds_rows(entry.value) or _lists_qubits(entry)
        if section is None and not entry.within and _holds_rows(entry.value):
            unknown.append(entry)
        elif section and section != "unused" and has_rows and used.setdefault(section, entry) is not entry:
            raise _place_of(entry, source, text).error(
                f"the keys {quoted(used[section].key)} and {quoted(entry.key)} mean the same. Keep one of them."
            )
    missing = [key for key in _KEYS if key not in used]
    for entry in unknown:
        if meant := _misspelling_of(entry.key, missing):
            raise _place_of(entry, source, text).error(
                f'{quoted(entry.key)} is not a key of a code. Did you mean "{meant}"? Rename or remove it.'
            )
    if not used:
        raise Place(source).error(
            f'there is no key "stabilizers" or "gauge" among {quoted([entry.key for entry in entries])}. '
            'Write a code as {"stabilizers": ["XXXX", "ZZZZ"]}.'
        )
    _refuse_lost_half(entries, used, unknown, source, text)
    return used


def _refuse_lost_half(
    entries: list[_Entry], used: Mapping[Section, _Entry], unknown: list[_Entry], source: str, text: str
) -> None:
    """With `x_checks` read and `z_chks` left out, half the code would be lost."""
    for letter, other in ("xz", "zx"):
        if f"h{letter}" not in used or f"h{other}" in used:
            continue
        for entry in unknown:
            if re.search(f"^{other}|{other}$", squeezed(entry.key)) or names_lattice_checks(str(entry.key)):
                raise _place_of(entry, source, text).error(
                    f'{quoted(entry.key)} is not a key of a code. Did you mean "h{other}"? Rename or remove it.'
                )
        for entry in entries:
            if entry.section == f"h{other}" and isinstance(entry.value, str) and entry.value.strip():
                raise _place_of(entry, source, text).error(
                    f"{quoted(entry.key)} holds {quoted(entry.value)}, and no rows. Write them out, or remove the key."
                )


def _rows(entry: _Entry, source: str, format: Format, text: str) -> list[Row]:
    return rows_of(entry.value, _place_of(entry, source, text), format, _item_lines(entry, text))


def _misspelling_of(key: object, missing: list[str]) -> str | None:
    return nearest_key(key, missing) or next((name for name in missing if squeezed(name) in squeezed(key)), None)


def _holds_rows(value: object) -> bool:
    """Whether a value could be operators, as a count, a date or a list of tags could not."""
    if isinstance(value, list | tuple):
        return bool(value) and (isinstance(value[0], list | tuple | set) or _holds_rows(value[0]))
    if isinstance(value, str):
        return bool(
            re.fullmatch(
                r"[-+\u2212 ]*+[IXYZixyz_][IXYZixyz_0-9*+\-,\s]++|[01 ]++\|[01 ]++|[01]{4,}+|[01 \[]*+w[01w^2 \]]*+",
                value,
            )
        )
    if isinstance(value, Mapping):
        return is_compressed(value)
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return value is not None and not isinstance(value, int | float)


def _lists_qubits(entry: _Entry) -> bool:
    """Whether the value is the qubits of one operator, or a list of operators that each name their qubits."""
    if not (isinstance(entry.value, list | tuple) and entry.value):
        return False
    is_lettered = entry.section in LETTERS and entry.section not in ("x", "z")
    return is_lettered or isinstance(entry.value[0], Mapping)


def _deserves_notice(skipped: _Entry) -> bool:
    inner = skipped.value.items() if isinstance(skipped.value, Mapping) else ()
    nests_rows = any(section_named(key) and _holds_rows(rows) for key, rows in inner)
    return squeezed(skipped.key) != "name" and (nests_rows or _holds_rows(skipped.value))


def _stated(data: Mapping[Any, Any]) -> dict[str, int]:
    stated: dict[str, int] = {}
    for key, value in data.items():
        if isinstance(value, str) and squeezed(key) == "parameters":
            stated = stated_in(value[:200]) | stated
        elif squeezed(key) in _STATED and isinstance(value, str | int) and re.fullmatch("[0-9]{1,18}", f"{value}"):
            stated[_STATED[squeezed(key)]] = int(value)
    return stated


def _position_of(entry: _Entry, text: str) -> int:
    return text.find(f'"{entry.key}"', max(0, text.find(f'"{entry.within}"')) if entry.within else 0)


def _place_of(entry: _Entry, source: str, text: str) -> Place:
    position = _position_of(entry, text)
    return Place(source, line_at(text, position) if position >= 0 else 0)


def _item_lines(entry: _Entry, text: str) -> Iterator[int]:
    """The line of each item of a list in JSON: the lines on which the strings or inner lists after its key start."""
    if isinstance(entry.value, NumberedList):
        yield from entry.value.lines
    elif text and (
        start := re.compile(rf'"{re.escape(str(entry.key))}"\s*+:\s*+\[').search(text, _position_of(entry, text))
    ):
        position, line = start.end(), line_at(text, start.end())
        for item in re.compile(r'(#|//).*|"[^"\n]*+"|\[[^\[\]]*+\]').finditer(text, position):
            position, line = item.start(), line + text.count("\n", position, item.start())
            if not item[1]:
                yield line
