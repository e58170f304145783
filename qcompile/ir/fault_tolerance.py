"""The order of fault tolerance of a state preparation, checked exhaustively. It shares nothing with the search."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from math import comb
from operator import xor

import stim

from qcompile._support.control import checkpoint
from qcompile.algebra.gf2 import Span, set_bits, transpose
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.fixing import fix_logicals
from qcompile.errors import InputError, VerificationError
from qcompile.ir.fault_effects import Fault, Locations, describe, effects_of, locations_of

MAX_ERRORS = 10_000_000
"""Of each kind that is weighed apart, the errors on the code qubits whose weight is at most the order."""
MAX_TRIALS = 30_000_000
"""The sets of faults, and of errors that might explain one, that a check may try: about half a minute."""
MAX_ORDER = 100
"""Of the order times the number of blocks."""

_Part = tuple[int, int]
"""An error on one qubit: its syndrome and its block."""


@dataclass(frozen=True)
class FaultTolerance:
    """What a flagged preparation promises.

    Attributes:
        order: For every s up to this, any s faults make a check odd or leave an error of weight at most s.
        checks: Sets of flags, measured in Z at the end, whose parity is even when nothing fails.
    """

    order: int
    checks: tuple[tuple[int, ...], ...] = ()


def check_order(
    circuit: stim.Circuit,
    code: Code,
    state: Sequence[str],
    outputs: Sequence[int],
    order: int,
    places: Sequence[str] = (),
    most_trials: int | None = None,
) -> None:
    """Raise VerificationError unless the circuit prepares the state, signs included, with this order.

    All wires start in |0>, and a shot is kept if every `DETECTOR` has even parity. Measurements, resets and Paulis
    controlled by a measurement may stand anywhere.

    Args:
        state: One of `0 1 + - i -i` for each logical qubit, or the logical stabilizers.
        outputs: The wire on which each code qubit ends.
        places: Where each gate, measurement and reset stands in the user's file. By default they are counted.
        most_trials: A limit in place of `MAX_TRIALS`.

    Raises:
        InputError: An input is left open, or the check is past `MAX_ERRORS` or `MAX_TRIALS`.
    """
    fixed = fix_logicals(code, state)
    refuse_uncheckable(fixed, order)
    steps, rows = locations_of(circuit), fixed.stabilizers
    _check_faultless(steps, rows, len(code.stabilizers), outputs)
    trials = _Trials(order, most_trials or MAX_TRIALS)
    for letters, watched in _kinds_of_error(fixed):
        if code.blocks > 1:
            watched.reverse()  # The rows that join blocks then come last in the search, when little choice is left.
        faults, errors = effects_of(steps, watched, outputs).faults, _Errors(watched, letters, code, trials)
        for count in range(1, min(order, code.n - 1) + 1):
            for effects in _unnoticed(faults, len(steps.checks), count, trials):
                syndrome = reduce(xor, effects) >> len(steps.checks)
                if not errors.is_light(syndrome, count):
                    culprits = sorted(faults[effect] for effect in effects)
                    raise VerificationError(_failure(steps, places, culprits, errors.example(syndrome), order, code))


def refuse_uncheckable(fixed: Code, order: int) -> None:
    """Raise InputError at once if no circuit for this code, with its fixed logicals, could be checked."""
    if fixed.k:
        raise InputError(
            "an encoder of an unknown state cannot be fault tolerant: one fault on the bare input is already a "
            "logical error. Fix every logical qubit with --state (such as --state 0), or keep the input and make "
            "such faults rare with --objective logical."
        )
    if order > (highest := highest_checkable_order(fixed)):
        raise InputError(
            f"order {order} is too large to check on {fixed.n} code qubits: the limits are {MAX_ERRORS:,} errors of "
            f"at most that weight, and order {MAX_ORDER}{' over all blocks' * (fixed.blocks > 1)}. "
            f"Ask for a lower order, {highest} at most."
        )


def highest_checkable_order(fixed: Code) -> int:
    """The highest order within `MAX_ERRORS` and `MAX_ORDER`. A long circuit may still need too many trials."""
    letters, size = len(_kinds_of_error(fixed)[0][0]), fixed.n // fixed.blocks
    errors = accumulate(comb(size, weight) * letters**weight for weight in range(MAX_ORDER // fixed.blocks + 1))
    return sum(count <= MAX_ERRORS for count in errors) - 1


def _kinds_of_error(fixed: Code) -> list[tuple[str, list[Pauli]]]:
    """The letters of each kind of error that is weighed apart, with the operators that reveal it."""
    n, rows = fixed.n, list(fixed.stabilizers)
    if len(Span(row.x for row in rows)) + len(Span(row.z for row in rows)) > len(fixed.stabilizer_basis):
        return [("XYZ", rows)]
    return [("X", [Pauli(n, 0, row.z) for row in rows]), ("Z", [Pauli(n, row.x, 0) for row in rows])]


def _check_faultless(circuit: Locations, rows: Sequence[Pauli], stabilizers: int, outputs: Sequence[int]) -> None:
    """Without faults, each check is even and each row reads +1, whatever the measurements give."""
    names = [f"check {index}" for index in range(len(circuit.checks))]
    names += [f"stabilizer {index} ({row})" for index, row in enumerate(rows[:stabilizers])]
    names += [f"the fixed logical operator ({row})" for row in rows[stabilizers:]]
    for bit in set_bits(effects_of(circuit, rows, outputs, lists_faults=False).random):
        raise VerificationError(f"even without faults, {names[bit]} is left to chance.")

    wires = {*outputs, *(qubit for step in circuit.locations for qubit in step.qubits)}
    place, simulator = {wire: index for index, wire in enumerate(sorted(wires))}, stim.TableauSimulator()
    lines, made = [], 0
    for name, qubits, record, inverted in circuit.locations:
        targets = " ".join("!" * inverted + str(place[qubit]) for qubit in qubits)
        lines.append(
            f"{name} {targets}" if record in (None, made) else f"C{name} rec[{(record or 0) - made}] {targets}"
        )
        made += record == made
    simulator.do(stim.Circuit("\n".join(lines)))
    outcomes, on_wires = simulator.current_measurement_record(), [place[wire] for wire in outputs]
    for name, check in zip(names, circuit.checks, strict=False):
        if sum(outcomes[record] for record in check) % 2:
            raise VerificationError(f"even without faults, {name} is odd, so every shot would be discarded.")
    for name, row in zip(names[len(circuit.checks) :], rows, strict=True):
        if simulator.peek_observable_expectation(row.placed(on_wires, len(place)).to_stim()) != 1:
            raise VerificationError(f"{name} has the wrong sign: it reads -1 on the outputs.")


class _Trials:
    """Ends a check that would not finish."""

    def __init__(self, order: int, most: int) -> None:
        self._order, self._most, self._left = order, most, most

    def spend(self, trials: int) -> None:
        checkpoint()
        self._left -= trials
        if self._left < 0:
            raise InputError(
                f"order {self._order} is too large to check for this circuit: it takes more than {self._most:,} "
                "trials, which is the limit. Ask for a lower order."
            )


class _Errors:
    """The errors in some letters on the code qubits. Two with one syndrome differ by what leaves the state alone.

    An error weighs as much as its heaviest block, so the search for a light one has an allowance for each block.
    """

    def __init__(self, watched: Sequence[Pauli], letters: str, code: Code, trials: _Trials) -> None:
        n, self._blocks = code.n, code.blocks
        columns = transpose([row.z | row.x << n for row in watched], 2 * n) if watched else [0] * (2 * n)
        self._single: dict[_Part, str] = {}
        for qubit in reversed(range(n)):
            x, z, block = columns[qubit], columns[n + qubit], qubit * code.blocks // n
            self._single |= {({"X": x, "Y": x ^ z, "Z": z}[letter], block): f"{letter}{qubit}" for letter in letters}
        self._of_one_qubit = {0, *(syndrome for syndrome, _ in self._single)}
        self._seen_by = [[part for part in self._single if part[0] >> row & 1] for row in range(len(watched))]
        self._known: dict[tuple[int, tuple[int, ...]], list[_Part] | None] = {}
        self._trials = trials

    def is_light(self, syndrome: int, most: int) -> bool:
        """Whether an error of weight at most `most`, which is one or more, has this syndrome."""
        return syndrome in self._of_one_qubit or self._within(syndrome, (most,) * self._blocks) is not None

    def example(self, syndrome: int) -> list[str]:
        """An error with this syndrome: the lightest, unless that is very heavy."""
        for most in range(1, 5):
            if (parts := self._within(syndrome, (most,) * self._blocks)) is not None:
                return [self._single[part] for part in parts]
        names = list(self._single.values())
        return [names[index] for index in set_bits(Span(part for part, _ in self._single).express(syndrome) or 0)]

    def _within(self, syndrome: int, allowances: tuple[int, ...]) -> list[_Part] | None:
        """The parts of an error with this syndrome that keeps to each block's allowance, if there is one."""
        if not syndrome:
            return []
        for block, allowance in enumerate(allowances):
            if allowance and (syndrome, block) in self._single:
                return [(syndrome, block)]
        if sum(allowances) < 2:
            return None
        if (syndrome, allowances) not in self._known:
            self._known[syndrome, allowances] = self._split(syndrome, allowances)
        return self._known[syndrome, allowances]

    def _split(self, syndrome: int, allowances: tuple[int, ...]) -> list[_Part] | None:
        """Something has to flip the last row of the syndrome, so only those parts are tried."""
        parts = self._seen_by[syndrome.bit_length() - 1]
        self._trials.spend(len(parts))
        left = [(*allowances[:block], most - 1, *allowances[block + 1 :]) for block, most in enumerate(allowances)]
        if sum(allowances) == 2:  # Most of the work is in this last step.
            parts = [part for part in parts if syndrome ^ part[0] in self._of_one_qubit]
        for part, block in parts:
            if allowances[block] and (rest := self._within(syndrome ^ part, left[block])) is not None:
                return [(part, block), *rest]
        return None


