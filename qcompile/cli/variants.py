"""The options that turn an encoder into its decoder or into an experiment."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from typer import Option

from qcompile.errors import InputError
from qcompile.experiments.experiment import Experiment
from qcompile.experiments.settings import Measure, check_settings
from qcompile.io.results import AnyResult, encoder_of

_PANEL = "In place of the bare encoder"

DecodeOption = Annotated[bool, Option("--decode", help="Give the encoder's inverse.", rich_help_panel=_PANEL)]
PrepareOption = Annotated[
    str | None,
    Option(
        "--prepare",
        metavar="STATES",
        help="First prepare each input, or all, in one of 0 1 + - i -i, T or bloch:THETA:PHI.",
        rich_help_panel=_PANEL,
    ),
]
MeasureOption = Annotated[
    Measure | None,
    Option(
        "--measure",
        help="Then read the logical qubits in this basis, or undo the encoder and measure every wire.",
        rich_help_panel=_PANEL,
    ),
]


@dataclass(frozen=True)
class Variant:
    """What the user asked to have made of the encoder."""

    decode: bool = False
    prepare: str | None = None
    measure: Measure | None = None

    def __post_init__(self) -> None:
        if self.decode and self.is_experiment:
            raise InputError(
                "--decode does not go with --prepare or --measure. To encode, decode and measure, use --measure undo."
            )

    def check(self, logicals: int, inputs: int, *, flagged: bool = False) -> None:
        """Refuse, ahead of the search, what will not suit an encoder with this many inputs, or with flags."""
        if flagged and self.decode:
            raise InputError("a fault-tolerant preparation has no inverse, as its flags are measured. Drop --decode.")
        check_settings(self.prepare, self.measure, logicals, inputs, flagged=flagged)

    def of(self, result: AnyResult) -> AnyResult:
        """The variant of a result. A saved experiment keeps whichever of its two settings is not given anew."""
        if self.decode:
            return encoder_of(result).inverse()
        if not self.is_experiment:
            return result
        prepare, measure = (result.prepare, result.measure) if isinstance(result, Experiment) else (None, None)
        bases = result.chosen_bases if isinstance(result, Experiment) and self.measure in (None, measure) else None
        prepare = prepare if self.prepare is None else self.prepare
        return Experiment(encoder_of(result), prepare, self.measure or measure, bases=bases)

    @property
    def is_experiment(self) -> bool:
        return self.prepare is not None or self.measure is not None
