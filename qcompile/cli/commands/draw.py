"""qcompile draw"""

from __future__ import annotations

import sys
from typing import Annotated

from typer import Argument, Option

from qcompile.cli.output import STANDARD_OUTPUT, check_destination, write_content
from qcompile.cli.terminal import notice
from qcompile.drawing import Part, draw
from qcompile.errors import InputError
from qcompile.io.results import load_result


def command(
    result: Annotated[str, Argument(metavar="RESULT", help="A result file, as compile, memory or place writes it.")],
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="A .svg, .png or .pdf file. By default, SVG on standard output."),
    ] = None,
    part: Annotated[Part, Option("--part", help="What to draw. both leaves out a very large circuit.")] = "both",
) -> None:
    """Draw a result's place on the chip, and its circuit."""
    if output is None and sys.stdout.isatty():
        raise InputError("a terminal cannot show the picture. Add -o FILE.svg, .png or .pdf.")
    check_destination(output, [result])
    if output in (None, STANDARD_OUTPUT):
        write_content(draw(load_result(result), part=part), None)
    else:
        draw(load_result(result), output, part=part)
        notice(f"Wrote {output}.")
