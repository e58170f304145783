"""Counts in each provider's bit order, turned into counts in the experiment's."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any

import numpy as np

from qcompile.errors import InputError, InputWarning, InvalidCodeError
from qcompile.experiments.counts import Shots
from qcompile.io.counts.bit_orders import qubits_of_the_job, reading, reading_of_rows
from qcompile.io.counts.finding import circuits, tally
from qcompile.io.counts.loading import Samples, from_file_or_frame
from qcompile.io.counts.registers import LOST_LINK, Register, check_width, joined
from qcompile.io.counts.spelling import plain_outcome, plain_weight
from qcompile.io.counts.stim_samples import FORMATS, has_spare_bits
from qcompile.io.counts.table import Outcomes, tally_table
from qcompile.io.counts.tally import Tally
from qcompile.io.providers import PROVIDERS, BitOrder, Provider, provider_of
from qcompile.io.table import Table
from qcompile.ir.program import Program
from qcompile.native.qubit_names import physical_numbers

_MAX_SHOTS = 10**15


def read_shots(result: object, program: Program, provider: str | None = None, shots: int | None = None) -> Shots:
    """Read a result, or the file that holds it, into packed rows of the program's records.

    Args:
        provider: Whose convention applies; by default the one that the result's shape, or else the device, implies.
            `stim:b8` also names the format of a file.
        shots: How many there were, if the result holds probabilities.
    """
    stated, format = _source(provider)
    if shots is not None:
        _check_shots(shots)
    width = len(program.measured)
    with _refusing_other_shapes():
        result = from_file_or_frame(result, width, stated and stated.name, format)
        if stated and stated.name == "stim" and _is_packed(result, width):
            result = Samples(np.asarray(result), "b8")
        if isinstance(result, Samples):
            return _with_total(_of_samples(result, program, stated), shots)
        found = tally_table(result, _expected(program, stated)) if isinstance(result, Table) else tally(result)
        if found.width is not None:
            check_width(found.width, width)
        if found.registers is not None:
            return _with_total(_of_registers(found, program, stated), shots)
        keys = [plain_outcome(key) if isinstance(key, str) else key for key in found.weights]
        weights = [plain_weight(weight) for weight in found.weights.values()]
        order = _order(None if found.qubits is None else [int(qubit) for qubit in found.qubits], program)
    if found.leaked and shots == sum(weights) + found.leaked:
        shots = None
    total, shots = _total_and_shots(keys, weights, plain_weight(found.shots), shots)
    if program.has_rounds and any(isinstance(key, Integral) for key in keys):
        raise InputError(f"an integer for an outcome does not show how many registers it covers. {LOST_LINK}")
    read_as, bits_of = reading(found, keys, program, stated, in_table=isinstance(result, Table))
    size, rows = -(-width // 8), bytearray()
    for bits in map(bits_of, keys):
        ordered = bits if order is None else "".join(bits[index] for index in order)
        rows += int(ordered[::-1], 2).to_bytes(size, "little")
    if found.leaked:
        warnings.warn(f"{found.leaked} shot(s) with leakage_bits are left out.", InputWarning, stacklevel=3)
        read_as += f", without {found.leaked} more that leaked"
    counts = np.array(weights, dtype=np.float64) * (shots / total)
    return Shots(np.frombuffer(rows, np.uint8).reshape(-1, size), counts, shots, read_as)


def open_job(result: object) -> object:
    """A job's result as it is, or the content of its file."""
    with _refusing_other_shapes():
        return from_file_or_frame(result, width=1)


def split_job(result: object) -> list[object]:
    """For each circuit of a job's result or of its file, in order, what `read_shots` takes."""
    with _refusing_other_shapes():
        return circuits(from_file_or_frame(result, width=1))


@contextmanager
def _refusing_other_shapes() -> Iterator[None]:
    try:
        yield
    except InvalidCodeError as error:  # From the reader of arrays, which codes use too.
        raise InputError(str(error)) from None
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, AssertionError, RuntimeError) as error:
        raise InputError(
            f"the counts do not have the shape of a provider's result ({type(error).__name__}: {error!s:.80}). "
            'A mapping such as {"011": 480, "100": 520} always serves.'
        ) from None


def _source(provider: object) -> tuple[Provider | None, str | None]:
    if provider is None:
        return None, None
    if isinstance(provider, str) and provider in (*PROVIDERS, *(f"stim:{format}" for format in FORMATS)):
        name, _, format = provider.partition(":")
        return PROVIDERS[name], format or None
    raise InputError(
        f"{provider!r:.40} is not a source of counts. Choose among {', '.join(PROVIDERS)}, "
        f"or stim:FORMAT with one of {', '.join(FORMATS)}."
    )


