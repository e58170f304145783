"""What the readers of vendors' objects share."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from statistics import median
from typing import Any

from qcompile._support.text import squeezed
from qcompile.errors import InputError, InvalidDeviceError, quoted
from qcompile.hardware.device import DEAD
from qcompile.io.devices.gate_names import ONE_WAY_GATES

_WILD = 1e4
_PER_SECOND = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e3, "us": 1e6, "\u00b5s": 1e6, "\u03bcs": 1e6, "ns": 1e9}


@contextmanager
def expecting(what: str, source: object) -> Iterator[None]:
    """Turn the errors of looking inside the wrong kind of object into one that says what was wanted."""
    try:
        yield
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, ArithmeticError, RuntimeError) as error:
        raise InvalidDeviceError(
            f"expected {what}, but could not read this {type(source).__name__} as such "
            f"({type(error).__name__}: {error!s:.100})."
        ) from error


def figure(error: Any) -> float | None:
    """An error rate between 0 and 1, or None where the vendor has none."""
    return None if error is None or math.isnan(error) else min(max(float(error), 0.0), DEAD)


def figures(errors: Iterable[Any]) -> tuple[float | None, ...]:
    """A figure for each item, or nothing if none is known."""
    found = tuple(map(figure, errors))
    return found if any(error is not None for error in found) else ()


def gate_figures(errors: Iterable[Any]) -> tuple[float | None, ...]:
    """The same for a vendor's list of gates. One that it leaves out, while it measures others, is dead.

    >>> gate_figures([0.01, None, 1]), gate_figures([None, None, 1])
    ((0.01, 1.0, 1.0), (None, None, 1.0))
    """
    found = figures(errors)
    is_measured = any(error not in (None, DEAD) for error in found)
    return tuple(DEAD if error is None and is_measured else error for error in found)


def qubit_fields(pulses: Iterable[Any], readouts: Iterable[Any], working: Iterable[bool]) -> dict[str, Any]:
    """The Device fields for a vendor's errors of each qubit. One that is not `working`, or lacks a figure, is dead.

    Readout errors for fewer than half of the qubits are a remark on those, and say nothing of the rest.
    """
    working, readout_errors = list(working), figures(readouts)
    if 2 * readout_errors.count(None) <= len(readout_errors):
        readout_errors = gate_figures(readout_errors)
    unknown = (None,) * len(working)
    each = zip(gate_figures(pulses) or unknown, readout_errors or unknown, working, strict=True)
    qubit_errors = figures(pulse if works and readout != DEAD else DEAD for pulse, readout, works in each)
    return {"qubit_errors": qubit_errors, "readout_errors": readout_errors}


def abilities(*, measure: bool = True, reset: bool) -> tuple[str, ...]:
    """The Device field `mid_circuit`."""
    return ("measure",) * measure + ("reset",) * reset


def in_seconds(value: Any, unit: str) -> float | None:
    """A time in the unit that its file states."""
    if (per_second := _PER_SECOND.get(squeezed(unit))) is None:
        raise InvalidDeviceError(f"{quoted(unit)} is not a unit of time. The units are s, ms, us and ns.")
    return None if value is None or math.isnan(value) else float(f"{value / per_second:.15g}")


def times(seconds: Iterable[Any]) -> tuple[float | None, ...]:
    """A time for each item, or nothing if none is known. Zero, or a fit gone wild among sound ones, is unknown."""
    found = tuple(float(time) if time and math.isfinite(time) else None for time in seconds)
    known = [time for time in found if time]
    if len(known) > 2 and (usual := median(known)) > 0:
        found = tuple(time if time and usual / _WILD < time < usual * _WILD else None for time in found)
    return found if any(found) else ()


def typical(seconds: Iterable[Any]) -> float | None:
    """The median of the known durations: the noise model has one for each kind of operation."""
    known = [time for time in times(seconds) if time]
    return median(known) if known else None


def refuse_resonators(resonators: Iterable[object]) -> None:
    if names := sorted(map(str, resonators)):
        raise InvalidDeviceError(
            f"this chip couples its qubits through a resonator ({', '.join(names):.100}), so its circuits need MOVE "
            "gates, which qcompile does not write. Choose a chip with direct couplers, such as iqm-garnet."
        )


def mean(*errors: float | None) -> float | None:
    known = [error for error in errors if error is not None]
    return sum(known) / len(known) if known else None


def couplers(errors: Mapping[tuple[int, int], Any], gate: str = "", *, symmetric: bool) -> dict[str, Any]:
    """The Device fields for a vendor's couplers, which are `symmetric` if the gate runs on each in both directions.

    Only ECR and CX have a figure for each direction. Of any other gate, the worse of the two holds for both.
    """
    edges = sorted({(min(edge), max(edge)) for edge in errors} if symmetric else errors)

    def error(edge: tuple[int, int]) -> float | None:
        ways = [edge] if gate in ONE_WAY_GATES and not symmetric else [edge, edge[::-1]]
        return max((known for way in ways if (known := figure(errors.get(way))) is not None), default=None)

    return {"edges": tuple(edges), "directed": not symmetric, "edge_errors": gate_figures(map(error, edges))}


def labels_unless_indices(labels: Iterable[object]) -> tuple[str, ...]:
    """The labels as text, or nothing if they only repeat the indices."""
    texts = tuple(map(str, labels))
    return () if texts == tuple(map(str, range(len(texts)))) else texts
