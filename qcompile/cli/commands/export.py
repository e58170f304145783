"""qcompile export"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from qcompile.cli.analysis_options import RoundsOption
from qcompile.cli.output import (
    STANDARD_OUTPUT,
    CliffordOption,
    DecoupleOption,
    FormatOption,
    NoMeasurementsOption,
    OutputOption,
    VerboseOption,
    check_output,
    emit,
    write_content,
)
from qcompile.cli.terminal import notice
from qcompile.cli.variants import BaselineOption, DecodeOption, MeasureOption, PrepareOption, Variant
from qcompile.errors import InputError
from qcompile.experiments.bare import BareMemory
from qcompile.experiments.batch import Batch
from qcompile.experiments.experiment import Experiment, measuring_experiment
from qcompile.io.results import device_of, load_result
from qcompile.ir.backend import FORMAT_OF_SUFFIX
from qcompile.ir.result import Result
from qcompile.pipeline.settings import has_rounds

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
    decouple: DecoupleOption = None,
    no_measurements: NoMeasurementsOption = False,
    noisy: NoisyOption = False,
    verbose: VerboseOption = False,
    decode: DecodeOption = False,
    prepare: PrepareOption = None,
    measure: MeasureOption = None,
    baseline: BaselineOption = None,
    rounds: RoundsOption = None,
) -> None:
    """Write a saved result in another format, or show its summary."""
    saved = Variant(decode, prepare, measure, baseline).of(load_result(result), rounds)
    if not noisy:
        waits = isinstance(saved, Batch) and any(isinstance(one, BareMemory) for one in saved.results.values())
        options: dict[str, Any] = {"native": not clifford, "decouple": decouple, "measurements": not no_measurements}
        check_output(
            format, output, device_of(saved), sources=[result], batch=isinstance(saved, Batch), waits=waits, **options
        )
        emit(saved, format, output, verbose=verbose, **options)
        return
    check_output(format, output, device_of(saved), native=not clifford, sources=[result])
    if isinstance(saved, Batch):
        raise InputError(
            "--noisy writes one experiment, and a batch has several. "
            "Choose one with --measure, --rounds, --prepare and --no-baseline."
        )
    if (format or FORMAT_OF_SUFFIX.get(Path(output or "").suffix.lower())) != "stim":
        raise InputError("only Stim's format can hold noise. Give --noisy with --format stim.")
    if no_measurements:
        raise InputError("--noisy writes detectors, which need the measurements. Leave out --no-measurements.")
    _write_noisy(saved, decouple, output)


def _write_noisy(saved: Result, decouple: bool | None, output: str | None) -> None:
    from qcompile.experiments.noisy import noisy_stim_text
    from qcompile.native.echo import decouples
    from qcompile.noise.even import with_noise_to_sample

    saved.verify()
    plain = with_noise_to_sample(saved.program()) if has_rounds(saved) else measuring_experiment(saved)
    run = plain.with_decoupling(decouple)
    write_content(noisy_stim_text(run), output)
    if output not in (None, STANDARD_OUTPUT):
        program = run.program() if isinstance(run, Experiment) else run
        settings = [f"--measure {program.basis}"] * bool(program.basis) + ["--decouple"] * decouples(program)
        notice(f"Wrote {output} ({', '.join(['stim', *settings])}, with the noise of {program.device.name}).")
    if isinstance(run, Experiment) and all(logical.ideal is None for logical in run.readout.logicals):
        notice("This measurement fixes no logical value, so the circuit has no observable.")
