"""Whether flags pay: the simulated logical error of each row, and what it says beside the plain circuit's."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from qcompile._support.control import Control, Progress
from qcompile._support.numbers import percent_text
from qcompile.algebra.gf2 import Span
from qcompile.comparison.rows import UNMEASURABLE, Row, by_setting, compares_states, one_line
from qcompile.errors import InputError
from qcompile.experiments.experiment import Experiment
from qcompile.ir.encoder import Encoder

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
                run = simulate_logical_error(encoder, shots, row.cell.task.options.seed)
                row = replace(row, simulation=run, measurable=is_measurable(encoder))
                if run.shots < shots:
                    row = _with_note(row, f"{run.shots:,} shots only, as its decoder is slow")
            except InputError as error:
                row = _with_note(row, f"not simulated: {error}")
        simulated.append(row)
    return simulated


def is_measurable(encoder: Encoder) -> bool:
    """Whether measuring each code qubit once can show all that the ideal round of correction reads."""
    from qcompile.noise.syndromes import decoded_apart
    from qcompile.noise.watched import promised_logicals

    stabilizers, logicals = encoder.code.stabilizers, promised_logicals(encoder)
    read = [row for part in decoded_apart(stabilizers, logicals) for row in part.operators(stabilizers, logicals)]

    def shows_all(measure: str) -> bool:
        seen = Span(parity.operator.vector for kind in Experiment(encoder, measure=measure).readout for parity in kind)
        return all(row.vector in seen for row in read)

    return any(map(shows_all, "zxy"))


def remarks(rows: Sequence[Row]) -> Iterator[str]:
    """What stands below a table: whether flags pay, and what the figures of noise leave out."""
    yield from _verdicts(rows)
    if any(row.outcome.encoder and row.outcome.encoder.device.has_calibration for row in rows):
        from qcompile.noise.model import LEFT_OUT

        if any(row.simulation for row in rows):
            yield (
                "The logical error is that of the kept shots, after one ideal round of error correction. "
                "The accepted error is that of the shots in which this round sees nothing."
            )
        if any(row.measurable is False for row in rows):
            yield (
                f"{UNMEASURABLE} No experiment that can be exported shows this figure: measuring each code qubit once "
                "does not reveal all that the ideal round reads. `qcompile simulate` predicts what a run will give."
            )
        yield f"The noise model leaves out {LEFT_OUT}."


def _verdicts(rows: Sequence[Row]) -> Iterator[str]:
    """A sentence for each fault-tolerant circuit that has a plain one on its chip to be judged against."""
    for setting, rivals in by_setting(rows).items():
        runs = {row.order: row.simulation for row in rivals if row.best and row.simulation}
        if 0 not in runs or len(runs) < 2:
            continue
        # A code of distance 2 cannot correct a fault, so its experiments discard every shot with a syndrome.
        only_detects = rivals[0].cell.task.code.distance().upper < 3
        name = f"{setting.code} on {setting.device}" + f", state {setting.state}" * compares_states(rows)
        for order, run in runs.items():
            if order and only_detects:
                accepted, gain = run.of_accepted.kept, _gain(runs[0].of_accepted, run.of_accepted, "accepted error")
                yield f"{one_line(name)}: order {order} accepts {percent_text(accepted)} of the shots, and {gain}"
            elif order:
                gain = _gain(runs[0], run, "logical error")
                yield f"{one_line(name)}: order {order} keeps {percent_text(run.kept)} of the shots, and {gain}"


def _with_note(row: Row, note: str) -> Row:
    return replace(row, outcome=replace(row.outcome, reason="; ".join(filter(None, (row.outcome.reason, note)))))


def _gain(plain: LogicalError, flagged: LogicalError, figure: str) -> str:
    doubt = _STANDARD_DEVIATIONS * math.hypot(plain.error_bar, flagged.error_bar)
    if not flagged.kept_shots or abs(plain.error - flagged.error) <= doubt:
        return f"these shots cannot tell its {figure} from the plain circuit's."
    if not flagged.failures:
        return f"none of them fails, against {plain.failures:,} of the plain circuit's."
    if not plain.failures:
        return f"has a higher {figure} than the plain circuit."
    lower, higher = sorted((plain.error, flagged.error))
    times = f"{higher / lower:.1f}" if higher < 10 * lower else f"{higher / lower:,.0f}"
    article = "an" if figure[0] in "aeiou" else "a"
    return f"has {article} {figure} {times} times {'lower' if flagged.error == lower else 'higher'} than plain."
