"""An analysis as the tables that a notebook shows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

from qcompile._support.notebook import html_table
from qcompile._support.numbers import share_text

_OF_EACH = ("shots", "accepted", "raw_logical_error", "logical_error", "accepted_logical_error", "error_per_round")


def analysis_html(analysis: Any) -> str:
    """Its single figures, and then a table for each of its lists. It serves every kind of analysis, by its fields."""
    values = {field.name: getattr(analysis, field.name) for field in fields(analysis)}
    lists = {name: value for name, value in values.items() if _is_table(value)}
    outcomes = {name: value for name, value in values.items() if name.endswith("outcomes")}
    members = values.pop("analyses", {})
    singles = ((_words(name), _cell(value)) for name, value in values.items() if name not in lists | outcomes and value)
    tables = [html_table(type(analysis).__name__, ("figure", "value"), singles)]
    tables += (_table_of(name, rows) for name, rows in sorted(lists.items(), key=lambda item: len(item[1])))
    tables.append(html_table("logical outcomes", ("outcome", *map(_words, outcomes)), _outcome_rows(outcomes)))
    rows = ([name, *(getattr(one, field) for field in _OF_EACH)] for name, one in members.items())
    return "".join([*tables, html_table("experiments", ("name", *map(_words, _OF_EACH)), rows)])


def _is_table(value: object) -> bool:
    """Whether this is a list of records. A list of estimates, such as a Bloch vector, is one figure."""
    return isinstance(value, tuple) and bool(value) and is_dataclass(value[0]) and not hasattr(value[0], "error")


def _table_of(name: str, records: Sequence[Any]) -> str:
    columns = [field.name for field in fields(records[0])]
    rows = ([_cell(getattr(record, column)) for column in columns] for record in records)
    return html_table(_words(name), list(map(_words, columns)), rows)


def _outcome_rows(columns: dict[str, dict[str, float] | None]) -> Iterator[list[object]]:
    for outcome in dict.fromkeys(outcome for shares in columns.values() for outcome in shares or () if outcome):
        yield [
            outcome,
            *(None if shares is None else share_text(shares.get(outcome, 0)) for shares in columns.values()),
        ]


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return f"{value:.4g}" if isinstance(value, float) else None if value == "" else value


def _words(name: str) -> str:
    return name.replace("_", " ")
