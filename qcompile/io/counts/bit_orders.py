"""Which convention a run's outcomes follow, and the experiment's bits under it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection
from numbers import Integral
from typing import Any

from qcompile.errors import InputError, InputWarning
from qcompile.io.counts.tally import Tally
from qcompile.io.providers import PROVIDERS, BitOrder, Provider, provider_of
from qcompile.ir.program import Program
from qcompile.native.qubit_names import register_indices

_BitsOf = Callable[[Any], str]
"""From an outcome to the experiment's bits as text, bit 0 first."""


def reading(
    found: Tally, keys: Collection[Any], program: Program, stated: Provider | None, *, in_table: bool
) -> tuple[str, _BitsOf]:
    """The convention of these outcomes, in words and as a function."""
    width = len(program.measured)
    if not found.over_all_qubits and all(isinstance(key, tuple) for key in keys):
        words, direction = _reading_of_lists(stated if found.plain_array else None)
        return words, lambda key: _bits(key[::direction], width, 1)
    provider = _stated_or_shown(found, stated) or _provider_of_device(program, keys, in_table)
    if provider.bit_order is not BitOrder.ALL_QUBITS:
        step = -1 if provider.bit_order is BitOrder.RIGHT else 1
        return f"{provider.name}: {provider.bit_order}", lambda key: _bits(key, width, step)

    places = [*map(register_indices(program.device, program.qubits).__getitem__, program.measured)]
    qubits = qubits_of_the_job(program)
    # As a decimal number, a string of as many bits as there are qubits would be too large or have a leading zero.
    if found.over_all_qubits or (qubits > 1 and _are_bits(keys, qubits)):
        return f"{provider.name}: bits over all qubits, qubit 0 leftmost", lambda key: _picked(
            key, places, qubits, program.device.num_qubits
        )
    return f"{provider.name}: {provider.bit_order}", lambda key: _bits_of_decimal(key, places, qubits)


def reading_of_rows(found: Tally, stated: Provider | None) -> tuple[str, int]:
    """The convention of single shots, in words and as the step in which each register's row is read."""
    if found.plain_array:
        return _reading_of_lists(stated)
    if found.provider and PROVIDERS[found.provider].bit_order is BitOrder.RIGHT:
        _stated_or_shown(found, stated)
        return f"{found.provider}: {BitOrder.RIGHT}", 1
    return "lists of bits, bit 0 first", 1


def _stated_or_shown(found: Tally, stated: Provider | None) -> Provider | None:
    shape = PROVIDERS[found.provider] if found.provider else None
    if stated and shape and stated.bit_order != shape.bit_order:
        raise InputError(f"this result has the shape of {shape.name}'s, not {stated.name}'s. Leave out --from.")
    return stated or shape


def _reading_of_lists(stated: Provider | None) -> tuple[str, int]:
    """Qiskit's `to_bool_array()` has bit 0 last, against all other arrays, those of IBM's executor included."""
    if stated and stated.name == "qiskit":
        return "qiskit: lists of bits, bit 0 last", -1
    if stated and stated.name == "ibm":
        notice = (
            "the lists of bits are read with bit 0 first, as IBM's executor gives them. If they come from "
            "BitArray.to_bool_array(), which has bit 0 last, use --from qiskit (provider= in Python)."
        )
        warnings.warn(notice, InputWarning, stacklevel=5)
    return "lists of bits, bit 0 first", 1


def _provider_of_device(program: Program, keys: Collection[Any], in_table: bool) -> Provider:
    if (provider := provider_of(program.device)) is None:
        raise InputError(
            f"providers order bits differently, and {program.device.name} does not tell who gave these counts. "
            f"Add --from (provider= in Python) with one of {', '.join(PROVIDERS)}."
        )
    if provider.bit_order is not BitOrder.ALL_QUBITS:
        return provider
    # IonQ's chips also run through Braket, which gives the measured bits alone.
    width, qubits = len(program.measured), qubits_of_the_job(program)
    places = register_indices(program.device, program.qubits)
    if _are_bits(keys, width):
        if [places[qubit] for qubit in program.measured] == list(range(qubits)):
            return PROVIDERS["braket"]
        if any(key.startswith("0") and key != "0" for key in keys):
            if width == qubits:
                notice = (
                    "the outcomes are read as Braket's, in the order of measurement. If they are IonQ's own, in the "
                    "order of the qubits, add --from ionq (provider= in Python)."
                )
                warnings.warn(notice, InputWarning, stacklevel=5)
            return PROVIDERS["braket"]
    elif not all(re.fullmatch(f"[01]{{{1 if in_table else width},{width}}}", str(key)) for key in keys):
        return provider
    raise InputError(
        f"an outcome such as {max(keys, key=lambda key: len(str(key)))!r:.60} could be Braket's bits or IonQ's "
        "own outcome over all qubits. Add --from braket or --from ionq (provider= in Python)."
    )


def qubits_of_the_job(program: Program) -> int:
    """IonQ measures every qubit up to the last that the circuit names."""
    return max(register_indices(program.device, program.qubits).values()) + 1


def _are_bits(keys: Collection[Any], width: int) -> bool:
    return all(isinstance(key, str) and len(key) == width and not key.strip("01") for key in keys)


def _as_text(bits: tuple[Any, ...]) -> str:
    return "".join("0" if bit in (0, "0") else "1" if bit in (1, "1") else "?" for bit in bits)


def _bits(key: Any, width: int, step: int) -> str:
    if isinstance(key, tuple):
        bits = _as_text(key)
    elif isinstance(key, str) and not key.startswith("0x"):
        bits = key[::step]
    elif isinstance(key, Integral):
        bits = format(int(key), f"0{width}b")[::step]
    elif re.fullmatch("0x[0-9a-fA-F]+", str(key)):
        bits = format(int(key, 16), f"0{width}b")[::step]
    else:
        bits = str(key)[::step]
    if len(bits) != width or bits.count("0") + bits.count("1") != width:
        raise InputError(
            f"the outcome {key!r:.60} is not {width} bit(s), as this experiment measures. Are these the counts of this "
            "result, over all of its registers? Write outcomes as bits with their leading zeros, not as decimal text."
        )
    return bits


def _picked(key: Any, places: list[int], qubits: int, on_the_chip: int | None) -> str:
    bits = _as_text(key) if isinstance(key, tuple) else key
    if not any(_are_bits([bits], width) for width in (qubits, max(qubits, on_the_chip or 0))):
        raise InputError(
            f"the outcome {key!r:.60} is not a bit for each of the job's {qubits} qubits. "
            "Are these the counts of this result?"
        )
    return "".join(bits[place] for place in places)


def _bits_of_decimal(key: Any, places: list[int], qubits: int) -> str:
    number = int(key) if re.fullmatch("0|[1-9][0-9]{0,4000}", str(key)) else None
    if number is None or number >> qubits:
        raise InputError(f"the outcome {key!r:.60} is not IonQ's decimal number or string of bits for {qubits} qubits.")
    return "".join(str(number >> place & 1) for place in places)
