"""From a Reading to a Code, with each error traced back to its file and line."""

from __future__ import annotations

from collections.abc import Sequence

from qcompile._support.limits import MAX_QUBITS, check_limit
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.errors import InvalidCodeError
from qcompile.io.codes.formats import Format
from qcompile.io.codes.labels import CHECKS, LETTERS, Section
from qcompile.io.codes.layouts import HOW_TO_STATE_LAYOUT, assume_halves, block_operators, symplectic_operators
from qcompile.io.codes.letters import settle_letters
from qcompile.io.codes.numbers import settle_numbers
from qcompile.io.codes.reading import Bits, Place, Reading
from qcompile.io.codes.words import resolve_words

_Located = list[tuple[Pauli, Place]]


def resolve(reading: Reading, format: Format, *, gauge_group: bool = False) -> tuple[Code, list[str]]:
    """Build the code, and return it with whatever the user should know about the reading."""
    format = format.over(reading.shown)
    reading = settle_letters(settle_numbers(reading, format), format)
    found, assumed = resolve_operators(reading, format, gauge_group=gauge_group)
    notices = [*reading.notices, *assumed]
    checks = [row for section in found if section in CHECKS for row in found[section]]
    gauge = [row for section in found if section.startswith("gauge") for row in found[section]]
    stacked = found.get("logicals", [])
    if not found:
        raise Place(reading.source).error(
            "no stabilizer or gauge generator was found. Give Pauli strings such as XZZXI, or a check matrix."
        )
    groups = {
        "stabilizer": [] if gauge_group else checks,
        "gauge operator": checks + gauge if gauge_group else gauge,
        "logical X": found.get("logical_x", stacked[: len(stacked) // 2]),
        "logical Z": found.get("logical_z", stacked[len(stacked) // 2 :]),
    }
    try:
        code = _build(groups, reading.name)
    except InvalidCodeError as error:
        if not (reading.logicals_optional and any(kind.startswith("logical") for kind, _ in error.rows)):
            raise _traced(error, groups, reading, format) from None
        notices.append(f"{reading.source}: its logical operators are not used: {str(error).splitlines()[0]}")
        code = _build(groups | {"logical X": [], "logical Z": []}, reading.name)
    if (blocks := reading.stated.get("blocks", 1)) != 1:
        try:
            code = _build(groups, reading.name, blocks)
        except InvalidCodeError as error:  # Other tools may mean something else by this key.
            notices.append(f'{reading.source}: "blocks" is not used: {error}')
    if code.redundant_rows:
        where = _describe([checks[index][1] for index in code.redundant_rows])
        notices.append(f"{where}: {describe_redundancy(code)}")
    return code, notices


def describe_redundancy(code: Code) -> str:
    if len(code.redundant_rows) == 1:
        return f"stabilizer {code.redundant_rows[0]} is redundant: it is a product of earlier rows."
    return f"stabilizers {_listed(code.redundant_rows)} are redundant: they are products of earlier rows."


def _build(groups: dict[str, _Located], name: str, blocks: int = 1) -> Code:
    stabilizers, gauge, xs, zs = ([operator for operator, _ in group] for group in groups.values())
    return Code(stabilizers, gauge=gauge, logical_x=xs, logical_z=zs, name=name, blocks=blocks)


def resolve_operators(
    reading: Reading, format: Format, *, gauge_group: bool = False
) -> tuple[dict[Section, _Located], list[str]]:
    """The operators of each section that has rows, and notices of what was assumed."""
    # Logicals come last: only the width of the other rows tells whether theirs hold one letter or both.
    order = sorted(reading.sections, key=lambda section: section.startswith("logical"))
    sections = {section: reading.sections[section] for section in order if reading.sections[section]}
    words = [row for rows in sections.values() for row in rows if not isinstance(row.value, Bits)]
    n = _width_of_matrices(reading) or reading.stated.get("n")
    resolved_words, notices = resolve_words(words, format, reading.source, n) if words else ([], [])
    next_word = iter(resolved_words)
    n = resolved_words[0].num_qubits if words else None
    layout = format.layout
    if format.reversed and not any(isinstance(row.value, str) for row in words):
        raise Place(reading.source).error("--from qiskit reverses Pauli labels, and there are none here. Leave it out.")

    found: dict[Section, _Located] = {}
    for section, rows in sections.items():
        bits = [(value, place) for value, place in rows if isinstance(value, Bits)]
        if not bits:
            operators = [next(next_word) for _ in rows]
        elif len(bits) < len(rows):
            raise bits[0][1].error("rows of bits are mixed with Pauli strings. Write all the rows in one way.")
        elif section in LETTERS and (not section.startswith("logical") or (n and bits[0][0].width != 2 * n)):
            operators = block_operators(bits, LETTERS[section])
        else:
            if not layout:
                notices.append(
                    assume_halves(bits, reading.name, commuting=section == "stabilizers" and not gauge_group)
                )
            operators = symplectic_operators(bits, layout := layout or "symplectic")
        n = n or operators[0].num_qubits
        check_limit(operators[0].num_qubits, MAX_QUBITS, "qubits", reading.source)
        found[section] = [(operator, row.place) for operator, row in zip(operators, rows, strict=True)]
    return found, notices


def _width_of_matrices(reading: Reading) -> int | None:
    """The number of columns of Hx and Hz, which must agree."""
    firsts = (rows[0].value for section in ("hx", "hz") if (rows := reading.sections.get(section)))
    widths = [row.width for row in firsts if isinstance(row, Bits)]
    if len(set(widths)) > 1:
        raise Place(reading.source).error(
            f"Hx has {widths[0]} columns and Hz has {widths[1]}, but each needs one for every qubit. "
            "Check that they belong to one code, and that neither is transposed."
        )
    return widths[0] if widths else None


def _traced(error: InvalidCodeError, groups: dict[str, _Located], reading: Reading, format: Format) -> Exception:
    """The error with the places of its rows, and with what may have gone wrong in reading a matrix."""
    where = _describe([groups[kind][index][1] for kind, index in error.rows if index < len(groups[kind])])
    rows, advice = reading.sections.get("stabilizers"), ""
    if rows and isinstance(rows[0].value, Bits):
        if "is -I" in str(error):
            advice = "\nA matrix has no signs, so every row was taken as positive."
        elif not format.layout:
            advice = f"\nThe columns may also be in another order. {HOW_TO_STATE_LAYOUT}"
    return InvalidCodeError(f"{where or reading.source}: {error}{advice}", error.rows)


def _describe(places: Sequence[Place]) -> str:
    """Name the files and lines, as in `code.txt, lines 1 and 3`."""
    parts = []
    for source in dict.fromkeys(place.source for place in places):
        lines = sorted({place.line for place in places if place.source == source and place.line})
        parts.append(f"{source}, line{'s' * (len(lines) > 1)} {_listed(lines)}" if lines else source)
    return "; ".join(parts)


def _listed(numbers: Sequence[int]) -> str:
    *most, last = [*map(str, numbers[:10]), *([f"{len(numbers) - 10} more"] if len(numbers) > 10 else [])]
    return f"{', '.join(most)} and {last}" if most else last
