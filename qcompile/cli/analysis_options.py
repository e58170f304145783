"""The options that `analyze` and `simulate` share."""

from __future__ import annotations

from typing import Annotated, Literal

from typer import Option

from qcompile.decoding.interface import DecoderName

_PANEL = "Decoding"

ReportFormatOption = Annotated[Literal["json"] | None, Option("--format", "-f", help="Print this in place of tables.")]
RoundsOption = Annotated[
    str | None,
    Option(
        "--rounds", metavar="N,...", help="The rounds of a memory, in place of the saved ones. Several make a batch."
    ),
]
PostselectOption = Annotated[
    int | None,
    Option(
        "--postselect",
        metavar="N",
        help="Discard the shots in which the first N rounds see anything, and decode the rest.",
        rich_help_panel=_PANEL,
    ),
]
DecoderOption = Annotated[
    DecoderName, Option("--decoder", help="auto takes the one that suits the experiment.", rich_help_panel=_PANEL)
]
JobsOption = Annotated[
    int | None,
    Option(
        "--jobs",
        "-j",
        metavar="N",
        help="Cores for a long run; by default up to 3.",
        rich_help_panel=_PANEL,
    ),
]
UncorrectedOption = Annotated[
    bool,
    Option(
        "--no-correction",
        help="Leave out error correction, which takes most of the time for a large code.",
        rich_help_panel=_PANEL,
    ),
]
DecoupleOption = Annotated[
    bool | None,
    Option(
        "--decouple/--no-decouple",
        help="Whether the run has echo pulses, for the noise model. By default, rounds on IBM's chips have them.",
        show_default=False,
    ),
]
