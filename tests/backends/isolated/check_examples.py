"""The examples whose SDKs live in the second environment."""

import pytest

from tests.backends.examples import ISOLATED, run_section


@pytest.mark.parametrize("title", ISOLATED)
def test_the_examples_run(title, cli):
    run_section("providers.md", title, cli)
