"""The examples of the two pages, against fake and local back ends."""

import pytest

from tests.backends.examples import ISOLATED, run_section, sections

NEEDS = {
    "IBM": ("qiskit_ibm_runtime", "qiskit_aer"),
    "Rounds": ("qiskit_aer",),
    "Inside your own program": ("qiskit",),
    "Google": ("cirq_google",),
    "IonQ": ("cirq_ionq", "ionq_core"),
    "Quantinuum": ("pytket.extensions.quantinuum", "pytket_pecos"),
}


@pytest.mark.parametrize(
    ("page", "title"),
    [(page, title) for page in ("providers.md", "experiments.md") for title in sections(page) if title not in ISOLATED],
)
def test_the_examples_run(page, title, cli):
    for module in NEEDS.get(title, ()):
        pytest.importorskip(module)
    run_section(page, title, cli)
