"""The ways in which an outcome is written as text, and what people call outcomes and their counts."""

from __future__ import annotations

import re
from typing import Any

OUTCOME_NAMES = "(?:measure(?:d|ment))?(?:outcome|bitstring|bit|(?:computational)?(?:basis)?state|result|key|string)s?"
WEIGHT_NAMES = (
    "(?:raw|shot|measurement)?counts?|occurrences?|hits|tally",
    "freq(?:uency)?|(?:n|num|numberof)?shots|n|number|times",
    "(?:quasi)?prob.*|p|fraction|share|percent(?:age)?|relativefrequency",
)
"""Names of the column of weights, the most telling first."""

_KET = re.compile(r"\|([01 ]++)[>\u27e9\u3009]")
_TUPLE = re.compile(r"[(\[][01, ]++[)\]]")


def plain_outcome(text: str) -> str | tuple[int, ...]:
    """The outcome without its decoration. JSON has no tuples as keys, so pytket's reach a file as text.

    >>> [plain_outcome(text) for text in ("|011>", "0b011", "0 11", "(0, 1, 1)")]
    ['011', '011', '011', (0, 1, 1)]
    """
    if text.isdecimal():
        return text
    if _TUPLE.fullmatch(bare := re.sub(r"np\.\w++\((\d)\)", r"\1", text)):
        return tuple(map(int, re.findall("[01]", bare)))
    return without_kets(text).removeprefix("0b").replace(" ", "")


def plain_weight(weight: Any) -> Any:
    """A number that JSON has in quotation marks, as that number. Anything else is passed on.

    >>> [plain_weight(weight) for weight in ("480", "4.8e-1", 480, "many")]
    [480, 0.48, 480, 'many']
    """
    if isinstance(weight, str) and re.fullmatch(r" *+\d{1,18}(?:\.\d{1,30})?(?:[eE][-+]?\d{1,3})? *+", weight):
        return int(weight) if weight.strip().isdecimal() else float(weight)
    return weight


def without_kets(text: str) -> str:
    return _KET.sub(r"\1", text)
