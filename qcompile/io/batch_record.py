"""A batch as result JSON."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from qcompile._support.limits import check_limit
from qcompile.errors import InputError, QcompileError, quoted
from qcompile.experiments.batch import MAX_RESULTS, Batch
from qcompile.ir.result import Result


def batch_from_dict(record: Mapping[str, Any], read: Callable[[dict[str, Any]], Result]) -> Batch:
    """Read what `Batch.to_dict` gives. `read` opens and verifies the whole record of one result."""
    fields, shared = record["batch"], {key: value for key, value in record.items() if key != "batch"}
    has_keys = isinstance(fields, dict) and fields.keys() - {"baseline"} == {"purpose", "results"}
    if not (has_keys and isinstance(fields["results"], dict)):
        raise InputError(f'"batch" must hold "purpose" and the object "results"; it is {quoted(fields)}.')
    if not isinstance(baseline := fields.get("baseline", False), bool):
        raise InputError(f'"baseline" must be true or false, not {quoted(baseline)}.')
    check_limit(len(fields["results"]), MAX_RESULTS, "results", '"batch"')
    results = {}
    for name, own in fields["results"].items():
        if not isinstance(own, dict) or "batch" in own:
            raise InputError(f"{quoted(name)} in the batch must hold the fields of one result, not {quoted(own)}.")
        try:
            results[name] = read(shared | own)
        except QcompileError as error:
            raise type(error)(f"{quoted(name)} in the batch: {error}") from None
    return Batch(results, fields["purpose"], baseline)
