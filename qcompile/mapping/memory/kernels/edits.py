"""Small random changes to the arms. They keep gates on couplers, but most leave a circuit that is wrong.

Each edit takes the position of a gate. It returns one nearby for the next edit, or NOWHERE if it cannot be made.
"""

from __future__ import annotations

from qcompile._kernels.jit import inlined, kernel
from qcompile._kernels.randomness import random_below
from qcompile.mapping.memory.kernels.records import MAX_GATES, MOVE_SLOTS, PIN_BITS, PIN_MASK, Arms, Space, X

SHIFT, COMMUTE, DELETE, INSERT, TURN, AIM, INSERT_PAIR, DELETE_PAIR, EXCHANGE, FLIP_SPARE, BRIDGE = range(11)
NOWHERE = -1
_MOST_EDITS = 4


@kernel
def propose(space: Space) -> bool:
    """Make a few edits close to each other in `space.trial`."""
    arms, dice = space.trial, space.run.dice
    at = random_below(dice, arms.count)
    if random_below(dice, 16) < space.run.focus:
        near = _next_on(arms, space.run.suspects[random_below(dice, MOVE_SLOTS)], at, 2 * random_below(dice, 2) - 1)
        at = at if near == NOWHERE else _wander(space, near, random_below(dice, 3))
    for _ in range(_MOST_EDITS):
        if arms.count < 2 or arms.count + 3 > MAX_GATES:
            return False
        at = _edit(space, min(at, arms.count - 1), space.run.moves[random_below(dice, MOVE_SLOTS)])
        if at == NOWHERE or arms.count == 0:
            return False
        if random_below(dice, 8) < 3:
            break
        at = _wander(space, min(at, arms.count - 1), random_below(dice, 3))
    return True


@inlined
def _edit(space: Space, at: int, move: int) -> int:
    """`own` is one pin of the gate, chosen at random, and `other` is the second."""
    arms, dice = space.trial, space.run.dice
    own, other, step = arms.gates[at] & PIN_MASK, arms.gates[at] >> PIN_BITS, 2 * random_below(dice, 2) - 1
    if random_below(dice, 2):
        own, other = other, own
    if move == DELETE:
        _delete(arms, at)
    elif move in (SHIFT, COMMUTE):
        return _shift(space, at, own >> 2, step, move == COMMUTE)
    elif move == TURN:
        letter = 3 - (own & 3) if space.checks.css else 1 + random_below(dice, 3)
        arms.gates[at] = _gate(own & ~3 | letter, _partner(space, other >> 2, letter, at))
    elif move == AIM:
        wire = _neighbour(space, own >> 2, at)
        if wire == other >> 2:
            return NOWHERE
        arms.gates[at] = _gate(own, _partner(space, wire, own & 3, at))
    elif move in (INSERT, INSERT_PAIR):
        return _insert_beside(space, at, own, step, move == INSERT_PAIR)
    elif move == DELETE_PAIR:
        twin = _next_twin(arms, at, step)
        if twin == NOWHERE:
            return NOWHERE
        _delete(arms, max(at, twin))
        _delete(arms, min(at, twin))
        return min(at, twin)
    elif move == EXCHANGE:
        wire = other >> 2 if random_below(dice, 2) else _neighbour(space, own >> 2, at)
        return at if _exchange(space, own >> 2, wire, at, step) else NOWHERE
    elif move == BRIDGE:
        return _bridge(space, at, own, other)
    elif arms.roles[own >> 2] >= space.checks.first_spare:
        arms.roles[own >> 2] ^= 1
    else:
        return NOWHERE
    return at


@kernel
def _gate(first: int, second: int) -> int:
    return min(first, second) | max(first, second) << PIN_BITS


@kernel
def _pin_on(gate: int, wire: int) -> int:
    """The gate's pin on this wire, or 0."""
    first, second = gate & PIN_MASK, gate >> PIN_BITS
    return first if first >> 2 == wire else second if second >> 2 == wire else 0


@kernel
def _next_on(arms: Arms, wire: int, at: int, step: int) -> int:
    """The position of the next gate on a wire, later or earlier."""
    at += step
    while 0 <= at < arms.count:
        if _pin_on(arms.gates[at], wire):
            return at
        at += step
    return NOWHERE


@kernel
def _next_twin(arms: Arms, at: int, step: int) -> int:
    gate = arms.gates[at]
    at += step
    while 0 <= at < arms.count:
        if arms.gates[at] == gate:
            return at
        at += step
    return NOWHERE


@kernel
def _random_wire(space: Space, at: int) -> int:
    return (space.trial.gates[at] >> PIN_BITS * random_below(space.run.dice, 2) & PIN_MASK) >> 2


@kernel
def _wander(space: Space, at: int, hops: int) -> int:
    """A gate that is reached by following wires."""
    for _ in range(hops):
        reached = _next_on(space.trial, _random_wire(space, at), at, 2 * random_below(space.run.dice, 2) - 1)
        at = at if reached == NOWHERE else reached
    return at


@kernel
def _neighbour(space: Space, wire: int, at: int) -> int:
    """A wire that is coupled to this one. Among many, those of nearby gates are preferred."""
    chip, dice = space.chip, space.run.dice
    if chip.degree[wire] > 4 and random_below(dice, 3):
        near = _random_wire(space, _wander(space, at, 1 + random_below(dice, 4)))
        if chip.gate[wire][near] >= 0:
            return near
    return chip.neighbours[wire][random_below(dice, chip.degree[wire])]


