"""Some place on a chip for a shape that must not change, or the reason why there is none."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile.errors import DoesNotFitError
from qcompile.hardware import graph
from qcompile.hardware.device import Device

_MOST_STEPS = 200_000
_NO_ROUTING = (
    "Routing would change what the circuit protects, so choose another chip, or let `qcompile memory` design a circuit."
)


def first_embedding(shape: graph.Graph, device: Device) -> dict[int, int]:
    """A working qubit for each vertex, with each edge on a working coupler: its own number, if that will do.

    Raises:
        DoesNotFitError: With the reason.
    """
    coupled = (device.allows(a, b) or device.allows(b, a) for a in shape for b in shape[a])
    if all(map(device.works, shape)) and all(coupled):
        return {wire: wire for wire in shape}
    if reason := next(_obstacles(shape, device), None):
        raise DoesNotFitError(f"the circuit has no place on {device.name}: {reason}. {_NO_ROUTING}")
    if device.is_all_to_all:
        return dict(zip(shape, device.components[0], strict=False))
    place, is_proven = _search(shape, device.neighbours)
    if place is not None:
        return place
    if not is_proven:
        reason = f"the search for one gave up after {2 * _MOST_STEPS:,} steps, so one may still exist"
        raise DoesNotFitError(f"found no place for the circuit on {device.name}: {reason}. {_NO_ROUTING}")
    if intact := _search(shape, graph.from_edges(device.edges or (), range(device.num_qubits or 0)))[0]:
        reason = f"every place of its shape holds a dead or avoided part, such as {_dead_part(shape, intact, device)}"
    else:
        reason = f"no part of the chip has the shape of its {len(shape)} qubits and their gates"
    raise DoesNotFitError(f"the circuit has no place on {device.name}: {reason}. {_NO_ROUTING}")


def _obstacles(shape: graph.Graph, device: Device) -> Iterator[str]:
    """The reasons that take no search."""
    if len(shape) > (room := sum(map(len, device.components))):
        yield f"it has {len(shape)} qubits, and the chip has {room} that work"
    if device.is_all_to_all:
        return
    chip, busiest = device.neighbours, max(shape, key=lambda wire: len(shape[wire]))
    if len(shape[busiest]) > (most := max(map(len, chip.values()))):
        partners = ", ".join(map(str, shape[busiest][:8])) + ", ..." * (len(shape[busiest]) > 8)
        yield (
            f"its qubit {busiest} has gates with {len(shape[busiest])} others ({partners}), "
            f"and no qubit of the chip has more than {most} working coupler(s)"
        )
    if (joined := len(graph.components(shape)[0])) > len(device.components[0]):
        yield f"its gates join {joined} qubits, and the chip's working couplers at most {len(device.components[0])}"
    if (odd := _edge_of_odd_loop(shape)) and not _edge_of_odd_loop(chip):
        yield f"its gate on qubits {odd[0]} and {odd[1]} closes a loop of odd length, and the chip has no such loop"


def _edge_of_odd_loop(shape: graph.Graph) -> tuple[int, int] | None:
    hops = graph.distances(shape, [part[0] for part in graph.components(shape)])
    return next(((a, b) for a in shape for b in shape[a] if hops[a] == hops[b]), None)


def _search(shape: graph.Graph, chip: graph.Graph) -> tuple[dict[int, int] | None, bool]:
    """A place if one is found, and whether the answer is certain."""
    try:
        return next(graph.embeddings(shape, chip, most_steps=_MOST_STEPS)), True
    except StopIteration as end:
        if end.value:
            return None, True
    # One hopeless corner may have taken all the steps, so give each start its share.
    share = max(_MOST_STEPS // len(chip), 4 * len(shape))
    place = next(graph.embeddings(shape, chip, most_steps=_MOST_STEPS, steps_per_start=share), None)
    return place, place is not None


def _dead_part(shape: graph.Graph, place: dict[int, int], device: Device) -> str:
    qubits = (f"qubit {qubit}" for qubit in place.values() if not device.works(qubit))
    pairs = ((place[a], place[b]) for a in shape for b in shape[a])
    return next(qubits, None) or next(f"the coupler {a}-{b}" for a, b in pairs if b not in device.neighbours[a])
