"""The kernels beside their plain twin, at every mask width. Only the small kernels are compiled for this."""

import random
from functools import cache

import networkx as nx
import pytest

from qcompile._kernels.jit import entry_kernel
from qcompile.ir.objective import OBJECTIVES
from qcompile.mapping.search.engine import Attempt, Engine, pack_rows, unpack_rows
from qcompile.mapping.search.kernels.annealing import lay_out
from qcompile.mapping.search.kernels.moves import apply_move
from qcompile.mapping.search.kernels.table import settle
from qcompile.mapping.search.kernels.workspace import MAX_BEAM, pack_move
from qcompile.mapping.search.problem import Heuristic, Problem, Start
from qcompile.mapping.shared.regions import Region
from tests.judge import random_code
from tests.mapping.search.twin import Table

engine_of = cache(Engine)


@entry_kernel
def step(work, move):
    """Make a move on the best state, or begin anew if there is none."""
    if move:
        apply_move(work, work.best, move)
    else:
        work.costs.graph.open, work.costs.memo.epoch = work.costs.graph.whole, work.costs.memo.region_epoch
        lay_out(work, work.best)
    settle(work, work.best)


def letters(x, z):
    return {q: (x >> q & 1) + 2 * (z >> q & 1) for q in range((x | z).bit_length()) if (x | z) >> q & 1}


def both_tables(bits, seed):
    """A random code on a small graph whose qubits are scattered over all words of the mask."""
    rng, code = random.Random(seed), random_code(seed, n=9, k=seed % 3, r=0)
    sites = [bits - 1, *rng.sample(range(bits - 1), 15)]
    shape = nx.grid_2d_graph(4, 4) if seed % 2 else nx.random_labeled_tree(16, seed=seed)
    shape = nx.relabel_nodes(shape, dict(zip(shape, sites, strict=True)))
    graph = {site: list(shape[site]) for site in sites} if seed % 4 else {}
    near = tuple(sum(1 << other for other in graph.get(qubit, ())) for qubit in range(bits)) if graph else ()
    places, anchors = rng.sample(sites, code.n), rng.sample(sites, code.k * (seed > 5))
    pairs = [row for pair in zip(code.logical_x, code.logical_z, strict=True) for row in pair]
    rows = tuple((row.x, row.z) for row in [*pairs, *code.stabilizer_basis])
    heuristic = Heuristic(rng.choice([4, 5, 6]), rng.uniform(0.3, 1.3), 0.7, False, False, load=1024 * (seed % 3))

    region = Region(tuple(range(bits)), near)
    problem = Problem(code.n, rows[: len(pairs)], (), (), (region,), OBJECTIVES["gates"], bits, anchors=tuple(anchors))
    occupants = tuple(places.index(qubit) if qubit in places else -1 for qubit in range(bits))
    engine_of(bits).prepare(problem, Start(region, pack_rows(rows, bits), occupants, heuristic), Attempt(), 0)
    step(engine_of(bits).memory, 0)

    placed = [{places[qubit]: letter for qubit, letter in letters(*row).items()} for row in rows]
    twin = Table(graph, heuristic, placed, len(pairs), anchors, {site: 2 for site in sites if site not in places})
    twin.reduce([True] * len(rows))
    return engine_of(bits).memory, twin, list(shape.edges), sites


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("bits", MAX_BEAM)
def test_moves_reduction_and_cost_agree_with_the_twin(bits, seed):
    memory, twin, couplers, sites = both_tables(bits, seed)
    rng, state = random.Random(seed), memory.fields["best"]
    for _ in range(12):
        rows = state["rows"].view("u1")[: state["count"] * state["rows"].itemsize].tobytes()
        assert [letters(*row) for row in unpack_rows(rows, bits)] == twin.rows
        assert {site: state["wires"]["idle"][site] for site in sites} == dict.fromkeys(sites, 0) | twin.idle
        assert list(state["rows"]["length"][: state["count"]]) == [twin.length(*row) for row in enumerate(twin.rows)]
        assert state["cost"] == twin.cost()
        (a, b), p, q = rng.choice(couplers), rng.randint(1, 3), rng.randint(1, 3)
        step(memory, pack_move(a, p, b, q))
        twin.apply(a, p, b, q)
