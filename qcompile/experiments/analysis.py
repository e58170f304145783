"""What an experiment's shots say: expectations, the accepted fraction and logical outcomes, raw and corrected."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from qcompile._support.numbers import with_error
from qcompile.experiments.notebook import analysis_html


@dataclass(frozen=True)
class Estimate:
    """A mean with its error bar: half the width of the Wilson interval at one standard deviation."""

    value: float
    error: float

    def __str__(self) -> str:
        return with_error(self.value, self.error)


@dataclass(frozen=True)
class Observable:
    """A measured operator on the code's qubits.

    Attributes:
        name: `S2` for stabilizer 2, `S0*S3` for a product, `Z0` for logical Z of qubit 0, `L0` for observable 0
            of a user's circuit, whose `operator` is empty.
        ideal: The expectation without noise, +1 or -1; None if the outcome is left to chance.
        expectation: Over all shots that raise no flag.
        accepted_expectation: Over the accepted shots; None if there are none.
        corrected_expectation: Of a logical operator, over the same shots as `expectation`, after error correction.
            Correction leaves an outcome that is left to chance as it is.
    """

    name: str
    operator: str
    ideal: int | None
    expectation: Estimate
    accepted_expectation: Estimate | None
    corrected_expectation: Estimate | None = None


@dataclass(frozen=True)
class DetectorRate:
    """How often a detector fired, of all shots. One that fires far more often than predicted is near a bad qubit.

    Attributes:
        qubits: The device's qubits whose measurements it compares.
        round: The round that completes it, from 1; 0 for a check of flags.
        predicted: The rate under the noise model; None without a calibration.
    """

    qubits: tuple[int, ...]
    round: int
    rate: Estimate
    predicted: float | None


ALWAYS = Estimate(1.0, 0.0)


@dataclass(frozen=True)
class Analysis:
    """What the shots say. One is kept unless a flag or post-selection discards it, and accepted if no detector fires.

    A detector is a measured stabilizer, a check of flags, or in a program with rounds one of its own detectors.

    Attributes:
        read_as: The bit order in which the counts were read, or `simulated`.
        stabilizers: Empty for a program with rounds.
        accepted, kept: Fractions of all shots.
        outcomes: The fraction of the kept shots with each logical outcome, most frequent first. An outcome has a
            character for each of `logicals`, in order: 0 for +1 and 1 for -1.
        accepted_outcomes: The same among the accepted shots.
        corrected_outcomes: The same among the kept shots after error correction; None if they were not decoded.
        logical_error: The fraction of the kept shots in which, after error correction, some logical operator lacks
            its ideal value; None if none has one, or if they were not decoded.
        decoder: Its name, or why there is none.
        raw_logical_error: Like `logical_error`, without correction.
        accepted_logical_error: The same among the accepted shots; None if there are none.
        detectors: In the order of the noisy circuit's.
        rounds: Of a memory; else 0.
        error_per_round: Of one logical qubit of a memory, after correction: its expectation falls as
            exp(-2 error_per_round rounds). It includes the faults of the preparation and of the last measurement.
            None if the logical value is lost altogether.
    """

    shots: int
    read_as: str
    stabilizers: tuple[Observable, ...]
    accepted: Estimate
    logicals: tuple[Observable, ...]
    outcomes: dict[str, float]
    accepted_outcomes: dict[str, float]
    kept: Estimate = ALWAYS
    corrected_outcomes: dict[str, float] | None = None
    logical_error: Estimate | None = None
    decoder: str = "none"
    raw_logical_error: Estimate | None = None
    accepted_logical_error: Estimate | None = None
    detectors: tuple[DetectorRate, ...] = ()
    rounds: int = 0
    error_per_round: Estimate | None = None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def _repr_html_(self) -> str:
        return analysis_html(self)


@dataclass(frozen=True)
class Comparison:
    """An error of the encoded state beside that of bare qubits. Either is None if the shots do not give it.

    Attributes:
        lower: `encoded` or `bare`, if that error is the lower by two standard deviations; else `undecided`.
    """

    figure: str
    encoded: Estimate | None
    bare: Estimate | None
    lower: str


@dataclass(frozen=True)
class BatchAnalysis:
    """The analysis of each result of a batch, by its name. A batch with a purpose gets a subclass that says more.

    Attributes:
        baseline: Empty unless the batch has one. The first comparison decides on break-even.
        break_even: Whether the encoded state beats the bare one; None if the batch does not show either.
        verdict: The same in words, with what limits the claim.
    """

    analyses: dict[str, Analysis]
    baseline: tuple[Comparison, ...] = field(default=(), kw_only=True)
    break_even: bool | None = field(default=None, kw_only=True)
    verdict: str = field(default="", kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        fields = asdict(self)
        analyses = fields.pop("analyses")
        return fields | {"analyses": analyses}

    def _repr_html_(self) -> str:
        return analysis_html(self)