def _is_packed(result: object, width: int) -> bool:
    """Whether it is what Stim's samplers give with `bit_packed=True`."""
    fits = isinstance(result, np.ndarray) and result.dtype == np.uint8 and result.shape[1:] == (-(-width // 8),)
    return fits and bool(np.size(np.asarray(result))) and not has_spare_bits(np.asarray(result), width)


def _of_samples(samples: Samples, program: Program, stated: Provider | None) -> Shots:
    rows, width = samples.rows, len(program.measured)
    if samples.format != "01":
        if stated and stated.name != "stim":
            raise InputError(f"this file is in Stim's {samples.format} format, not {stated.name}'s. Leave out --from.")
        return Shots(rows, None, len(rows), f"stim: {samples.format} format")
    # Lines of bits may be any provider's, so follow each character of one line to its place in the experiment.
    lines = np.unpackbits(rows[:1000], axis=1, count=width, bitorder="little") + ord("0")
    read_as, bits_of = reading(Tally(), [line.tobytes().decode() for line in lines], program, stated, in_table=False)
    columns, origin = np.arange(width), np.zeros(width, dtype=np.int64)
    for power in range(width.bit_length()):  # Each line spells one binary digit of every column's number.
        moved = bits_of("".join(map(str, columns >> power & 1)))
        origin |= np.array(list(moved), dtype=np.int64) << power
    if (origin != columns).any():
        text = Register(len(rows), lambda some: np.unpackbits(samples.rows[some], 1, width, bitorder="little"))
        rows = joined({"": text}, width, origin.tolist())
    return Shots(rows, None, len(rows), read_as)


def _of_registers(found: Tally, program: Program, stated: Provider | None) -> Shots:
    read_as, step = reading_of_rows(found, stated)
    registers = {name: register.read_by(step) for name, register in (found.registers or {}).items()}
    rows = joined(registers, len(program.measured), slice(None))
    return Shots(rows, None, len(rows), read_as)


def _with_total(read: Shots, shots: int | None) -> Shots:
    if shots not in (None, read.shots):
        raise InputError(f"the counts add up to {read.shots} shots, not {shots}. Leave out --shots.")
    return read


def _expected(program: Program, stated: Provider | None) -> Outcomes:
    provider, width = stated or provider_of(program.device), len(program.measured)
    if provider and provider.bit_order is BitOrder.ALL_QUBITS:
        return Outcomes((width, qubits_of_the_job(program)), decimal=True)
    return Outcomes((width,), decimal=False)


def _check_shots(shots: Any) -> None:
    is_number = isinstance(shots, int | float | np.integer) and not isinstance(shots, bool)
    if not (is_number and 0 < shots <= _MAX_SHOTS and shots == int(shots)):
        raise InputError(f"the number of shots must be a positive whole number, not {shots!r:.40}.")


def _total_and_shots(keys: list[Any], weights: list[Any], listed: int | None, shots: int | None) -> tuple[float, int]:
    for key, weight in zip(keys, weights, strict=True):
        if (
            isinstance(weight, bool)
            or not isinstance(weight, int | float | np.integer | np.floating)
            or not 0 <= weight <= _MAX_SHOTS
        ):
            raise InputError(f"the outcome {key!r:.60} has {weight!r:.40} for its count, which is not a count.")
    total = math.fsum(weights)
    if not total:
        raise InputError("the counts hold no shots.")
    whole = all(weight == int(weight) for weight in weights)
    # A certain outcome has the probability 1.0, which must not pass for a single shot.
    counted = whole and (total > 1 or (shots is None and all(isinstance(w, Integral) for w in weights)))
    if counted:
        if shots not in (None, total):
            raise InputError(f"the counts add up to {int(total)} shots, not {shots}. Leave out --shots.")
        return total, int(total)
    if abs(total - 1) > 0.01:
        raise InputError(f"the figures are neither whole counts nor probabilities: they add up to {total:.6g}.")
    shots = listed if shots is None else shots
    if shots is None:
        raise InputError("these are probabilities, and error bars need the number of shots. Add --shots N.")
    _check_shots(shots)
    return total, int(shots)


def _order(listed: list[int] | None, program: Program) -> list[int] | None:
    """Braket's results list their qubits, and need not keep the order in which the program measured them."""
    if listed is None:
        return None
    numbers = physical_numbers(program.device, program.measured)
    if sorted(listed) != sorted(numbers.values()):
        raise InputError(
            f"the result measured the qubits {listed!r:.80}, but this experiment measures "
            f"{list(numbers.values())!r:.80}. Are these the counts of this result?"
        )
    return [listed.index(numbers[qubit]) for qubit in program.measured]
