"""The extra `test` installs no provider's SDK, so a test that needs one is skipped there."""

import pytest

_PACKAGES = {"google": "cirq_google", "to_google": "cirq_google", "to_ionq": "cirq_ionq", "to_qiskit": "qiskit"}


def skip_without_sdk(target):
    """Skip the test unless this format can be written, or this method called."""
    if target in _PACKAGES:
        pytest.importorskip(_PACKAGES[target])
