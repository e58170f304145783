"""Records that are declared once, as annotated classes, for the type checker, for NumPy and for the kernels."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Protocol, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

Item = TypeVar("Item")


class Record:
    """Never instantiated. A field is an `int`, a `float`, a `Mask`, a record, or an annotated list of these."""


class Mask(Protocol):
    """A set of qubits or of rows. `masks.py` has its functions."""

    def __and__(self, other: Mask) -> Mask: ...
    def __or__(self, other: Mask) -> Mask: ...
    def __xor__(self, other: Mask) -> Mask: ...
    def __invert__(self) -> Mask: ...


class Length:
    """How many items a list holds: a number, or a function of the masks' width."""

    def __init__(self, count: int | Callable[[int], int]) -> None:
        self.at = count if callable(count) else lambda _: count


Float32 = Annotated[float, np.float32]
Int8 = Annotated[int, np.int8]
Int16 = Annotated[int, np.int16]
Int32 = Annotated[int, np.int32]
UInt8 = Annotated[int, np.uint8]
UInt16 = Annotated[int, np.uint16]
PerBit = Annotated[list[Item], Length(lambda bits: bits)]
PerLetter = Annotated[list[Item], Length(4)]


@cache
def dtype_of(kind: Any, bits: int) -> np.dtype[Any]:
    """The layout of a record or a field, with masks of this width."""
    if get_origin(kind) is Annotated:
        inner, note = get_args(kind)
        if not isinstance(note, Length):
            return np.dtype(note)  # type: ignore[no-any-return]
        item = dtype_of(get_args(inner)[0], bits)
        return np.dtype((item.base, (note.at(bits), *item.shape)))
    if kind is Mask:
        return np.dtype(f"V{bits // 8}")
    if not issubclass(kind, Record):
        return np.dtype({int: np.int64, float: np.float64}[kind])
    fields = [(name, dtype_of(field, bits)) for name, field in get_type_hints(kind, include_extras=True).items()]
    return np.dtype(fields, align=True, metadata={"name": kind.__name__})


def new_record(kind: type) -> Any:
    """A record of zeros, without masks. Python reads it as `record["name"]`, and a kernel as `record.name`."""
    return np.zeros(1, dtype_of(kind, 0))[0]
