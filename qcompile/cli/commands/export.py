"""qcompile export"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from qcompile.cli.analysis_options import RoundsOption
from qcompile.cli.output import (
    STANDARD_OUTPUT,
    CliffordOption,
    FormatOption,
    OutputOption,
    VerboseOption,
    check_output,
    emit,
    write_content,
)
from qcompile.cli.terminal import notice
from qcompile.cli.variants import DecodeOption, MeasureOption, PrepareOption, Variant
from qcompile.errors import InputError
from qcompile.experiments.batch import Batch
from qcompile.experiments.experiment import Experiment, measuring_experiment
from qcompile.experiments.noisy import noisy_stim_text
from qcompile.io.results import device_of, load_result
from qcompile.ir.backend import FORMAT_OF_SUFFIX

NoisyOption = Annotated[
    bool,
    Option(
        "--noisy",
        help="With --format stim: the experiment with the chip's noise, its detectors and its observables.",
        rich_help_panel="Output",
    ),
]


def command(
    result: Annotated[str, Argument(metavar="RESULT", help="A result file, as compile -o FILE.json writes it.")],
    format: FormatOption = None,
    output: OutputOption = None,
    clifford: CliffordOption = False,
    noisy: NoisyOption = False,
    verbose: VerboseOption = False,
    decode: DecodeOption = False,
    prepare: PrepareOption = None,
    measure: MeasureOption = None,
    rounds: RoundsOption = None,
) -> None:
    """Write a saved result in another format, or show its summary."""
    saved = Variant(decode, prepare, measure).of(load_result(result), rounds)
    check_output(
        format,
        output,
        device_of(saved),
        native=not clifford,
        sources=[result],
        batch=isinstance(saved, Batch) and not noisy,
    )
    if noisy and isinstance(saved, Batch):
        raise InputError(
            "--noisy writes one experiment, and a batch has several. Choose one with --measure or --rounds."
        )
    if not noisy:
        emit(saved, format, output, native=not clifford, verbose=verbose)
    elif (format or FORMAT_OF_SUFFIX.get(Path(output or "").suffix.lower())) == "stim":
        _write_noisy(measuring_experiment(saved), output)
    else:
        raise InputError("only Stim's format can hold noise. Give --noisy with --format stim.")


def _write_noisy(experiment: Experiment, output: str | None) -> None:
    write_content(noisy_stim_text(experiment), output)
    if output not in (None, STANDARD_OUTPUT):
        chip = experiment.encoder.device.name
        notice(f"Wrote {output} (stim, --measure {experiment.measure}, with the noise of {chip}).")
    if all(logical.ideal is None for logical in experiment.readout.logicals):
        notice("This measurement fixes no logical value, so the circuit has no observable.")
