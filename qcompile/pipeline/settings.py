"""The settings of a run, which `analyze` and `simulate` apply to a saved result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral
from typing import Literal

from qcompile._support.control import Progress, count_jobs
from qcompile.decoding.interface import DecoderName, Decoding, check_decoder_name
from qcompile.errors import InputError, quoted
from qcompile.experiments.batch import Batch
from qcompile.experiments.experiment import Experiment
from qcompile.ir.program import Program
from qcompile.ir.result import Result

_MOST_JOBS_UNASKED = 3
"""Each process holds a decoder of its own, and about 100 MB."""


def has_rounds(result: object) -> bool:
    """Whether this is a memory, a placed circuit, or another result whose program states its own detectors."""
    return isinstance(result, Result) and not isinstance(result, Experiment | Batch) and result.program().has_rounds


def refuse_without_rounds(**settings: object) -> None:
    for name, value in settings.items():
        if value is not None:
            raise InputError(
                f"--{name} needs rounds of error correction, and this result is measured only once. "
                "`qcompile memory` makes one with rounds."
            )


def program_to_analyze(result: Result, postselect: int | None) -> Program:
    """The verified program of a result that `has_rounds`. A `postselect` of None keeps the result's own."""
    from qcompile.experiments.reading import detector_rounds

    result.verify()
    program = result.program()
    if not program.detectors and not program.observables:
        raise InputError("this circuit has no DETECTOR and no OBSERVABLE_INCLUDE, so there is nothing to analyze.")
    if postselect is None:
        return program
    last = program.rounds or max(detector_rounds(program), default=0)
    if isinstance(postselect, bool) or not isinstance(postselect, Integral) or not 0 <= int(postselect) <= last:
        raise InputError(
            f"postselect takes a whole number of rounds, from 0 to this experiment's {last}, not {quoted(postselect)}."
        )
    return replace(program, postselect=int(postselect))


def decoder_to_use(decoder: DecoderName, correct: bool, jobs: int | None) -> Decoding | None:
    check_decoder_name(decoder)
    if not correct and decoder != "auto":
        raise InputError(f"--no-correction leaves nothing for --decoder {decoder} to do. Drop one of them.")
    cores = count_jobs(jobs) if jobs is not None else min(count_jobs(None), _MOST_JOBS_UNASKED)
    return Decoding(decoder, cores) if correct else None


def reporter(
    progress: Callable[[Progress], None] | None, activity: Literal["sampling", "decoding"]
) -> Callable[[float], None] | None:
    """From the user's callback, one that takes the fraction that is done."""
    if progress is None:
        return None
    if not callable(progress):
        raise InputError(f"progress must be a function, not {quoted(progress)}.")
    return lambda fraction: progress(Progress(activity, fraction))
