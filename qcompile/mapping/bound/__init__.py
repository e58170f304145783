"""A number of two-qubit gates that no encoder can beat.

Entangle each input with a reference qubit. The encoder then prepares a stabilizer state from one that is a product
across every cut between wires. Restricted to one side of a cut, that state's stabilizers have a commutation matrix
whose rank is twice the ebits across the cut, and a CNOT adds at most one ebit. We know only some of the stabilizers,
as the gauge state and a free logical basis are the encoder's choice, but a part of a matrix never has a higher rank.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from itertools import islice
from operator import xor

from qcompile._support.control import checkpoint
from qcompile.algebra.gf2 import Span, set_bits, transpose
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.mapping.bound.cuts import across_best_cuts, across_best_cuts_by_information, across_pinned_cuts
from qcompile.options import Options

# All orders of the qubits on a line take a table of 2**n cuts: a tenth of a second at the first size. With a simpler
# measure of each cut, the second takes a few seconds.
_MOST_QUBITS_TO_ORDER, _MOST_QUBITS_BY_INFORMATION = 18, 25
# A pinned order takes an elimination for each cut.
_MOST_PINNED_QUBITS = 100
# A connected code shows itself within a few pairs of rows for each qubit. Stopping early only lowers the bound.
_PAIRS_PER_QUBIT = 200


def lower_bound(code: Code, device: Device, options: Options) -> int:
    """No encoder with these options on this device has fewer two-qubit gates, whatever spare qubits or flags it uses.

    Args:
        code: The code that the inputs enter, with any fixed state among its stabilizers.

    >>> from qcompile import load_code, load_device
    >>> [lower_bound(load_code("steane"), load_device(name), Options()) for name in ("all-to-all", "line:7")]
    [6, 11]
    """
    # Gauge qubits in any state are entangled with references too, but in a basis that we do not know.
    gauge = code.gauge_x + code.gauge_z if options.gauge == "any" else ()
    is_free = code.k > 1 and (options.logicals == "free" or not code.logicals_given)
    bound = _to_connect(code, gauge, is_free)
    if (line := _as_line(device)) is None:
        return bound
    others = code.logical_x + code.logical_z + gauge
    if options.outputs is not None and code.n <= _MOST_PINNED_QUBITS:
        return max(bound, across_pinned_cuts(code, others, [line.index(qubit) for qubit in options.outputs]))
    if code.n <= _MOST_QUBITS_TO_ORDER:
        return max(bound, across_best_cuts(code, others))
    has_time = options.effort != "fast" and options.time_limit is None
    if code.n <= _MOST_QUBITS_BY_INFORMATION and has_time and len(gauge) == 2 * code.r:
        return max(bound, across_best_cuts_by_information(code))
    return bound


@lru_cache(maxsize=4)
def _to_connect(code: Code, gauge: tuple[Pauli, ...], is_free: bool) -> int:
    """A circuit that falls into c parts has at least n - c gates.

    Each part holds an even number of the qubits on which any two stabilizers clash. So c is at most the number of
    qubits, references included, less the rank of those sets.
    """
    n, k = code.n, 0 if is_free else code.k
    logicals = [*code.logical_x, *code.logical_z]
    if not is_free:
        logicals = [Pauli(n + k, row.x | 1 << n + at, row.z) for at, row in enumerate(code.logical_x)]
        logicals += [Pauli(n + k, row.x, row.z | 1 << n + at) for at, row in enumerate(code.logical_z)]
    rows, known = [*code.stabilizer_basis, *logicals, *gauge], len(code.stabilizer_basis) + 2 * k
    clashes = list(islice(_clashes(rows, known, n + k), _PAIRS_PER_QUBIT * n))
    # Sets of two join qubits into parts, which is far quicker than eliminating them. Each part then counts as one.
    parts = graph.components(graph.from_edges(tuple(set_bits(clash)) for clash in clashes if clash.bit_count() == 2))
    first_of = {qubit: part[0] for part in parts for qubit in part[1:]}
    span, joined = Span(), sum(1 << qubit for qubit in first_of)
    for clash in clashes:
        checkpoint()
        if len(span) + len(first_of) == n + k - 1:
            break
        span.add(reduce(xor, (1 << first_of[qubit] for qubit in set_bits(clash & joined)), clash & ~joined))
    return max(len(span) + len(first_of) - k, 0)


def _clashes(rows: Sequence[Pauli], known: int, width: int) -> Iterator[int]:
    """Where one of the first `known` rows and a later row have different letters, for each pair that has any."""
    with_x, with_z = transpose([row.x for row in rows], width), transpose([row.z for row in rows], width)
    seen = set()
    for index, row in enumerate(rows[:known]):
        checkpoint()
        partners = 0
        for qubit in row.support:
            partners |= with_x[qubit] * (row.z >> qubit & 1) ^ with_z[qubit] * (row.x >> qubit & 1)
        for offset in set_bits(partners >> index):
            other = rows[index + offset]
            if (clash := row.x & other.z ^ row.z & other.x) not in seen:
                seen.add(clash)
                yield clash


def _as_line(device: Device) -> list[int] | None:
    """The working qubits in an order in which only successive ones are coupled, if there is such an order."""
    if device.is_all_to_all or any(len(others) > 2 for others in device.neighbours.values()):
        return None
    line: list[int] = []
    for part in device.components:
        ends = [qubit for qubit in part if len(device.neighbours[qubit]) < 2]
        if not ends:
            return None
        line += graph.distances(device.neighbours, ends[:1])
    return line
