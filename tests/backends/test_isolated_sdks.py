"""The SDKs that cannot share the main environment, each tested in the one that QCOMPILE_IQM_PYTHON names.

IQM's client needs an older pydantic than IBM's runtime, and Braket an older cloudpickle than Dask. That environment
holds this project with its extras `iqm` and `braket`, and pytest.
"""

import os
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent


def test_iqm_and_braket_accept_their_payloads():
    python = os.environ.get("QCOMPILE_IQM_PYTHON")
    if not python:
        pytest.skip("QCOMPILE_IQM_PYTHON does not name an environment with this project's extras iqm and braket")
    checks = sorted(HERE.glob("isolated/check_*.py"))
    arguments = ["-q", "-o", "addopts=--import-mode=importlib", "-p", "no:cacheprovider", *checks]
    done = subprocess.run(
        [python, "-m", "pytest", *arguments],
        env={name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
        | {"QCOMPILE_FORBID_SKIPS": "1"},
        capture_output=True,
        text=True,
    )
    assert checks
    assert done.returncode == 0, done.stdout[-8000:] + done.stderr[-2000:]
