"""Google's offline judges. A test module that imports this is skipped without the SDK."""

from functools import cache

import pytest

cirq_google = pytest.importorskip("cirq_google")

PROCESSORS = {"google-willow": "willow_pink", "google-sycamore": "weber"}


@cache
def grid_device(chip):
    return cirq_google.engine.create_device_from_processor_id(PROCESSORS[chip])


def deserialized(content):
    return cirq_google.CIRCUIT_SERIALIZER.deserialize(cirq_google.api.v2.program_pb2.Program.FromString(content))
