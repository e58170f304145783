"""Ctrl-C while the `qcompile` command is still importing, or already ending, quits it without a traceback.

The package imports this first, since a command cannot catch anything until the package has loaded. A program that
merely imports qcompile keeps its own handling of Ctrl-C.
"""

import os
import signal
import sys

INTERRUPTED = 130  # As a shell reports SIGINT.


def quit_on_interrupt() -> None:
    """From now on, if this process is our command and does not ignore Ctrl-C."""
    program = sys.orig_argv[-len(sys.argv) :][:1]  # The script's path, or the module's name after -m.
    is_ours = any(os.path.basename(name) in ("qcompile", "qcompile.exe", "-mqcompile") for name in program)
    if is_ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _quit)


def raise_on_interrupt() -> None:
    """From now on, Ctrl-C is Python's `KeyboardInterrupt` again."""
    if signal.getsignal(signal.SIGINT) is _quit:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _quit(*_: object) -> None:
    try:
        os.write(2, b"Interrupted.\n")
    finally:
        os._exit(INTERRUPTED)


quit_on_interrupt()
