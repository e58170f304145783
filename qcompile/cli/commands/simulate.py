"""qcompile simulate"""

from __future__ import annotations

import json
from typing import Annotated, Any

from typer import Argument, Option

from qcompile.cli import analysis_options as shared
from qcompile.cli.analysis_output import (
    AnalysisOutputOption,
    check_analysis_output,
    write_analysis,
)
from qcompile.cli.analysis_report import print_report
from qcompile.cli.batch_report import print_batch_report
from qcompile.cli.progress import show_progress
from qcompile.cli.terminal import console, notice, printable
from qcompile.cli.variants import BaselineOption, MeasureOption, PrepareOption, parse_rounds
from qcompile.experiments.batch import Batch
from qcompile.experiments.experiment import Experiment
from qcompile.io.results import load_result
from qcompile.ir.program import Program
from qcompile.noise.model import LEFT_OUT, noise_model
from qcompile.pipeline.settings import decoder_to_use
from qcompile.pipeline.simulation import DEFAULT_SHOTS, simulate_batch, simulate_run, to_simulate, what_to_simulate


def command(
    result: Annotated[str, Argument(metavar="RESULT", help="Any result file but a decoder's.")],
    shots: Annotated[int, Option("--shots", metavar="N", help="How many shots to sample.")] = DEFAULT_SHOTS,
    seed: Annotated[int, Option("--seed", metavar="N", help="The same seed gives the same shots.")] = 0,
    device: Annotated[
        str | None,
        Option("--device", "-d", metavar="DEVICE", help="Use this chip's calibration in place of the saved one."),
    ] = None,
    format: shared.ReportFormatOption = None,
    output: AnalysisOutputOption = None,
    rounds: shared.RoundsOption = None,
    postselect: shared.PostselectOption = None,
    decouple: shared.DecoupleOption = None,
    decoder: shared.DecoderOption = "auto",
    jobs: shared.JobsOption = None,
    uncorrected: shared.UncorrectedOption = False,
    prepare: PrepareOption = None,
    measure: MeasureOption = None,
    baseline: BaselineOption = None,
) -> None:
    """Sample an experiment under the chip's noise model, and print what analyze would.

    A bare encoder gets |0> on each input, and
    the measurement that reveals most: tomography for T, bell and the like.
    """
    check_analysis_output(output, (result, device))
    settled, chosen = (
        to_simulate(load_result(result), prepare, measure, None if rounds is None else parse_rounds(rounds), baseline),
        decoder_to_use(decoder, not uncorrected, jobs),
    )
    run = what_to_simulate(settled.first if isinstance(settled, Batch) else settled, device, postselect=postselect)
    run = run.with_decoupling(decouple)
    chip = run.encoder.device if isinstance(run, Experiment) else run.device
    missing = noise_model(chip).missing
    with show_progress() as progress:
        if isinstance(settled, Batch):
            analysis: Any = simulate_batch(settled, device, postselect, shots, seed, chosen, progress, decouple)
        else:
            analysis = simulate_run(run, shots, seed, chosen, progress)
    write_analysis(output, analysis, settled, chip=chip.name)
    lacking = f"Not calibrated: {', '.join(missing)}. Their noise is left out, so the prediction is too good."
    if format:
        print(json.dumps(analysis.to_dict(), indent=1))
        if missing:
            notice(lacking)
        return
    lines = [*_describe(run, shots), f"The noise model leaves out {LEFT_OUT}.", *[lacking] * bool(missing)]
    if isinstance(settled, Batch):
        lines[0] = (
            f"{shots} shots of each of {len(settled.results)} experiment(s), simulated on {printable(chip.name)}."
        )
    console().print(*lines, "", sep="\n", soft_wrap=True)
    if isinstance(settled, Batch):
        print_batch_report(analysis)
    else:
        print_report(run, analysis)


def _describe(run: Experiment | Program, shots: int) -> list[str]:
    from qcompile.native.echo import decouples
    from qcompile.noise.rounds import understates_waiting

    prepared = f"--prepare {','.join(run.prepare)} " * bool(run.prepare)
    if isinstance(run, Experiment):
        figures = run.encoder.metrics
        return [
            f"{shots} shots of {prepared}--measure {run.measure}, simulated on {printable(run.encoder.device.name)}.",
            f"The encoder alone has {figures.expected_faults:.3g} expected faults, "
            f"and an undetected error of {figures.undetected_error:.2g}.",
        ]
    what = f"{prepared}--rounds {run.rounds}" if run.rounds else "the circuit"
    what += " with echo pulses" * decouples(run)
    understated = "The chip does not say how long a readout lasts, so the noise of waiting is understated."
    simulated = f"{shots} shots of {what}, simulated on {printable(run.device.name)}."
    return [simulated, *[understated] * understates_waiting(run.device)]
