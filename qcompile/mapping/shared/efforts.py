"""What an effort means to every search: rounds of tasks, which continue those of the efforts below it."""

from __future__ import annotations

from typing import NamedTuple, get_args

from qcompile.options import Effort

REGIONS: dict[Effort, int] = {"fast": 2, "normal": 4, "high": 8}
"""Parts of the chip to try."""
FINALISTS: dict[Effort, int] = {"fast": 1, "normal": 3, "high": 6}
"""How many of the best solutions are scheduled and moved to the best place."""


class Round(NamedTuple):
    """Tasks that can run at once.

    Attributes:
        survivors: How many of the best solutions they vary. With none, they start afresh.
        share: Of the work, beside the other rounds'.
        attempts: In each task, on average. The fewer, the wider their beams.
        fewest_tasks: Where attempts are dear, the tasks are cut down to this many before later rounds are dropped.
    """

    survivors: int
    tasks: int
    share: float = 1
    attempts: int = 8
    fewest_tasks: int = 2


def efforts_up_to(effort: Effort) -> tuple[Effort, ...]:
    """The efforts that this one continues, and then itself."""
    efforts: tuple[Effort, ...] = get_args(Effort)
    return efforts[: efforts.index(effort) + 1]
