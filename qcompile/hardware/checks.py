"""What the fields of a device must hold, whether they come from a file, a vendor or a call of `Device`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from statistics import median
from typing import Any, TypeVar

from qcompile.errors import quoted
from qcompile.hardware.timing import Durations

DEAD = 1.0
"""The error that marks a coupler or qubit as unusable."""

ERROR_KINDS = ("average", "pauli")
T2_KINDS = ("echo", "ramsey", "derived")
MID_CIRCUIT = ("measure", "reset")
"""What a chip may be able to do before its circuit ends."""

# Times outside these bounds, in seconds, are in another unit. Only ions keep their state for over ten seconds, and
# they show by their slow gates, or else by coupling every pair.
_SHORTEST_TIME = 1e-10
_LONGEST_DURATION = {"one_qubit": 0.01, "two_qubit": 0.01, "readout": 0.1, "reset": 0.1}
_LONGEST_COHERENCE = 10.0
_LONGEST_FOR_IONS = {"t1": 1e6, "t2": 1e4}
_FASTEST_GATE_OF_IONS = 1e-5
_MOST_T2_PER_T1 = 100  # Physics allows 2, and vendors' estimates exceed that a little.

_Item = TypeVar("_Item")


class FieldError(Exception):
    """A field's name and the rest of a sentence about it. The caller knows where the field came from."""

    def __init__(self, field: str, complaint: str) -> None:
        super().__init__(field, complaint)
        self.field, self.complaint = field, complaint


def checked_fields(given: Mapping[str, Any]) -> dict[str, Any]:
    """The size, couplers and calibration as tuples of plain numbers and text. Raises FieldError."""
    n = qubit_count(given.get("num_qubits"))
    edges = _edges(given.get("edges"), n)
    if n is None and edges is not None:
        n = len(items("labels", given.get("labels"))) or 1 + max(map(max, edges), default=0)
        _edges(edges, n)

    def each(field: str, read: Callable[[str, Any], _Item], count: int | None = n, what: str = "qubit") -> Any:
        return one_each(field, given.get(field), count, what, read)

    fields = {
        "num_qubits": n,
        "edges": edges,
        "directed": truth("directed", given.get("directed")),
        "one_qubit_gates": gate_names("one_qubit_gates", given.get("one_qubit_gates")),
        "labels": each("labels", _label),
        "coordinates": each("coordinates", _point),
        "edge_errors": each("edge_errors", _error, None if edges is None else len(edges), "edge"),
        "two_qubit_error": _common_error("two_qubit_error", given.get("two_qubit_error")),
        "qubit_errors": each("qubit_errors", _error),
        "readout_errors": each("readout_errors", _error),
        "error_kind": _error_kind(given.get("error_kind")),
        "t1": each("t1", _time),
        "t2": each("t2", _time),
        "t2_kind": _t2_kind(given.get("t2_kind")),
        "durations": _durations(given.get("durations")),
        "idle_error": _common_error("idle_error", given.get("idle_error")),
        "mid_circuit": _mid_circuit(given.get("mid_circuit")),
        "withdrawn": truth("withdrawn", given.get("withdrawn")),
    }
    _check_coherence(fields)
    return fields


def is_number(value: Any) -> bool:
    """Whether the value is real and of ordinary size, which NaN is not."""
    is_real = isinstance(value, float | int | Real) and not isinstance(value, bool)
    return is_real and bool(-1e18 < value < 1e18)


def qubit_count(value: Any) -> int | None:
    if value is not None and not (is_number(value) and value == int(value) and value >= 1):
        raise FieldError("num_qubits", f"must be the number of qubits, 1 or more, not {quoted(value)}.")
    return None if value is None else int(value)


def items(field: str, value: Any) -> tuple[Any, ...]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if value is not None and (isinstance(value, str | bytes | dict) or not isinstance(value, Iterable)):
        raise FieldError(field, f"must be a list, not {quoted(value)}.")
    return () if value is None else tuple(value)


def one_each(
    field: str, value: Any, count: int | None, what: str, read: Callable[[str, Any], _Item]
) -> tuple[_Item, ...]:
    listed = items(field, value)
    if listed and len(listed) != count:
        there = f"the device lists no {what}s" if count is None else f"there are {count} {what}s"
        raise FieldError(field, f"has {len(listed)} entries, but {there}. Give one for each {what}, or leave it out.")
    return tuple(read(field, item) for item in listed)


def labels(field: str, value: Any, count: int | None) -> tuple[str, ...]:
    found = one_each(field, value, count, "qubit", _label)
    if len(set(found)) < len(found):
        [(label, _)] = Counter(found).most_common(1)
        raise FieldError(field, f"holds {quoted(label)} twice. Give each qubit its own label.")
    return found


def gate_names(field: str, value: Any) -> tuple[str, ...]:
    names = items(field, value)
    if not all(isinstance(name, str) for name in names):
        raise FieldError(field, f'must list names, such as ["rz", "sx"], not {quoted(names)}.')
    return names


def truth(field: str, value: Any) -> bool:
    if isinstance(value, Iterable) or value not in (None, True, False):
        raise FieldError(field, f"must be true or false, without quotation marks, not {quoted(value)}.")
    return bool(value)


