"""The search's settings, each with its reason. Prices and temperatures are in gates."""

from __future__ import annotations

from dataclasses import dataclass

from qcompile.mapping.fault_tolerant.kernels.rewrites import BRIDGE, EXCHANGE, MOVE_WIRE, SWAP_AT_GATE, TURN
from qcompile.mapping.fault_tolerant.patch import Patch
from qcompile.mapping.fault_tolerant.target import Target
from qcompile.mapping.shared.efforts import Round
from qcompile.options import Effort

Ramp = float | tuple[float, float]
"""A constant, or the first and last value of a geometric progression."""

FORBIDDEN = 1000.0


@dataclass(frozen=True)
class Stage:
    """One run of the annealer.

    Attributes:
        heat: The temperature.
        gap: The price of each site between the ends of a gate.
        violation: The price of a set of faults that breaks the order.
        gap_rise, violation_rise: What a gap or a violation gains in price for each period that it lasts.
        swell: Beyond this multiple of the fewest gates so far, a gate is added only if it pays at once. A circuit that
            grows freely gets scrambled, and does not shrink again.
        focus: How many gates are drawn in search of one with a gap or a violation.
        layer: The price of a layer of depth.
    """

    heat: Ramp
    gap: Ramp = 0
    violation: Ramp = FORBIDDEN
    gap_rise: Ramp = 0
    violation_rise: Ramp = 0
    swell: float = 1.3
    focus: int = 2
    layer: float = 0


PRUNE = Stage(heat=0.3, focus=0)
"""Drops the gadgets' needless flags, so that later stages have fewer wires."""
REWIRE = (Stage((0.4, 0.24), focus=0), Stage((0.65, 0.3), focus=0), Stage((0.9, 0.35), focus=0))
"""For all-to-all. Sparse codes want the hot ones. Dense codes want the first, and so does order 3."""
SQUEEZE = Stage(heat=1.0, gap=(0.3, 4), gap_rise=(0.005, 0.2), swell=2)
"""Lays a circuit on the chip. Once qubits are packed there is no room for new flags, so the order is never given up."""
SHRINK = Stage(heat=(2.5, 0.6), gap=(9, 6), gap_rise=0.3)
"""Takes the router's SWAPs out again. Couplers leave few ways to scramble a circuit, so it can be hot."""
VARY = (
    Stage(heat=(4, 0.5), gap=(12, 3), gap_rise=0.3, swell=1.6),
    Stage(heat=(2.5, 0.5), gap=(9, 5), gap_rise=0.3),
    Stage(heat=(1.5, 0.5), gap=(1.5, 4), gap_rise=0.3, swell=1.6),
)
"""For a circuit that fits the chip already."""
SETTLE = Stage(heat=(0.7, 0.25), gap=12, gap_rise=1)
"""Cools a circuit, and opens no more gaps."""
FORCE = Stage(heat=(6, 2), gap=(4, 30), gap_rise=1, swell=3)
"""Where the router has no room, heat and rising prices may still close the gaps."""
GROW = Stage(
    heat=(0.5, 0.85), gap=(0.2, 3), violation=(0.5, 6), gap_rise=(0.005, 0.3), violation_rise=(0.1, 2), swell=3
)
"""From a circuit without flags, which settles on the chip first. It suits order 1, where a flag or two may do."""
SEEK = Stage(heat=(2, 0.6), gap=(2, 8), violation=(4, 12), gap_rise=0.5, violation_rise=1, swell=4)
"""The same, but hotter and harsher: the last resort on a small device."""
NUDGE = Stage(heat=0.7, gap=FORBIDDEN)
"""A few steps, after which the noise model judges."""

PAIRS_FROM_ORDER = 3
"""From here on, a second block that tests the first may beat flags alone."""
UNROUTED_SHARE, SQUEEZE_SHARE, SETTLE_SHARE = 0.15, 0.25, 0.2
"""Of a task's steps."""
ROOM_TO_LAY_OUT, ROOM_TO_VARY = 2.5, 1.5
"""Sites for each wire. A new circuit needs many, or it misses the loops of a heavy-hex lattice."""
LAYER = 3.0
"""The price of a layer, if depth is minimized."""
PERIOD = 10
"""Steps for each gate between two recounts."""
MEMORY = 30
"""The periods after which most of a surcharge is gone."""
SEVERITY = 2
"""The factor by which a violation is dearer for each fault that it has fewer than the order."""
HOPE = 10
"""The most that one edit is expected to take off the violations' penalty."""
TRIES = 0.35
"""The share of the wires nearby that are tried as a new gate's other end."""

ROUNDS: dict[Effort, tuple[Round, ...]] = {
    "fast": (Round(0, 2, 0.2), Round(1, 2, 0.1)),
    "normal": (Round(0, 6), Round(4, 4), Round(2, 2), Round(1, 2)),
    "high": (Round(0, 18, 1.3), Round(10, 10), Round(5, 10), Round(3, 6), Round(1, 4)),
}
"""What each effort adds to the one below it."""
NUDGES: dict[Effort, float] = {"fast": 0.05, "normal": 1, "high": 4}
"""The work of the noise model for each finalist, as a multiple of the default's."""


def steps_of_task(target: Target, routed: bool) -> int:
    if target.order > 2:
        return min(8000 * target.n**2, 4_000_000)
    if target.order > 1:
        return min(3000 * target.n**2, 1_000_000)
    # Blocks must interleave on a chip for their joining gates, and that takes longer to settle.
    return min(6000 * target.n**2, 1_300_000) * (3 if routed and target.blocks > 1 else 1) // (1 if routed else 4)


def _regroup(removed: int, inserted: int) -> int:
    return 4 * removed + inserted


SHARES = {
    _regroup(1, 1): 14, _regroup(2, 1): 24, _regroup(1, 2): 24, _regroup(2, 2): 16, _regroup(0, 2): 8,
    _regroup(0, 3): 8, _regroup(1, 3): 4, EXCHANGE: 8, SWAP_AT_GATE: 1,
}  # fmt: skip
CHIP_SHARES = {MOVE_WIRE: 10, SWAP_AT_GATE: 35, BRIDGE: 8}
GAUGE_SHARES = {_regroup(1, 0): 2, _regroup(0, 1): 4}
JOINT_SHARES = {TURN: 16}


def move_shares(target: Target, patch: Patch) -> dict[int, int]:
    """How often each move is drawn."""
    shares = SHARES if patch.is_complete else SHARES | CHIP_SHARES
    return shares | (GAUGE_SHARES if target.has_free_gauge else {}) | ({} if target.css else JOINT_SHARES)
