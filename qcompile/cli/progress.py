"""Progress on standard error: a bar on a terminal, plain lines elsewhere, and nothing for short work."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from qcompile._support.control import Progress
from qcompile.cli.terminal import console, notice

BAR_AFTER_SECONDS = 1.5
LINE_EVERY_SECONDS = 10.0
_KERNELS = "Compiling the search kernels, which takes up to a minute."
_KERNELS_CACHED = "The kernels are cached. Later runs reuse them."


@contextmanager
def show_progress() -> Iterator[Callable[[Progress], None]]:
    """Give the callback for `progress=`. A thread draws, so that work which sends no reports still shows life."""
    display = _Display()
    thread = threading.Thread(target=display.draw_bar if sys.stderr.isatty() else display.write_lines, daemon=True)
    thread.start()
    try:
        yield display.update
    finally:
        display.finished.set()
        thread.join()


class _Display:
    def __init__(self) -> None:
        self.finished = threading.Event()
        self._started = time.monotonic()
        self._latest: Progress | None = None
        self._said: set[str] = set()

    def update(self, report: Progress) -> None:
        self._latest = report
        if report.activity == "compiling kernels":
            news = _KERNELS_CACHED if report.fraction == 1 else _KERNELS
            if news not in self._said:
                self._said.add(news)
                notice(news)

    def write_lines(self) -> None:
        while not self.finished.wait(LINE_EVERY_SECONDS):
            notice(self._status())

    def draw_bar(self) -> None:
        if self.finished.wait(BAR_AFTER_SECONDS):
            return
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        with Live(console=console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False) as live:
            while not self.finished.wait(0.2):
                fraction = self._latest.fraction if self._latest else None
                line = Table.grid(padding=(0, 1))
                line.add_row(ProgressBar(None if fraction is None else 1, fraction or 0, width=20), self._status())
                live.update(line, refresh=True)

    def _status(self) -> str:
        report = self._latest
        text: str = report.activity if report else "working"
        if report and report.fraction is not None:
            text += f" {report.fraction:.0%}"
        if report and report.two_qubit_gates is not None:
            text += f", best so far {report.two_qubit_gates} two-qubit gates"
        return f"{text} ({time.monotonic() - self._started:.0f} s)"
