"""The analysis of a batch in tables, for `analyze` and `simulate`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qcompile._support.numbers import time_text
from qcompile.cli.terminal import console, table
from qcompile.experiments.analysis import ALWAYS, BatchAnalysis
from qcompile.experiments.tomography import Tomography

if TYPE_CHECKING:
    from qcompile.experiments.decay import Decay

_POOR_FIT = 4
_LOGICALS_SHOWN = 32


def print_batch_report(found: BatchAnalysis) -> None:
    """The conclusion comes first, then a row for each experiment."""
    from qcompile.experiments.decay import Decay

    analyses, show = found.analyses.values(), console().print
    discards = any(analysis.kept != ALWAYS for analysis in analyses)
    if isinstance(found, Tomography):
        _print_tomography(found, "kept shots" if discards else "all shots")
    if isinstance(found, Decay):
        _print_decay(found)
    if found.baseline:
        rows = [(row.figure, row.encoded or "-", row.bare or "-", row.lower) for row in found.baseline]
        show(table(("", "encoded", "bare", "lower"), rows))
        show(found.verdict, "", sep="\n", soft_wrap=True)
    columns: dict[str, list[object]] = {
        "experiment": list(found.analyses),
        "shots": [analysis.shots for analysis in analyses],
        "kept": [analysis.kept if discards else None for analysis in analyses],
        "accepted": [analysis.accepted for analysis in analyses],
        "logical error": [analysis.logical_error or analysis.raw_logical_error for analysis in analyses],
        "of the accepted": [analysis.accepted_logical_error for analysis in analyses],
    }
    shown = {header: [cell or "-" for cell in cells] for header, cells in columns.items() if any(cells)}
    show(table(list(shown), zip(*shown.values(), strict=True)), "")
    for label, field in (("Read as", "read_as"), ("Decoder", "decoder")):
        texts = dict.fromkeys(getattr(analysis, field) for analysis in analyses)
        show(f"{label}: {'; '.join(texts)}", soft_wrap=True)
    show("--format json has the whole analysis of each experiment.")


def _print_decay(found: Decay) -> None:
    ends = "with the faults of both ends" if found.includes_ends else "fitted apart from the ends"
    lost = "unknown, as too little of the state is left. Use fewer rounds, or more shots"
    lines = [
        f"Error per round, {ends}{', without correction' * (not found.corrected)}: {found.error_per_round or lost}"
    ]
    if found.lifetime and found.round_seconds:
        bare = f", and bare {time_text(found.bare_lifetime.value)}" if found.bare_lifetime else ""
        lines.append(f"Lifetime {time_text(found.lifetime.value)}{bare}, in rounds of {time_text(found.round_seconds)}")
    if any((curve.misfit or 0) > _POOR_FIT for curve in found.curves):
        lines.append(
            "The points stray from one exponential, so the error bar is widened. Look at the figure: -o FILE.svg"
        )
    rows = [
        (
            curve.state + " bare" * curve.bare,
            curve.error_per_round or "lost",
            "-" if curve.amplitude is None else f"{curve.amplitude:.4f}",
            "-" if curve.misfit is None else f"{curve.misfit:.1f}",
        )
        for curve in found.curves
    ]
    console().print(*lines, "", sep="\n", soft_wrap=True)
    if not found.includes_ends:
        console().print(table(("state", "error per round", "amplitude", "chi2/dof"), rows), "")


def _print_tomography(found: Tomography, raw: str) -> None:
    show = console().print
    lines = [
        f"Fidelity with the logical state {','.join(found.state)}",
        f"  {raw:<16}{found.fidelity}",
        f"  {'accepted shots':<16}{found.accepted_fidelity or 'unknown, as some experiment has none'}",
        *[f"  {'corrected':<16}{found.corrected_fidelity}"] * bool(found.corrected_fidelity),
    ]
    show(*lines, "", sep="\n", soft_wrap=True)
    headers = ["Bloch vector" if found.bloch_vector else "logical", "ideal", raw, "accepted shots", "corrected"]
    width = len(headers) - (found.corrected_fidelity is None)
    rows = [
        (one.name, f"{one.ideal:+.4f}", one.expectation, one.accepted_expectation or "none", one.corrected_expectation)
        for one in found.logicals[:_LOGICALS_SHOWN]
    ]
    show(table(headers[:width], (row[:width] for row in rows)))
    if len(found.logicals) > _LOGICALS_SHOWN:
        show(f"and {len(found.logicals) - _LOGICALS_SHOWN} more; --format json lists all.")
    show()
