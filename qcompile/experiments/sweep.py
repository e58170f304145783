"""The experiments that show a memory's decay: one for each number of rounds and each state."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, cast

from qcompile.errors import InputError, quoted
from qcompile.experiments.memory import Memory
from qcompile.experiments.readout import logicals_with_values
from qcompile.experiments.settings import bases_for
from qcompile.experiments.states import expectation
from qcompile.experiments.tomography import TOMOGRAPHY
from qcompile.ir.program import Program
from qcompile.ir.result import Result

DECAY = "decay"
BOTH = "both"
"""In place of a state: an experiment of 0 and one of +."""

_BOTH_STATES = {"zero-": "0", "plus-": "+"}
_MOST_NUMBERS = 50


def numbers_of(rounds: object) -> list[int]:
    """One number of rounds or several, in ascending order."""
    from qcompile.experiments.memory.settings import whole_number

    numbers: list[int] = []
    for number in rounds if isinstance(rounds, Iterable) and not isinstance(rounds, str | bytes) else [rounds]:
        if (whole := whole_number("rounds", number, least=1)) in numbers:
            raise InputError(f"rounds lists {whole} twice. For a smaller error bar, take more shots.")
        numbers.append(whole)
        if len(numbers) > _MOST_NUMBERS:
            raise InputError(f"rounds takes at most {_MOST_NUMBERS} numbers. A handful is enough for the fit.")
    if not numbers:
        raise InputError(f"rounds needs a number, or several such as [2, 4, 8], not {quoted(rounds)}.")
    return sorted(numbers)


def one_number(rounds: object) -> int | None:
    """The only number of a setting that is no sweep."""
    return None if rounds is None else numbers_of(rounds)[0]


def is_sweep(rounds: object, prepare: object) -> bool:
    """Whether these settings ask for more than one experiment."""
    return _is_both(prepare) or (rounds is not None and len(numbers_of(rounds)) > 1)


def check_plan(rounds: object, prepare: object, measure: object, *, flagged: bool = False) -> None:
    """Refuse what does not go with several experiments. It needs no memory, so it can come ahead of the search."""
    if is_sweep(rounds, prepare) and str(measure) == TOMOGRAPHY:
        raise InputError(
            "tomography takes one number of rounds and one state. For a decay, choose one basis with --measure."
        )
    if _is_both(prepare) and flagged:
        raise InputError(
            "a flagged preparation makes one state, so --prepare both cannot start from it. Choose 0 or +."
        )
    if _is_both(prepare) and measure not in (None, "undo"):
        raise InputError(f"--prepare both reads 0 in z and + in x, so leave out --measure {measure}.")


def sweep(memory: Result, rounds: object, prepare: str | Sequence[str] | None, **others: Any) -> dict[str, Result]:
    """The experiments by their names, such as `r4`, or `zero-r4` and `plus-r4`."""
    if not isinstance(memory, Memory):
        raise InputError(
            "several numbers of rounds, or --prepare both, need a memory, and this result is none. "
            "`qcompile memory` makes one."
        )
    check_plan(rounds, prepare, others.get("measure"), flagged=memory.preparation is not None)
    states: Mapping[str, Any] = _BOTH_STATES if _is_both(prepare) else {"": prepare}
    numbers = numbers_of(memory.rounds if rounds is None else rounds)
    return {
        f"{prefix}r{number}": memory.with_experiment(rounds=number, prepare=state, **others)
        for prefix, state in states.items()
        for number in numbers
    }


def settings_of(results: Mapping[str, Result]) -> dict[str, Any]:
    """The settings from which `sweep` makes these experiments out of the first."""
    memories = cast("list[Memory]", list(results.values()))
    states = {"prepare": BOTH} if len({memory.prepare for memory in memories}) > 1 else {}
    return states | {"rounds": sorted({memory.rounds for memory in memories})}


def check_sweep(results: Mapping[str, Result]) -> None:
    """Raise InputError unless one curve for each state describes these experiments."""
    first_of: dict[tuple[str, ...], Memory] = {}
    for name, memory in results.items():
        if not isinstance(memory, Memory):
            raise InputError(f"a decay is that of a memory, and {name} is {memory!r:.60}.")
        first = first_of.setdefault(memory.prepare, memory)
        if memory.cycle != next(iter(first_of.values())).cycle or _ends(memory) != _ends(first):
            raise InputError(f"the experiments of a decay differ only in their rounds and states, unlike {name}.")
        if not any(ideal_values(memory.program()).values()):
            raise InputError(
                f"--measure {memory.measure} reads 0 on average in the state {','.join(memory.prepare)}, "
                "so there is no decay to see. Leave out --measure."
            )


def ideal_values(program: Program) -> dict[str, float]:
    """What each logical operator of a memory reads without noise, by its name."""

    code, states, measure = program.code, program.prepare, program.basis
    assert code and measure
    logicals = logicals_with_values(code, states, measure, program.bases or bases_for(code, states, measure))
    return {logical.name: expectation(states, logical.word) or 0.0 for logical in logicals if logical.word}


def _ends(memory: Memory) -> object:
    return memory.measure, memory.settings.bases, memory.postselect, memory.preparation


def _is_both(prepare: object) -> bool:
    return isinstance(prepare, str) and prepare == BOTH
