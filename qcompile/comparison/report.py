"""A comparison as one HTML file that needs no network."""

from __future__ import annotations

import base64
import hashlib
import itertools
from collections.abc import Iterator, Sequence
from html import escape
from importlib import resources

from qcompile._support.version import __version__
from qcompile.comparison.payoff import remarks
from qcompile.comparison.rows import (
    FIGURES,
    Row,
    by_setting,
    compares_orders,
    compares_states,
    describe_best,
    has_winners,
    one_line,
    shown_figures,
    shown_names,
    shows_recipes,
)
from qcompile.drawing.chip import draw_chip
from qcompile.drawing.circuit import draw_circuit, is_readable
from qcompile.drawing.svg import FLAG
from qcompile.ir.encoder import Encoder
from qcompile.options import Options

_METHOD_COLOURS = {
    "standard-form": "#8fa3b8",
    "standard-form-2": "#b7a6cf",
    "conjugation": "#dbb27e",
    "auto": "#2f7fd1",
}
_LARGEST_CIRCUIT = 25_000  # Wires times columns. A page can scroll, so it takes more than a picture does.


def to_html(rows: Sequence[Row]) -> str:
    """A chart, a sortable table, and the placement and circuit of each best cell."""
    codes = list(dict.fromkeys(row.cell.code_name for row in rows))
    title = _text(f"Encoders for {', '.join(codes) if len(codes) <= 4 else f'{len(codes)} codes'}")
    best = "".join(
        _best_cell(index, row, row.outcome.encoder)
        for index, row in enumerate(rows)
        if row.best and row.outcome.encoder
    )
    star = f"★ {describe_best(rows)} " * has_winners(rows)
    circuits = "Best circuits" if star else "Circuits"
    body = f"""{_summary(rows)}
<nav><a href="#chart">Chart</a> <a href="#cells">All cells</a> <a href="#best">{circuits}</a></nav>
<h2 id="chart">Two-qubit gates by {"order" if compares_orders(rows) else "method"} and device</h2>
<p class="note">A SWAP counts as 3. The pale end of a bar is what routing added. Each code has its own scale.</p>
<div class="charts">{"".join(_charts(rows))}</div>
{_error_chart(rows)}<h2 id="cells">All cells</h2>
<p class="note">Click a heading to sort. {star}Click the first column for the circuit.</p>
<div class="scroll">{_table(rows)}</div>
<ul class="remarks">{"".join(f"<li>{_text(remark)}</li>" for remark in remarks(rows))}</ul>
<h2 id="best">{circuits}</h2>
{best or '<p class="note">No cell has a circuit.</p>'}
"""
    return page(title, body, sortable=True)


