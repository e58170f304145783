"""Text as people type and paste it: typographic characters, comments, loose JSON and misspelt keys."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from qcompile._support.files import parse_json
from qcompile._support.limits import MAX_LINES, check_limit
from qcompile.errors import InputError

Line = tuple[int, str]
"""A line's number, counted from 1, and its text."""

_LOOKALIKES = {
    "-": "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63",
    '"': "\u201c\u201d\u201e\u00ab\u00bb",
    "'": "\u2018\u2019\u201a",
    "|": "\u2502\u2223",
    "\n": "\r\f\v\x85\u2028\u2029",
    "I": "\U0001d7d9",
    "bar": "\u0304\u0305",
    "": "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad",
}
_PLAIN = {ord(character): plain for plain, characters in _LOOKALIKES.items() for character in characters}

# An error value of a spreadsheet starts like a comment, but stands where a row has been lost.
SPREADSHEET_ERROR = r"#(?:(?:NAME|REF|VALUE|NUM|NULL|DIV/0)[?!]|N/A)"
_COMMENT = re.compile(rf"(?:(?!{SPREADSHEET_ERROR})#|%|//).*")
_RECORD_START = re.compile(r"""^[ \t]*+(?:\w++[ \t]*+=[ \t]*+)?(?=\{\s*+(?:["'}#/]|\w++\s*+:|\Z))""", re.MULTILINE)
_LOOSE_JSON = re.compile(
    r"""(?P<string>"(?:[^"\\\n]|\\.)*+"?)|'(?P<single>(?:[^'\\\n]|\\.)*+)'"""
    r"""|(?P<comment>(?:\#|//).*|/\*(?s:.*?)(?:\*/|\Z))"""
    r"|(?P<word>\b(?:True|False|None)\b)|(?P<key>\b[A-Za-z_]\w*+)(?=[ \t]*+:)|(?P<round>[()])"
)
_TRAILING_COMMA = re.compile(r'("(?:[^"\\\n]|\\.)*+"?)|,(?=\s*+[\]}])')
_PYTHON_SPELLINGS = {"True": "true", "False": "false", "None": "null", "(": "[", ")": "]"}


def plain_characters(text: str) -> str:
    """Replace typographic dashes, quotation marks, spaces and letters by those on a keyboard; drop Markdown fences."""
    text = text.replace("\r\n", "\n")
    if "```" in text:
        text = re.sub(r"(?m)^```\w*+ *+$", "", text)
    if not text.isascii():
        # Normalizing alone would run both kinds of small digit into the letter before them.
        text = re.sub("[\u2080-\u2089]+", r"_\g<0>", text)
        text = re.sub("[\u00b2\u00b3\u00b9\u2070\u2074-\u2079]+", r"^\g<0>", text)
        return unicodedata.normalize("NFKC", text.translate(_PLAIN)).translate(_PLAIN)
    return re.sub("[\r\f\v]", "\n", text)


def without_comments(text: str) -> str:
    """Cut each line at #, % or //."""
    return _COMMENT.sub("", text)


def unwrap_inner_lists(text: str) -> str:
    """In a list of lists, put each inner list on the line where it starts. Later lines keep their numbers."""
    if not re.search(r"\[\s*+\[", text):
        return text
    wrapped = r"\[[^\[\]\n]*+\n[^\[\]]*+\]"
    return re.sub(wrapped, lambda inner: inner[0].replace("\n", " ") + "\n" * inner[0].count("\n"), text)


def numbered_lines(text: str, source: str) -> Iterator[Line]:
    """Yield the lines that are not blank."""
    number, position = 1, 0
    for count, match in enumerate(re.finditer(r".+", text), start=1):
        check_limit(count, MAX_LINES, "lines", source)
        number += text.count("\n", position, match.start())
        position = match.end()
        if not match[0].isspace():
            yield number, match[0]


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def holds_record(text: str) -> bool:
    """Whether a JSON object starts the text, perhaps below a title or comments."""
    return bool(_RECORD_START.search(plain_characters(text[:5000])))


def parse_loose_json(text: str, source: str) -> object:
    """Parse a JSON object that may have a title, comments, trailing commas, or Python's or a typesetter's spelling."""
    try:
        return parse_json(text, source)
    except InputError as error:
        if not isinstance(error.__context__, json.JSONDecodeError):
            raise
    text = plain_characters(text)
    if start := _RECORD_START.search(text):
        text = "\n" * text.count("\n", 0, start.end()) + text[start.end() :]
    text = _TRAILING_COMMA.sub(lambda match: match[1] or "", _LOOSE_JSON.sub(_strict_spelling, text))
    return parse_json(text, source)


def squeezed(key: object) -> str:
    """A key or label without its case, spaces and punctuation, in American spelling."""
    return re.sub(r"[\W_]", "", str(key)[:200].lower()).replace("iser", "izer")


def nearest_key(key: object, known: Iterable[str]) -> str | None:
    """The known key of which this one may be a misspelling."""
    spellings = {squeezed(name): name for name in known}
    close = get_close_matches(squeezed(key), spellings, n=1, cutoff=0.75)
    return spellings[close[0]] if close else None


def printable(name: object) -> str:
    """A user's name for something, without the half characters that no encoding can write."""
    return str(name).encode(errors="replace").decode()


def _strict_spelling(match: re.Match[str]) -> str:
    if match.lastgroup == "comment":
        return "\n" * match[0].count("\n")
    if match.lastgroup in ("single", "key"):
        return json.dumps(re.sub(r"\\([\\'n])", lambda escape: escape[1].replace("n", "\n"), match[match.lastgroup]))
    return _PYTHON_SPELLINGS.get(match[0], match[0])
