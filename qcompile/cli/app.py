"""The `qcompile` command."""

from __future__ import annotations

import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

import typer

from qcompile.cli import commands
from qcompile.errors import QcompileError, VerificationError


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback(help="Compile verified encoders of quantum error-correcting codes for real chips.")(lambda: None)
    for module in pkgutil.iter_modules(commands.__path__):
        app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    try:
        build_app()(arguments, prog_name="qcompile")
    except QcompileError as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr)
        return 1 if isinstance(error, VerificationError) else 2
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0