def _edges(value: Any, n: int | None) -> tuple[tuple[int, int], ...] | None:
    if value is None or (isinstance(value, str) and value == "all"):
        return None
    edges = []
    for pair in items("edges", value):
        try:
            a, b = pair
        except (TypeError, ValueError):
            raise FieldError("edges", f"must hold pairs such as [0, 1], not {quoted(pair)}.") from None
        for end in (a, b):
            is_whole = type(end) is int or (is_number(end) and end == int(end))
            if not is_whole or end < 0 or (n is not None and end >= n):
                known = f"0 to {n - 1}" if n else "numbered from 0"
                raise FieldError(
                    "edges", f"holds {quoted(pair)}, but {quoted(end)} is no qubit. The qubits are {known}."
                )
        if a == b:
            raise FieldError("edges", f"holds {quoted(pair)}, which couples a qubit to itself. Correct or remove it.")
        edges.append((int(a), int(b)))
    return tuple(edges)


def _label(field: str, value: object) -> str:
    if not isinstance(value, str | Integral) or isinstance(value, bool) or value == "":
        raise FieldError(field, f"must hold a name or number for each qubit, not {quoted(value)}.")
    return str(value)


def _point(field: str, value: Any) -> tuple[float, float]:
    parts = tuple(value) if isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1 else ()
    if len(parts) != 2 or not all(map(is_number, parts)):
        raise FieldError(field, f"must hold a pair [x, y] for each qubit, not {quoted(value)}.")
    x, y = (part if isinstance(part, int) else float(part) for part in parts)
    return x, y


def _error(field: str, value: Any) -> float | None:
    if value is not None and not (is_number(value) and 0 <= value <= DEAD):
        raise FieldError(field, f"holds {quoted(value)}. An error is a number from 0 to 1 (dead), or null if unknown.")
    return None if value is None else float(value)


def _common_error(field: str, value: Any) -> float | None:
    if (error := _error(field, value)) == DEAD:
        raise FieldError(field, "is 1, which marks the whole chip as dead. Give an error rate, not a fidelity.")
    return error


def _error_kind(value: Any) -> str:
    kind = value.strip().lower() if isinstance(value, str) else value
    if kind is not None and not (isinstance(kind, str) and kind in ERROR_KINDS):
        raise FieldError(
            "error_kind", f'must be "average" for infidelities or "pauli" for Pauli errors, not {quoted(value)}.'
        )
    return kind or "average"


def _t2_kind(value: Any) -> str:
    kind = value.strip().lower() if isinstance(value, str) else value
    if kind is not None and not (isinstance(kind, str) and kind in ("", *T2_KINDS)):
        raise FieldError("t2_kind", f'must be "echo", "ramsey" (a free decay) or "derived", not {quoted(value)}.')
    return kind or ""


def _mid_circuit(value: Any) -> tuple[str, ...]:
    if value is None or isinstance(value, bool):
        return () if value is False else MID_CIRCUIT
    if not isinstance(value, list | tuple | set | frozenset) or any(name not in MID_CIRCUIT for name in value):
        raise FieldError(
            "mid_circuit",
            f'must list what the chip can do, as ["measure", "reset"], ["measure"] or [], not {quoted(value)}.',
        )
    return tuple(name for name in MID_CIRCUIT if name in value)


def _time(field: str, value: Any) -> float | None:
    if value is not None and not (is_number(value) and value > 0):
        raise FieldError(field, f"holds {quoted(value)}. A time is a positive number of seconds, or null if unknown.")
    if value is not None and value < _SHORTEST_TIME:
        raise FieldError(field, f"holds {value:g} seconds, which is too short for any chip. Was it converted twice?")
    return None if value is None else float(value)


def _durations(value: Any) -> Durations:
    given = vars(value) if isinstance(value, Durations) else {} if value is None else value
    if not isinstance(given, Mapping) or not set(given) <= set(_LONGEST_DURATION):
        raise FieldError(
            "durations", f"must give seconds for one_qubit, two_qubit, readout or reset, not {quoted(value)}."
        )
    times = {operation: _time("durations", seconds) for operation, seconds in given.items()}
    for operation, seconds in times.items():
        if seconds and seconds > _LONGEST_DURATION[operation]:
            raise FieldError(
                "durations",
                f"has {seconds:g} for {operation}, but times are in seconds. "
                f"Write microseconds as {seconds * 1e-6:g}, and nanoseconds as {seconds * 1e-9:g}.",
            )
    return Durations(**times)


def _check_coherence(fields: Mapping[str, Any]) -> None:
    known = {field: [seconds for seconds in fields[field] if seconds] for field in ("t1", "t2")}
    gate = fields["durations"].two_qubit
    for field, times in known.items():
        of_ions = gate >= _FASTEST_GATE_OF_IONS if gate else field == "t1" and fields["edges"] is None
        longest = max(times, default=0)
        if longest > (_LONGEST_FOR_IONS[field] if of_ions else _LONGEST_COHERENCE):
            raise FieldError(
                field,
                f"holds {longest:g}, but times are in seconds. Write microseconds as {longest * 1e-6:g}."
                + ("" if gate or of_ions else " If these are seconds, as in an ion trap, also give the durations."),
            )
    if all(known.values()) and (t2 := median(known["t2"])) > _MOST_T2_PER_T1 * (t1 := median(known["t1"])):
        raise FieldError("t2", f"is about {t2:g} where t1 is {t1:g}, but T2 is at most twice T1. Give both in seconds.")
