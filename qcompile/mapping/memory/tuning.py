"""The numbers of the search for cycles. Work is counted in steps, so that a seed gives the same cycle on any machine.

One unit of work takes about two nanoseconds.
"""

from __future__ import annotations

from qcompile.mapping.memory.kernels import edits
from qcompile.mapping.shared.efforts import Round
from qcompile.options import Effort

# The budget. Of two fresh rounds in a row, the second draws on the kinds of start that led in the first.
_FAST = (Round(0, 6, 0.3), Round(2, 2, 0.6))
_DEEP: dict[Effort, tuple[Round, ...]] = {
    "fast": _FAST,
    "normal": (Round(0, 8, 0.4), Round(0, 16, 0.4), Round(6, 6, 1), Round(3, 4, 1.5), Round(2, 2, 2), Round(2, 2, 1.5)),
    "high": (Round(0, 16, 0.5), Round(0, 48, 0.5), Round(16, 16, 1.2), Round(6, 6, 3), Round(2, 4, 3), Round(2, 4, 2)),
}
# A small CSS cycle soon settles where its layout lets it, so new starts gain more than longer annealing.
_WIDE: dict[Effort, tuple[Round, ...]] = {
    "fast": _FAST,
    "normal": (Round(0, 10, 0.3), Round(0, 50, 0.3), Round(12, 12, 0.7), Round(4, 4, 1), Round(2, 2, 1)),
    "high": (Round(0, 32, 0.4), Round(0, 160, 0.4), Round(32, 32, 0.8), Round(8, 8, 2), Round(4, 4, 1.5)),
}
_MOST_QUBITS_FOR_WIDE = 9
LEADING_KINDS = (0, 0, 1, 0, 0, 1, 0, 2)
NEWCOMERS_APART = 0.5  # the part of an effort's rounds in which its cycles meet only each other
SEGMENTS = 3  # of a task, after each of which the cycle may move
STRETCHES, COOLING_STRETCHES = 20, 30  # temperatures of a timetable, and of a segment
LONGEST_STRETCH = 50_000_000  # a stop is noticed between stretches
FEWEST_RATINGS, PLENTY_OF_RATINGS = 100, 10_000  # that a task must afford, to count sets of a size at all and at ease


def rounds_for(n: int, css: bool, effort: Effort) -> tuple[Round, ...]:
    return (_WIDE if css and n <= _MOST_QUBITS_FOR_WIDE else _DEEP)[effort]


def work_of_task(n: int, css: bool, aim: int) -> float:
    """For a round's share of 1."""
    return 7e8 * min(1.0, (2 - css) * (n / 7) ** 4) * (1 if aim <= 3 else 4)


# The error. A set of s faults counts BY_SIZE[s] times the product of their weights. For equal faults that is the number
# of ways for half of them to happen, and an odd set needs one fault more than half. The next four numbers were fitted
# to the decoded errors of 72 cycles of distance 3, on four devices, which they then rank within 6%.
BY_SIZE = (0, 0.15, 1.0, 0.45, 2.4, 1.3, 8.0, 4.0, 28.0)
POWER = 0.57  # of an effect's chance, which gives its weight
TWO_WAYS = 0.9  # for an effect that both layers see
BLUR = 0.8  # times the square root of the chance to misread a detector, for each that an effect flips
BEYOND = 0.6  # for sets of two faults more than the distance, which only the ranking counts
MOST_QUBITS_TO_LOOK_BEYOND = 30
THIN_LAYER = 0.6  # of a layer's waiting is waived if it has one gate, so that the annealer can empty it by degrees
USUAL_WAITS = 3  # layers of gates in which a qubit waits in a round, as a first guess

# The annealer. The energy is the logarithm of the error.
TEMPERATURES, SEEKING_TEMPERATURES = (0.06, 0.006), (0.05, 0.018)
SMALL_CYCLE = 30  # gates; a larger cycle is so much cooler, as each edit changes so much less of its error
FINAL_HEAT, HEAT_SPREAD = 0.35, 1.5  # of the last round's temperatures beside the first's; between a round's tasks
GATE_PRICE = 0.025  # divided by the code's qubits
SEEKING_GATE_PRICE = 0.6  # times the temperature, while light sets drown what a gate costs
GROWTH_PRICE = 0.9  # a proposal is rated with a chance of exp(-this), for each gate that it adds
FOCUS = 12  # of 16 proposals start where the distance is lost
SEEKING_SHARE = 0.7  # what the sets that are too light weigh at first, beside the others
POLISHING_PENALTY, LEAST_PENALTY = 50.0, 2.0
PENALTY_RISE, PENALTY_FALL = 10.0, 0.1  # over a segment that is all spent short of the distance, or at it
SPARE_SITES, SPARE_SHARE = 3, 0.25  # free sites around a cycle; the share is doubled on a chip
MOVES = {
    edits.SHIFT: 26,
    edits.COMMUTE: 10,
    edits.DELETE: 20,
    edits.INSERT: 16,
    edits.TURN: 8,
    edits.AIM: 16,
    edits.INSERT_PAIR: 8,
    edits.DELETE_PAIR: 6,
    edits.EXCHANGE: 12,
    edits.FLIP_SPARE: 3,
    edits.BRIDGE: 3,
}

# Fixing the gauge.
FIXING_TRIES, FIXING_WORK = 4, 100_000  # for each generator; in all, times the generators squared
MOST_QUBITS_FOR_HEAVY_PLANS = 20

# Layouts. Costs are in gates of the usual error.
EMBEDDING_STEPS, EMBEDDING_STEPS_PER_ITEM = 20_000, 10  # the latter for each site too
MOST_EMBEDDINGS, EMBEDDINGS_KEPT = 2000, 32
DEAD_COUPLER = 12
CENTRES_TRIED = 6
LAYOUT_ROOM = 3  # sites for each item
LAYOUT_CARE = (0.0, 0.3)  # how much of a path's cost is its noise, and not its length
NOISE_POWER = 0.7
CROSSING_PRICES = (0.5, 2.0, 2.0, 3.0)
SOFT_TEMPERATURE, REPAIR_TEMPERATURE, FROZEN_TEMPERATURE = 0.42, 0.4, 0.35  # the first for each partner of an item
LAYOUT_STEPS, LAYOUT_STEP_WORK, LAYOUT_SHARE = 20, 200, 0.6  # times the items cubed; the most of a task's work
QUENCH_STEPS, QUENCHES_TO_REPAIR = 260, 8  # for each item, in a brief annealing
LAYOUTS_KEPT = (12, 6)
LAYOUT_STRETCHES = 10

# Timetables.
MOST_LOGICALS_FOR_HOOKS, MOST_QUBITS_FOR_HOOKS = 8, 1000
TIMETABLE_STEPS, TIMETABLE_STEP_WORK, TIMETABLE_SHARE = 100, 80, 0.5  # as for layouts, by the gates squared
TIMETABLE_TEMPERATURES = (0.5, 0.15)
EXTRA_LAYERS = (0, 1, 2, 3, 5, 8)

# Trees. What it costs to pass through a spare that can copy, one that cannot, a qubit of the check, and any other.
COPY_TOLL, FOLD_TOLL, OWN_QUBIT_TOLL, OTHER_QUBIT_TOLL = 1.0, 3.0, 6.0, 12.0
WORST_COUPLERS = (2.0, 8.0, 20.0)  # the most that a noisy coupler costs; a way round it may cost distance
