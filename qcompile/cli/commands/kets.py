"""`qcompile kets`."""

from __future__ import annotations

from typing import Annotated, Literal

from typer import Option

from qcompile.cli.code_input import CodeArgument, FromOption, GaugeGroupOption, HxOption, HzOption, read_code
from qcompile.codes.kets import logical_kets


def command(
    code: CodeArgument = None,
    gauge_fix: Annotated[Literal["x", "z"], Option("--gauge-fix", help="Which gauge operators read +1.")] = "z",
    source_format: FromOption = None,
    gauge_group: GaugeGroupOption = False,
    hx: HxOption = None,
    hz: HzOption = None,
) -> None:
    """List a small code's logical basis states, without their normalization."""
    for label, ket in logical_kets(read_code(code, source_format, gauge_group, hx, hz), gauge_fix=gauge_fix).items():
        print(f"|{label}>_L = {ket}" if label else ket)
