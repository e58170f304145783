"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

from tests.released_api import surface

# Two arguments of release 0.1 now default to None. A call that was valid then does what it did.
WIDENED = {
    ("verify_circuit", "1 code"): "1 code=None",
    ("compare", "* methods=('standard-form', 'standard-form-2', 'conjugation', 'auto')"): "* methods=None",
}


@pytest.mark.parametrize(
    "record", sorted((Path(__file__).parent / "releases").glob("*.json")), ids=lambda path: path.stem
)
def test_every_released_name_argument_and_flag_is_still_there(record):
    today, released = surface(), json.loads(record.read_text())
    assert [name for name in released if name not in today] == []
    for name, parts in released.items():
        assert [part for part in parts if WIDENED.get((name, part), part) not in today[name]] == [], name