def _unnoticed(effects: Iterable[int], checks: int, count: int, trials: _Trials) -> Iterator[tuple[int, ...]]:
    """Sets of `count` effects that leave every check even.

    A set with a smaller such set inside may be left out: its error is the product of two that have passed already.
    """
    mask = (1 << checks) - 1
    if count == 1:
        yield from ((effect,) for effect in effects if not effect & mask)
        return
    # Each effect joins these after it has been tried as the first of a set, so that sets rarely come twice.
    with_pattern: defaultdict[int, list[int]] = defaultdict(list)
    with_check: defaultdict[int, list[int]] = defaultdict(list)

    def completed(chosen: tuple[int, ...], odd: int) -> Iterator[tuple[int, ...]]:
        is_last = len(chosen) + 1 == count
        candidates = with_pattern.get(odd, ()) if is_last else with_check[odd.bit_length() - 1]
        trials.spend(len(candidates))
        for effect in candidates:
            if is_last:
                yield (*chosen, effect)
            elif effect & mask != odd:
                yield from completed((*chosen, effect), odd ^ effect & mask)

    for effect in effects:
        if pattern := effect & mask:
            yield from completed((effect,), pattern)
            with_pattern[pattern].append(effect)
            for check in set_bits(pattern):
                with_check[check].append(effect)


def _failure(
    circuit: Locations, places: Sequence[str], faults: Sequence[Fault], error: Sequence[str], order: int, code: Code
) -> str:
    count = len(faults)
    left = " ".join(sorted(error, key=lambda factor: int(factor[1:])))
    return "\n".join(
        [
            f"the circuit does not have order {order}: {count} fault(s) can pass every check and leave an error "
            f"of weight above {count}{' in a block' * (code.blocks > 1)}.",
            *(f"    fault: {describe(fault, circuit.locations, places)}" for fault in faults),
            f"    error left on the code qubits: {left}, up to operators that leave the state alone",
            *(() if places else ["Steps count the gates, measurements and resets from 1."]),
        ]
    )
