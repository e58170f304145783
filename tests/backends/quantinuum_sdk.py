"""Quantinuum's offline judges. A test module that imports this is skipped without the SDK."""

from functools import cache

import pytest

quantinuum = pytest.importorskip("pytket.extensions.quantinuum")
pytest.importorskip("pytket_pecos")


@cache
def backend(name):
    return quantinuum.QuantinuumBackend(name, api_handler=quantinuum.QuantinuumAPIOffline())
