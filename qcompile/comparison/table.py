"""A comparison as a table for the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.text import Text

from qcompile.comparison.formats import one_line
from qcompile.comparison.rows import FIGURES, NAMES, Row, by_contest, describe_best

_HEADINGS = {name: ("", name) for name in NAMES} | {
    "gates_before_routing": ("before", "routing"),
    "two_qubit_gates": ("2q", "gates"),
    "routing_overhead": ("over-", "head"),
    "two_qubit_depth": ("2q", "depth"),
    "one_qubit_gates": ("1q", "gates"),
    "qubits_used": ("", "qubits"),
    "estimated_error": ("est.", "error"),
    "seconds": ("", "secs"),
}
_IN_SECTION_TITLES = ("code", "device", "gauge")


def table_lines(rows: Sequence[Row], width: int | None) -> Iterator[Text]:
    """The lines of the table. If they would not fit the width, code, device and gauge become titles of sections."""
    texts = {id(row): {name: one_line(row.record()[name]) for name in NAMES} | row.figures() for row in rows}
    for row in rows:
        if row.best:
            texts[id(row)][row.measure] = f"* {texts[id(row)][row.measure]}"
    headings = [{column: words[line] for column, words in _HEADINGS.items()} for line in (0, 1)]
    widths = {column: max(cell_len(line[column]) for line in (*headings, *texts.values())) for column in _HEADINGS}
    narrow = width is not None and sum(widths.values()) + 2 * len(widths) > width
    if narrow:
        widths = {column: size for column, size in widths.items() if column not in _IN_SECTION_TITLES}
    gap = "  " if width is None or sum(widths.values()) + 2 * len(widths) <= width else " "

    def align(line: dict[str, str]) -> str:
        padding = {column: " " * (size - cell_len(line[column])) for column, size in widths.items()}
        return gap.join(pad + line[c] if c in FIGURES else line[c] + pad for c, pad in padding.items())

    yield from (Text(align(line), style="bold") for line in headings)
    for contest, rivals in by_contest(rows).items():
        yield Text()
        if narrow:
            yield Text("{} on {}, gauge {}".format(*map(one_line, contest)), style="bold")
        for row in rivals:
            line, reason = align(texts[id(row)]).rstrip(), one_line(row.outcome.reason)
            if row.outcome.encoder is None:
                indent = sum(size + len(gap) for column, size in widths.items() if column in NAMES)
                line += " " * (indent - cell_len(line))
                yield Text.assemble(line, (reason, "bold red" if row.outcome.status == "failed" else "yellow"))
            else:
                line += f" ({reason})" * bool(reason)
                yield Text(line, style="bold green" if row.best else "")
    yield Text()
    yield Text(f"* {describe_best(rows)}", style="dim")
