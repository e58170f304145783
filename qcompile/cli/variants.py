"""The options that turn an encoder into its decoder or into an experiment."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Annotated, cast

from typer import Option

from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN
from qcompile.errors import InputError, quoted
from qcompile.experiments.bare import check_states
from qcompile.experiments.batch import with_settings
from qcompile.experiments.settings import MeasureOrBatch, check_settings
from qcompile.experiments.states import is_rotated, symbols_in
from qcompile.experiments.sweep import BOTH, numbers_of
from qcompile.experiments.tomography import TOMOGRAPHY, plan_tomography
from qcompile.io.results import AnyResult, encoder_of

_PANEL = "In place of the bare encoder"

DecodeOption = Annotated[bool, Option("--decode", help="Give the encoder's inverse.", rich_help_panel=_PANEL)]
PrepareOption = Annotated[
    str | None,
    Option(
        "--prepare",
        metavar="STATES",
        help="First prepare each input, or all, in one of 0 1 + - i -i, T or bloch:THETA:PHI. "
        "For a memory, both makes a batch of 0 and +.",
        rich_help_panel=_PANEL,
    ),
]
MeasureOption = Annotated[
    MeasureOrBatch | None,
    Option(
        "--measure",
        help="Then read the logical qubits in this basis, or undo the encoder and measure every wire. "
        "tomography makes a batch of the experiments that determine the state.",
        rich_help_panel=_PANEL,
    ),
]
BaselineOption = Annotated[
    bool | None,
    Option(
        "--baseline/--no-baseline",
        help="Add the same experiment on the best bare qubit, which makes a batch. A saved batch keeps its own.",
        show_default=False,
    ),
]


def parse_rounds(text: str) -> list[int]:
    """The numbers of `--rounds`, in ascending order."""
    parts = [part.strip() for part in text.split(",")]
    if not all(re.fullmatch("[+-]?[0-9]{1,18}", part) for part in parts):
        raise InputError(f"--rounds takes a whole number, or several such as 2,4,8, not {quoted(text)}.")
    return numbers_of(map(int, parts))


@dataclass(frozen=True)
class Variant:
    """What the user asked to have made of the encoder."""

    decode: bool = False
    prepare: str | None = None
    measure: MeasureOrBatch | None = None
    baseline: bool | None = None

    def __post_init__(self) -> None:
        if self.decode and self.is_experiment:
            raise InputError(
                "--decode does not go with --prepare or --measure. To encode, decode and measure, use --measure undo."
            )
        if self.decode and self.baseline:
            raise InputError("--decode does not go with --baseline. To encode, decode and measure, use --measure undo.")

    def check(self, code: Code, state: tuple[str, ...], *, flagged: bool = False) -> None:
        """Refuse, ahead of the search, what will not suit an encoder of this state, or one with flags."""
        if flagged and self.decode:
            raise InputError("a fault-tolerant preparation has no inverse, as its flags are measured. Drop --decode.")
        if self.prepare == BOTH:
            raise InputError("--prepare both is for `qcompile memory`. An encoder's experiment prepares one state.")
        measure = None if self.measure == TOMOGRAPHY else self.measure
        prepared = iter(check_settings(self.prepare, measure, code.k, state.count(OPEN), flagged=flagged))
        states = [next(prepared) if symbol == OPEN else symbol for symbol in state]
        if self.measure == TOMOGRAPHY:
            plan_tomography(code, states)
        if self.baseline and self.measure is None:
            raise InputError("--baseline repeats an experiment on a bare qubit, so it needs --measure.")
        if self.baseline:
            check_states(states)

    def of(self, result: AnyResult, rounds: str | None = None) -> AnyResult:
        """The variant of a result. A saved experiment keeps whichever of its settings is not given anew."""
        if self.decode and rounds is not None:
            raise InputError("--decode does not go with --rounds. Leave one out.")
        if self.decode:
            return encoder_of(result).inverse()
        numbers = None if rounds is None else parse_rounds(rounds)
        varied = with_settings(
            result, prepare=self.prepare, measure=self.measure, rounds=numbers, baseline=self.baseline
        )
        return cast("AnyResult", varied)

    @property
    def is_experiment(self) -> bool:
        return self.prepare is not None or self.measure is not None

    @property
    def is_batch(self) -> bool:
        return self.measure == TOMOGRAPHY or bool(self.baseline)

    @property
    def is_clifford(self) -> bool:
        return self.prepare in (None, BOTH) or not any(map(is_rotated, symbols_in(self.prepare or "")))
