"""IBM's offline judges. A test module that imports this is skipped without the SDK."""

from functools import cache

import pytest

fake_provider = pytest.importorskip("qiskit_ibm_runtime.fake_provider")
qasm3_import = pytest.importorskip("qiskit_qasm3_import")
aer = pytest.importorskip("qiskit_aer")


@cache
def target_of(chip):
    return getattr(fake_provider, "Fake" + chip.removeprefix("ibm-").title())().target


def validated(circuit, chip):
    from qiskit_ibm_runtime.utils.validations import validate_isa_circuits

    validate_isa_circuits([circuit], target_of(chip))
    return circuit
