"""An analysis in tables, for `analyze` and `simulate`."""

from __future__ import annotations

import math

from qcompile._support.numbers import share_text
from qcompile.algebra.pauli import Pauli
from qcompile.cli.detector_report import print_detectors
from qcompile.cli.terminal import console, table
from qcompile.experiments.analysis import ALWAYS, Analysis, Observable
from qcompile.experiments.experiment import Experiment
from qcompile.ir.program import Program

_OUTCOMES_SHOWN = 16
_WIDEST_OPERATOR = 50


def print_report(run: Experiment | Program, analysis: Analysis) -> None:
    if isinstance(run, Experiment):
        _print_experiment(run, analysis)
    else:
        _print_rounds(run, analysis)


def _print_experiment(experiment: Experiment, analysis: Analysis) -> None:
    encoder, show = experiment.encoder, console().print
    advice = "`qcompile compare` rates a full round of correction." if encoder.flags else "--measure undo reveals all."
    if encoder.flags:
        show(f"Kept fraction: {analysis.kept}. The tables leave out the shots that raised a flag.\n")
    if analysis.stabilizers:
        rows = [(found.name, _operator(found), found.expectation) for found in analysis.stabilizers]
        show(table(("stabilizer", "operator", "expectation"), rows))
    else:
        shot = "kept shot" if encoder.flags else "shot"
        show(f"This measurement reveals no stabilizer, so every {shot} is accepted. {advice}")
    print_detectors(analysis.detectors, encoder.device, only_suspects=True)
    show(f"\nAccepted fraction: {analysis.accepted}")
    if analysis.logicals:
        _print_logicals(analysis, "kept shots" if encoder.flags else "all shots")
        _print_errors(analysis)
    seen = {qubit for logical in experiment.readout.logicals if logical.word for qubit in logical.word.support}
    if unseen := encoder.code.k - len(seen):
        show(f"\nThis measurement reveals nothing of {unseen} logical qubit(s). {advice}")


def _print_rounds(program: Program, analysis: Analysis) -> None:
    """The answer comes first: the tables of a long experiment are for looking up."""
    show, discards = console().print, analysis.kept != ALWAYS
    if discards:
        cause = f"fired a detector by round {program.postselect}" if program.postselect else "raised a flag"
        show(f"Kept fraction: {analysis.kept}. The logical figures leave out the shots that {cause}.")
    show(f"Accepted fraction: {analysis.accepted}, in which no detector fired")
    if analysis.logicals:
        _print_errors(analysis)
        _print_logicals(analysis, "kept shots" if discards else "all shots")
    else:
        show("The circuit has no observable, so there is nothing to decode.")
    print_detectors(analysis.detectors, program.device)


def _print_errors(analysis: Analysis) -> None:
    raw, corrected, accepted = analysis.raw_logical_error, analysis.logical_error, analysis.accepted_logical_error
    lines = ["", f"Decoder: {analysis.decoder}"]
    if raw:
        lines.append(f"Logical error without correction: {raw}")
        lines += [f"Logical error after correction: {corrected}"] * bool(corrected)
        lines.append(f"Logical error of the accepted shots: {accepted or 'none was accepted'}")
    if analysis.error_per_round:
        lines.append(
            f"Error per round: {analysis.error_per_round} for one logical qubit, over {analysis.rounds} round(s). "
            "It includes the faults of both ends."
        )
    elif analysis.rounds and corrected:
        lines.append("Error per round: unknown, as these shots show no trace of the logical value. Use fewer rounds.")
    if raw and corrected and corrected.value - raw.value > 3 * math.hypot(raw.error, corrected.error):
        lines.append("Correction made these shots worse, so they do not fit its model. Check the bit order and chip.")
    console().print(*lines, sep="\n", soft_wrap=True)


def _print_logicals(analysis: Analysis, raw: str) -> None:
    show, corrected = console().print, analysis.corrected_outcomes
    columns = {raw: analysis.outcomes, "accepted shots": analysis.accepted_outcomes}
    if corrected is not None:
        columns["corrected"] = corrected
    show("", table(("logical", "operator", "ideal", *columns), map(_logical_row, analysis.logicals)), "")

    outcomes = list(analysis.outcomes | (corrected or {}))
    rows = [(o, *(share_text(shares.get(o, 0)) for shares in columns.values())) for o in outcomes[:_OUTCOMES_SHOWN]]
    show(table(("logical outcome", *columns), rows))
    if len(outcomes) > _OUTCOMES_SHOWN:
        show(f"and {len(outcomes) - _OUTCOMES_SHOWN} more; --format json lists all.")


def _logical_row(found: Observable) -> tuple[object, ...]:
    ideal = "any" if found.ideal is None else f"{found.ideal:+}"
    row = found.name, _operator(found), ideal, found.expectation, found.accepted_expectation or "none"
    return (*row, found.corrected_expectation) if found.corrected_expectation else row


def _operator(found: Observable) -> str:
    """A long operator is told by its letters other than I."""
    if len(found.operator) <= _WIDEST_OPERATOR:
        return found.operator
    operator = Pauli.parse(found.operator)
    return "-" * operator.negative + " ".join(operator.factors())
