"""The `qcompile` command."""

from __future__ import annotations

import atexit
import gc
import io
import os
import pkgutil
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Annotated, Any

import typer

from qcompile._support.startup import INTERRUPTED, quit_on_interrupt, raise_on_interrupt
from qcompile._support.version import __version__
from qcompile.cli import commands
from qcompile.cli.strict import StrictCommand
from qcompile.cli.terminal import notice
from qcompile.errors import InputWarning, QcompileError, VerificationError

NOT_VERIFIED, BAD_INPUT = 1, 2
PIPE_CLOSED = 141  # As a shell reports SIGPIPE.
_SIGNED_CODE = re.compile(r"^-(?=[IXYZ_][IXYZ_0-9*,+-]*$)")


def command_names() -> list[str]:
    """Every command, with the main one first."""
    return sorted((module.name for module in pkgutil.iter_modules(commands.__path__)), key="compile".__ne__)


def build_app(names: Iterable[str]) -> typer.Typer:
    """The application with these commands. Only their modules are imported."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_main_options)
    for name in names:
        app.command(name, cls=StrictCommand)(import_module(f"{commands.__name__}.{name}").command)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. Without arguments, it is the whole process and reads `sys.argv`."""
    if arguments is None:
        # Imports make many objects and little garbage. Sweeping them, also at exit, would take a fifth of a short run.
        gc.set_threshold(1_000_000)
        atexit.register(gc.freeze)
    _prepare_streams()
    try:
        with _warnings_as_notices():
            status = _run(sys.argv[1:] if arguments is None else list(arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except OSError as error:
        _discard_output()
        notice(f"{type(error).__name__}: {error}")
        return BAD_INPUT
    finally:
        quit_on_interrupt()
    if status == INTERRUPTED:
        notice("Interrupted.")
    return status


def _run(arguments: list[str]) -> int:
    names = [] if arguments == ["--version"] else command_names()
    # A code such as -ZZ is no option. The readers take the Unicode minus, which the parser leaves alone.
    arguments = [_SIGNED_CODE.sub("\u2212", argument) for argument in arguments]
    try:
        app = build_app(arguments[:1] if arguments and arguments[0] in names else names)
        raise_on_interrupt()
        app(arguments, prog_name="qcompile")
    except QcompileError as error:
        notice(f"{type(error).__name__}: {error}")
        return NOT_VERIFIED if isinstance(error, VerificationError) else BAD_INPUT
    except SystemExit as stop:
        # Typer and rich both exit with 1 on a closed pipe, and our 1 means a failed verification.
        if isinstance(stop.__context__, BrokenPipeError):
            raise stop.__context__ from None
        return int(stop.code or 0)
    return 0


@contextmanager
def _warnings_as_notices() -> Iterator[None]:
    """Our own warnings are for the user, who has no use for the line of source that raised them."""
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, InputWarning):
            notice(f"Notice: {message}")
        else:
            show_others(message, category, *where, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = show
        yield


def _prepare_streams() -> None:
    """Let any text be printed, whatever the encoding, and also if the process was started with a stream closed."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _discard_output() -> None:
    """Keep the interpreter's last flush from failing again on output that has nowhere to go."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _print_version(asked: bool) -> None:
    if asked:
        print(f"qcompile {__version__}")
        raise typer.Exit


def _main_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Compile verified encoders of quantum error-correcting codes for real chips."""
