"""What holds for the whole test run."""

import os
import sys
from dataclasses import dataclass
from subprocess import DEVNULL, Popen

import pytest

from qcompile.cli.app import main


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Fill Numba's cache before xdist starts its workers, so that they do not each compile the kernels."""
    if session.config.getoption("numprocesses", None):
        # Side by side: a run for each mask width that the tests use, and one each for the flags and the cycles.
        requests = (
            "compile steane",
            "compile color-9",
            "compile steane --state 0 --fault-tolerant 1",
            "memory repetition-3 --format stim",
        )
        commands = (f"-m qcompile {request} --device ibm-fez --effort fast".split() for request in requests)
        for process in [Popen([sys.executable, *command], stdout=DEVNULL) for command in commands]:
            process.wait()


def _fail_if_skipped(report):
    if report.skipped and os.environ.get("QCOMPILE_FORBID_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"QCOMPILE_FORBID_SKIPS is set, so this must run and pass: {report.longrepr}"
        vars(report).pop("wasxfail", None)
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder, and check its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        done = Run(main(list(map(str, arguments))), *capsys.readouterr())
        assert done.status == status, done.err
        return done

    return run
