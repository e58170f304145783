"""The numbers of the search for cycles. One unit of work takes about a nanosecond."""

from __future__ import annotations

from qcompile.mapping.memory.kernels import edits
from qcompile.mapping.shared.efforts import Round
from qcompile.options import Effort

EVEN_GATE = 1e-3
EVEN_QUBIT = (1e-4, 2e-5, 2e-5, 1e-3)
EVEN_READOUT_LAYERS = 10.0
USUAL_WAITS = 3

FIXING_TRIES = 4
FIXING_WORK = 100_000

STRETCHES = 20
LONGEST_STRETCH = 50_000_000

EMBEDDING_STEPS = 20_000
EMBEDDING_STEPS_PER_ITEM = 10
MOST_EMBEDDINGS = 2000
EMBEDDINGS_KEPT = 32
DEAD_COUPLER = 12
LAYOUT_ROOM = 3
LAYOUT_CARE = (0.02, 0.4)
NOISE_POWER = 0.7
CROSSING_PRICES = (0.0, 1.0, 2.0, 4.0)
MELTING_TEMPERATURE = 0.6
REPAIR_TEMPERATURE = 0.4
FROZEN_TEMPERATURE = 0.3
LAYOUT_STEP_WORK = 60

MOST_LOGICALS_FOR_HOOKS = 8
MOST_QUBITS_FOR_HOOKS = 1000
TIMETABLE_STEP_WORK = 20
TIMETABLE_TEMPERATURES = (0.5, 0.15)
EXTRA_LAYERS = (0, 1, 2, 3, 5, 8)

COPY_TOLL, FOLD_TOLL, OWN_QUBIT_TOLL, OTHER_QUBIT_TOLL = 1.0, 3.0, 6.0, 12.0
WORST_COUPLERS = (2.0, 20.0)

SPARE_SITES, SPARE_SHARE = 3, 0.25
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
BY_SIZE = (0, 0.15, 1.0, 0.45, 2.4, 1.3, 8.0, 4.0, 28.0)
TWO_WAYS = 0.9
BLUR = 0.8
POWER=0.57
THIN_LAYER = 0.6
GATE_PRICE = 0.025
GROWTH_PRICE = 0.9
FOCUS = 12
SEEKING_GATE_PRICE = 0.6
SEGMENTS = 3
CENTRES_TRIED = 6
MOST_QUBITS_TO_LOOK_BEYOND = 30
BEYOND=0.6
UNSEEN_ERROR = 1e-3

TEMPERATURES = (0.04, 0.005)
SEEKING_TEMPERATURES = (0.05, 0.03)
SEEKING_PENALTY, POLISHING_PENALTY, LEAST_PENALTY = 5.0, 100.0, 5.0
PENALTY_RISE, PENALTY_FALL = 100.0, 0.1
COOLING_STRETCHES = 30
LEAST_SHARE_LEFT = 0.03
SMALL_CYCLE, COOLER_WHEN_LARGE = 30, 1.0
FINAL_HEAT, HEAT_SPREAD = 0.3, 1.5
FEWEST_RATINGS = 100
LAYOUT_SHARE, TIMETABLE_SHARE = 0.15, 0.1
NEWCOMERS_APART = 0.5

ROUNDS: dict[Effort, tuple[Round, ...]] = {
    "fast": (Round(0, 4, 0.3), Round(2, 2, 0.5)),
    "normal": (Round(0, 16, 0.5), Round(8, 8, 1), Round(4, 4, 2), Round(2, 2, 2)),
    "high": (Round(0, 64, 0.5), Round(32, 32, 1), Round(16, 16, 2), Round(8, 8, 4), Round(4, 4, 4), Round(2, 4, 2)),
}


def work_of_task(n: int, aim: int) -> float:
    """For a round's share of 1."""
    return 5e8 * min(1.0, (n / 7) ** 3) * (1 if aim <= 3 else 4)