def page(title: str, body: str, *, sortable: bool = False) -> str:
    """A page that loads nothing. The title and the body are HTML."""
    style, script = ((resources.files(__package__) / name).read_text("utf-8") for name in ("report.css", "report.js"))
    script_digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{script_digest}'"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<h1>{title}</h1>
{body}{f"<script>{script}</script>" * sortable}
</body>
</html>
"""


def _text(words: str) -> str:
    return escape(one_line(words))


def _error_chart(rows: Sequence[Row]) -> str:
    if not any(row.simulation for row in rows):
        return ""
    from qcompile.comparison.chart import error_chart
    from qcompile.drawing.charts.canvas import inline_svg

    chart = error_chart(rows)
    return f'<h2 id="errors">Logical error</h2>\n<div class="errors">{inline_svg(chart)}</div>\n' if chart else ""


def _summary(rows: Sequence[Row]) -> str:
    statuses = [row.outcome.status for row in rows]
    options, defaults = rows[0].cell.task.options.to_dict(), Options().to_dict()
    settings = ", ".join(
        f"{name.replace('_', ' ')} {value}"
        for name, value in options.items()
        if name in ("objective", "effort", "seed")
        or (name not in (*shown_names(rows), "fault_tolerant") and value != defaults[name])
    )
    summary = (
        f'<p class="note">{statuses.count("ok")} of {len(rows)} cells have a verified circuit. '
        f"Compiled by qcompile {__version__} with {_text(settings)}.</p>"
    )
    if failed := statuses.count("failed"):
        summary += f'<p class="failed">{failed} cell(s) failed. The table gives the reasons.</p>'
    return summary


def _charts(rows: Sequence[Row]) -> Iterator[str]:
    several_gauges = len({row.cell.task.options.gauge for row in rows}) > 1
    recipes = {(record["method"], record["mapper"]) for row in rows if row.order == 0 for record in [row.record()]}
    several_mappers = len(recipes) > len({method for method, _ in recipes})
    with_recipe, several_states = shows_recipes(rows), compares_states(rows)
    for code_name, group in itertools.groupby(rows, key=lambda row: row.cell.code_name):
        of_code = list(group)
        longest = max(1, *(row.record()["two_qubit_gates"] or 0 for row in of_code))
        parts = [f"<h3>{_text(code_name)} <small>{of_code[0].cell.task.code.label}</small></h3>"]
        for (_, device, gauge, state), rivals in by_setting(of_code).items():
            title = device + f", gauge {gauge}" * several_gauges + f", state {state}" * several_states
            parts.append(f"<h4>{_text(title)}</h4>")
            parts += (_bar(row, longest, several_mappers, with_recipe) for row in rivals)
        yield f'<figure class="chart">{"".join(parts)}</figure>\n'


def _bar(row: Row, longest: int, with_mapper: bool, with_recipe: bool) -> str:
    record = row.record()
    recipe = f"{record['method']}{(' + ' + record['mapper']) * with_mapper}" if with_recipe else "plain"
    order = f"order {row.order or 'max'}"
    label = f"<span>{_text(recipe if row.order == 0 else order)}</span>"
    if (gates := record["two_qubit_gates"]) is None:
        return f'{label}<span class="{record["status"]}" title="{_text(record["reason"])}">{record["status"]}</span>'
    added, colour = max(0, record["routing_overhead"] or 0), FLAG if row.order else _METHOD_COLOURS[record["method"]]
    pieces = "".join(
        f'<i class="{kind}" style="width:{80 * length / longest:.2f}%;background:{colour}"></i>'
        for kind, length in (("unrouted", gates - added), ("added", added))
    )
    count = f"<b>{gates} ★</b>" if row.won else f"<span>{gates}</span>"
    hint = f"{record['flags']} flag(s)" if row.order else f"{record['gates_before_routing']} before routing"
    return f'{label}<span class="bar" title="{hint}">{pieces}{count}</span>'


def _table(rows: Sequence[Row]) -> str:
    names = shown_names(rows)
    headings = [
        _heading("best" if has_winners(rows) else "circuit", "number"),
        *(_heading(name, "text") for name in names),
    ]
    shown = shown_figures(rows)
    headings += (_heading(FIGURES[column], "number") for column in shown)
    lines = []
    for index, row in enumerate(rows):
        record = row.record()
        label, mark = ("best: show the circuit", "★") if row.won else ("show the circuit", "↓")
        link = f'<a href="#cell-{index}" aria-label="{label}">{mark}</a>' * row.best
        cells = [f'<td class="number" data-value="{2 - row.best - row.won}">{link}</td>']
        cells += (f"<td>{_text(record[name])}</td>" for name in names)
        cells += _figure_cells(row, shown)
        lines.append(f'<tr class="{"best" if row.won else record["status"]}">{"".join(cells)}</tr>\n')
    return f"<table>\n<thead><tr>{''.join(headings)}</tr></thead>\n<tbody>\n{''.join(lines)}</tbody></table>"


def _figure_cells(row: Row, shown: Sequence[str]) -> list[str]:
    record, reason = row.record(), _text(row.outcome.reason)
    figures = {column: escape(figure) for column, figure in row.figures(shown).items()}
    if row.outcome.encoder is None:
        figures = {column: figure for column, figure in figures.items() if column == "fault_tolerant"}
    elif reason:
        figures["seconds"] += f'<small title="{reason}"> {"at limit" if "time limit" in reason else "note"}</small>'
    cells = [
        f'<td class="number" data-value="{record[column] if figure else ""}">{figure}</td>'
        for column, figure in figures.items()
    ]
    return cells + [f'<td class="reason" colspan="{len(shown) - len(cells)}">{reason}</td>'] * (len(cells) < len(shown))


def _heading(words: str, kind: str) -> str:
    return f'<th scope="col" class="{kind}"><button type="button">{words}</button></th>'


def _best_cell(index: int, row: Row, encoder: Encoder) -> str:
    record, metrics = row.record(), encoder.metrics
    title = f"{record['code']} on {record['device']}" + f", order {row.order}" * bool(row.order)
    title += f", state {record['state']}" * bool(record["state"])
    facts = (
        f"Method {record['method']}, mapper {record['mapper']}, gauge {record['gauge']}: {metrics.two_qubit_gates} "
        f"two-qubit gates, two-qubit depth {metrics.two_qubit_depth}, {metrics.qubits_used} qubits."
    )
    placement = draw_chip(encoder, encoder.circuit).document(f"Placement of {title}", margin=2)
    drawn = is_readable(encoder.program(), _LARGEST_CIRCUIT)
    circuit = draw_circuit(encoder, encoder).document(f"Circuit of {title}", margin=2) if drawn else ""
    roles = encoder.program().roles
    wires = "\n".join(f"# {role.replace('_', ' ')}: {list(qubits)}" for role, qubits in roles.items() if qubits)
    return f"""<section id="cell-{index}">
<h3>{_text(title)}</h3>
<p class="note">{_text(facts)}{" The circuit is too large to draw." * (not drawn)}</p>
<div class="pictures">{placement}{circuit}</div>
<details><summary>Circuit as Stim text</summary><pre>{wires}\n{encoder.circuit}</pre></details>
</section>
"""
