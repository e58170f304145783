"""Whether flags pay: the simulated logical error of each row, and what it says beside the plain circuit's."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from qcompile._support.control import Control, Progress
from qcompile.comparison.rows import Row, by_setting, one_line
from qcompile.errors import InputError

if TYPE_CHECKING:
    from qcompile.decoding.logical_error import LogicalError

_STANDARD_DEVIATIONS = 2


def with_simulations(rows: Sequence[Row], shots: int, control: Control) -> list[Row]:
    """Sample each circuit that has a calibrated chip. The seed is the cell's, so a resumed sweep gives the same."""
    from qcompile.decoding.logical_error import simulate_logical_error

    simulated = []
    for done, row in enumerate(rows):
        control.report(Progress("sampling", done / len(rows)))
        if (encoder := row.outcome.encoder) and encoder.device.has_calibration:
            try:
                row = replace(row, simulation=simulate_logical_error(encoder, shots, row.cell.task.options.seed))
            except InputError as error:
                reason = "; ".join(filter(None, (row.outcome.reason, f"not simulated: {error}")))
                row = replace(row, outcome=replace(row.outcome, reason=reason))
        simulated.append(row)
    return simulated


def remarks(rows: Sequence[Row]) -> Iterator[str]:
    """What stands below a table: whether flags pay, and what the figures of noise leave out."""
    yield from _verdicts(rows)
    if any(row.outcome.encoder and row.outcome.encoder.device.has_calibration for row in rows):
        from qcompile.noise.model import LEFT_OUT

        if any(row.simulation for row in rows):
            yield "The logical error is that of the kept shots, after one ideal round of error correction."
        yield f"The noise model leaves out {LEFT_OUT}."


def _verdicts(rows: Sequence[Row]) -> Iterator[str]:
    """A sentence for each fault-tolerant circuit that has a plain one on its chip to be judged against."""
    for (code, device, _), rivals in by_setting(rows).items():
        runs = {row.order: row.simulation for row in rivals if row.best and row.simulation}
        for order, run in runs.items():
            if order and 0 in runs:
                setting = one_line(f"{code} on {device}")
                yield f"{setting}: order {order} keeps {run.kept:.1%} of the shots, and {_gain(runs[0], run)}"


def _gain(plain: LogicalError, flagged: LogicalError) -> str:
    doubt = _STANDARD_DEVIATIONS * math.hypot(plain.error_bar, flagged.error_bar)
    if not flagged.kept_shots or abs(plain.error - flagged.error) <= doubt:
        return "these shots cannot tell its logical error from the plain circuit's."
    if not flagged.failures:
        return f"none of them fails, against {plain.failures:,} of the plain circuit's."
    if not plain.failures:
        return "has a higher logical error than the plain circuit."
    lower, higher = sorted((plain.error, flagged.error))
    times = f"{higher / lower:.1f}" if higher < 10 * lower else f"{higher / lower:,.0f}"
    return f"has a logical error {times} times {'lower' if flagged.error == lower else 'higher'} than plain."
