"""Shots as providers return them, a register at a time, and their joining into one packed row for each shot."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcompile.errors import InputError, quoted

_BITS_AT_A_TIME = 1 << 22

LOST_LINK = (
    "A histogram for each register does not tell which outcomes belong to one shot, so the link between the rounds is "
    "lost. Give the provider's result whole, its single shots, or counts over all registers together."
)


class Register(NamedTuple):
    """A register's outcome in every shot. It is unpacked a slice at a time, since whole it may take gigabytes.

    Attributes:
        bits: For a slice of the shots, a row for each with a column for each bit, bit 0 first.
    """

    shots: int
    bits: Callable[[slice], NDArray[Any]]

    def read_by(self, step: int) -> Register:
        """With a `step` of -1, from the other end."""
        return Register(self.shots, lambda some: self.bits(some)[:, ::step])


def of_rows(rows: Any) -> Register:
    """From an array or list with a row for each shot. Cirq's further axis, for a repeated key, runs through time."""
    return Register(len(rows), lambda some: (array := np.asarray(rows[some])).reshape(len(array), -1))


def of_bytes(rows: NDArray[np.uint8], width: int) -> Register:
    """From Qiskit's packing: each row is a big-endian number."""
    if rows.ndim != 2:
        if (settings := int(np.prod(rows.shape[:-2]))) != 1:
            raise InputError(f"the result holds {settings} settings of parameters. Give the counts of one.")
        rows = rows.reshape(rows.shape[-2:])
    if rows.shape[1] != -(-width // 8):
        raise InputError(f"a register of {width} bit(s) has {rows.shape[1]} byte(s) for each shot. Save it again.")
    return Register(len(rows), lambda some: np.unpackbits(rows[some, ::-1], axis=1, count=width, bitorder="little"))


def of_stream(stream: NDArray[np.uint8], shots: int, width: int, bitorder: Any) -> Register:
    """From bits that are packed without a gap between one shot and the next."""
    if len(stream) != -(-shots * width // 8):
        raise InputError(f"{len(stream)} byte(s) cannot hold {shots} shot(s) of {width} bit(s). Save the result again.")

    def bits(some: slice) -> NDArray[np.uint8]:
        first, last, _ = some.indices(shots)
        unpacked = np.unpackbits(stream[first * width // 8 : -(-last * width // 8)], bitorder=bitorder)
        return unpacked[first * width % 8 :][: (last - first) * width].reshape(last - first, width)

    return Register(shots, bits)


def of_text(shots: Sequence[str], *, step: int) -> Register:
    """From a string of bits for each shot. With a `step` of -1, bit 0 is rightmost."""

    def bits(some: slice) -> NDArray[np.uint8]:
        if len(set(map(len, texts := shots[some]))) > 1:
            raise InputError("the shots of one register differ in their number of bits. Keep their leading zeros.")
        return np.frombuffer("".join(texts).encode(), np.uint8).reshape(len(texts), -1)[:, ::step] - ord("0")

    return Register(len(shots), bits)


def in_time_order(names: Collection[Any]) -> list[Any]:
    """The registers of a payload are numbered as it measures them. Other names tell nothing about the order.

    >>> in_time_order(["c10", "c", "c9"])
    ['c', 'c9', 'c10']
    """
    if len({re.sub(r"[\d_]", "", str(name)) for name in names}) > 1:
        raise InputError(
            f"the result holds {len(names)} registers, {quoted(sorted(map(str, names)))}, whose names do not tell "
            "their order. Run the exported payload as it is, or give one row of bits for each shot, in time order."
        )
    return sorted(names, key=lambda name: [int(number) for number in re.findall(r"\d{1,18}", str(name))])


def joined(registers: Mapping[Any, Register], width: int, order: Sequence[int] | slice) -> NDArray[np.uint8]:
    """A row for each shot, with the columns picked in `order`, and packed as Stim packs it: bit 0 lowest."""
    parts = [registers[name] for name in in_time_order(registers)]
    if len(lengths := {part.shots for part in parts}) > 1:
        raise InputError(f"the registers hold different numbers of shots, {min(lengths)} to {max(lengths)}.")
    if not any(lengths):
        raise InputError("the counts hold no shots.")
    check_width(sum(part.bits(slice(1)).shape[1] for part in parts), width)
    rows = np.empty((parts[0].shots, -(-width // 8)), dtype=np.uint8)
    step = max(1, _BITS_AT_A_TIME // width)
    for some in (slice(start, start + step) for start in range(0, len(rows), step)):
        bits = np.concatenate([_as_bits(part.bits(some)) for part in parts], axis=1)
        check_width(bits.shape[1], width)
        rows[some] = np.packbits(bits[:, order], axis=1, bitorder="little")
    return rows


def check_width(found: int, width: int) -> None:
    if found != width:
        raise InputError(
            f"each shot has {found} bit(s), not {width} bit(s) as this experiment measures. "
            "Are these the counts of this result, with all of its registers and the same number of rounds?"
        )


def _as_bits(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype == np.bool_:
        return values
    zero, one = ("0", "1") if values.dtype.kind == "U" else (0, 1)
    ones: NDArray[np.bool_] = values == one
    if (wrong := ~ones & (values != zero)).any():
        raise InputError(f"a shot holds {quoted(values[wrong][:1].tolist()[0])}, where each bit must be 0 or 1.")
    return ones