@kernel
def _partner(space: Space, wire: int, facing: int, at: int) -> int:
    """A pin on this wire for a gate whose other pin has the letter `facing`.

    A spare that is not in use yet takes the basis in which the gate does something.
    """
    arms, dice = space.trial, space.run.dice
    step = 2 * random_below(dice, 2) - 1
    near = _next_on(arms, wire, at - step, step)
    near = _next_on(arms, wire, at, -step) if near == NOWHERE else near
    letter = 3 - facing if space.checks.css else 1 + random_below(dice, 3)
    if near == NOWHERE and arms.roles[wire] >= space.checks.first_spare:
        arms.roles[wire] = arms.roles[wire] & ~1 | (letter == X)
    elif near != NOWHERE and not space.checks.css and random_below(dice, 2):
        letter = _pin_on(arms.gates[near], wire) & 3
    return 4 * wire + letter


@kernel
def _delete(arms: Arms, at: int) -> None:
    arms.count -= 1
    arms.cut -= at < arms.cut
    for later in range(at, arms.count):
        arms.gates[later] = arms.gates[later + 1]


@kernel
def _insert(arms: Arms, beside: int, step: int, gate: int) -> int:
    """Put a gate just after or before another, in the same arm, and return its position."""
    at = beside + (step > 0)
    for later in range(arms.count, at, -1):
        arms.gates[later] = arms.gates[later - 1]
    arms.gates[at] = gate
    arms.count += 1
    arms.cut += beside < arms.cut
    return at


@inlined
def _shift(space: Space, at: int, wire: int, step: int, compensates: bool) -> int:
    """Move a gate past the next on one of its wires. If they do not commute, a third gate can make up for that."""
    arms, gate = space.trial, space.trial.gates[at]
    passed = _next_on(arms, wire, at, step)
    if passed == NOWHERE:
        return NOWHERE
    own, theirs = _pin_on(gate, wire), _pin_on(arms.gates[passed], wire)
    far = (gate & PIN_MASK) + (gate >> PIN_BITS) - own
    their_far = (arms.gates[passed] & PIN_MASK) + (arms.gates[passed] >> PIN_BITS) - theirs
    _delete(arms, at)
    at = _insert(arms, passed - (step > 0), step, gate)
    if not compensates or own == theirs:
        return at
    third = _gate(far, their_far)
    if space.chip.gate[far >> 2][their_far >> 2] < 0:
        return NOWHERE
    _insert(arms, at, 1, third)
    twin = _next_twin(arms, at + 1, 2 * random_below(space.run.dice, 2) - 1)
    if twin != NOWHERE:
        _delete(arms, max(at + 1, twin))
        _delete(arms, min(at + 1, twin))
    return at


@inlined
def _insert_beside(space: Space, at: int, own: int, step: int, twice: bool) -> int:
    """A new gate on one wire of this gate. A second copy, some gates further along the wire, makes a flag."""
    arms, dice, wire = space.trial, space.run.dice, own >> 2
    letter = 1 + random_below(dice, 3 - space.checks.css)
    gate = _gate(4 * wire + letter, _partner(space, _neighbour(space, wire, at), letter, at))
    last = at
    if twice:
        for _ in range(random_below(dice, 2 + 4 * random_below(dice, 2))):
            further = _next_on(arms, wire, last, -step)
            last = last if further == NOWHERE else further
        last = _insert(arms, last, -step, gate)
        at += last <= at
    return _insert(arms, at, step, gate)


@inlined
def _bridge(space: Space, at: int, own: int, other: int) -> int:
    """Do a gate by way of a third wire. A later edit may find that one of the three gates is not needed."""
    arms, wire = space.trial, _neighbour(space, own >> 2, at)
    if space.chip.gate[wire][other >> 2] < 0:
        return NOWHERE
    copy = _partner(space, wire, own & 3, at)
    arms.gates[at] = _gate(4 * wire + (3 - (copy & 3) or X), other)
    _insert(arms, at, 1, _gate(own, copy))
    return _insert(arms, at, -1, _gate(own, copy)) + 1


@inlined
def _exchange(space: Space, first: int, second: int, at: int, step: int) -> bool:
    """Let two wires trade places on one side of a gate, or everywhere. Where the code stands, they trade roles too."""
    arms, checks = space.trial, space.checks
    start, end = (at + 1, arms.count) if step > 0 else (0, at)
    trades_roles = (at < arms.cut) == (step > 0)
    if random_below(space.run.dice, 4) == 0:
        start, end, trades_roles = 0, arms.count, True
    if trades_roles:
        if checks.is_pinned and min(arms.roles[first], arms.roles[second]) < checks.first_spare:
            return False
        arms.roles[first], arms.roles[second] = arms.roles[second], arms.roles[first]
    for index in range(start, end):
        one, two = arms.gates[index] & PIN_MASK, arms.gates[index] >> PIN_BITS
        one ^= (first ^ second) << 2 if one >> 2 == first or one >> 2 == second else 0
        two ^= (first ^ second) << 2 if two >> 2 == first or two >> 2 == second else 0
        if space.chip.gate[one >> 2][two >> 2] < 0:
            return False
        arms.gates[index] = _gate(one, two)
    return True
