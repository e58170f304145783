"""The search for cycles, judged by Stim and by the proof of distance, which shares nothing with it."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from qcompile import Code, Device, DoesNotFitError, compile_memory, load_code, load_device
from qcompile._support.control import Control
from qcompile.codes.css_frame import turned
from qcompile.mapping.memory import search_cycle, strategy, tuning
from qcompile.mapping.memory.draft import cycle_of, in_layers
from qcompile.mapping.memory.target import target_of
from qcompile.mapping.shared.efforts import Round
from qcompile.options import Options
from tests.cycles import assert_keeps, distance_by_stim, memory_of
from tests.judge import random_code

pytestmark = pytest.mark.filterwarnings("ignore::qcompile.InputWarning")


@pytest.fixture
def drafts(monkeypatch):
    """Cut the budget to a few short tasks, and collect what each of them finds, with its target."""
    found, run = [], strategy.run_task

    def recorded(task, stop):
        found.append((task.target, run(task, stop)))
        return found[-1][1]

    monkeypatch.setattr(strategy, "run_task", recorded)
    monkeypatch.setattr(tuning, "work_of_task", lambda *_: 1e7)
    monkeypatch.setattr(tuning, "rounds_for", lambda *_: (Round(0, 2), Round(1, 1)))
    return found


def search(code, device, control=None, **options):
    return search_cycle(code, load_device(device), Options(effort="fast", **options), control or Control(jobs=1))


def random_chip(size, rng):
    """A tree with a few more couplers, of which some are dead, and uneven noise."""
    edges = [(rng.randrange(qubit), qubit) for qubit in range(1, size)]
    extra = sorted({tuple(sorted(rng.sample(range(size), 2))) for _ in range(size // 2)} - set(edges))
    errors = [rng.uniform(0.001, 0.02) for _ in edges] + [rng.choice([0.003, 1.0]) for _ in extra]
    readout = [rng.uniform(0.001, 0.03) for _ in range(size)]
    return Device(num_qubits=size, edges=edges + extra, edge_errors=errors, readout_errors=readout)


def random_css_code(rng):
    """With signs, and often with a gauge qubit."""
    n = rng.randint(4, 6)
    xs, zs = [1 << qubit for qubit in range(n)], [1 << qubit for qubit in range(n)]
    for _ in range(4 * n):
        a, b = rng.sample(range(n), 2)
        xs[a], zs[b] = xs[a] ^ xs[b], zs[b] ^ zs[a]
    x, z = (["".join(("I", p)[row >> q & 1] for q in range(n)) for row in rows] for rows, p in ((xs, "X"), (zs, "Z")))
    r = rng.randint(0, 1)
    checks = [rng.choice("+-") + (x, z)[index % 2][index] for index in range(1 + r, n)]
    return Code(checks, gauge=x[1 : 1 + r] + z[1 : 1 + r])


@pytest.mark.parametrize("seed", range(16))
def test_every_draft_is_right_and_has_the_distance_that_the_annealer_gives_it(seed, drafts):
    rng = random.Random(seed)
    code = random_css_code(rng) if seed % 2 else random_code(seed, n=5, k=1, r=seed % 4 // 2)
    chip = random_chip(code.n + len(code.stabilizer_basis) + rng.choice([0, 2, 5]), rng)
    search(code, chip, seed=seed)
    assert len(drafts) == 3
    for target, draft in drafts:
        memory = memory_of(code, cycle_of(draft, target), draft.outputs, chip, encoder=True)
        assert memory.distance.lower == draft.distance
    assert_keeps(memory, complete=False)


@pytest.mark.parametrize("name", ["five-qubit", "steane", "bacon-shor-3"])
def test_a_search_that_is_stopped_at_once_still_gives_a_right_cycle(name):
    code, control = load_code(name), Control(jobs=1)
    control.interrupt()
    chip = load_device(f"line:{code.n + len(code.stabilizer_basis)}")
    circuit, outputs = search(code, chip, control)
    assert_keeps(memory_of(code, circuit, outputs, chip, encoder=True), complete=False)


def test_the_usual_surface_code_comes_out_of_a_disguised_one(drafts, monkeypatch):
    monkeypatch.setattr(tuning, "work_of_task", lambda *_: 1e8)
    monkeypatch.setattr(tuning, "rounds_for", lambda *_: (Round(0, 1), Round(0, 0)))
    monkeypatch.setattr(tuning, "SEGMENTS", 0)
    rng, plain = random.Random(1), load_code("surface-5")
    order = rng.sample(range(plain.n), plain.n)
    shuffled = Code([row.placed(order, plain.n) for row in plain.stabilizers])
    code = turned(shuffled, rng.choices(["I", "H", "S", "C_XYZ", "SQRT_X"], k=plain.n))
    circuit, outputs = search(code, "grid:11x11")
    [(_, draft)] = drafts
    assert (len(draft.gates), len(in_layers(draft.arms[0])), len(draft.sites)) == (80, 4, 49)
    assert memory_of(code, circuit, outputs, load_device("grid:11x11"), encoder=True).distance.lower == 5


def test_flags_appear_where_the_distance_needs_them():
    memory = compile_memory("steane", "grid:5x5", effort="fast", rounds=3)
    assert memory.distance.lower == distance_by_stim(assert_keeps(memory, complete=False)) == 3


def test_a_code_with_dozens_of_logical_qubits_gets_its_flags(drafts, monkeypatch):
    monkeypatch.setattr(tuning, "work_of_task", lambda *_: 1e8)
    code = load_code("iceberg-30")
    assert memory_of(code, *search(code, "all-to-all")).distance.lower == 2


def test_fixing_bacon_shors_gauge_gives_the_surface_code():
    plans = target_of(load_code("bacon-shor-3")).plans
    assert [sorted(check.weight for check in plan.checks) for plan in plans[:2]] == [[2] * 12, [2] * 4 + [4] * 4]


def test_pins_are_kept(drafts):
    pins = (0, 15, 3, 12)
    assert search(load_code("iceberg-4"), "grid:4x4", outputs=pins).outputs == pins
    assert {draft.outputs for _, draft in drafts} == {pins}


def test_the_cycle_depends_on_the_seed_and_not_on_the_workers(drafts):
    class Pickling(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            return super().submit(function, *pickle.loads(pickle.dumps(arguments)))

    code = load_code("steane")
    with Pickling(2) as executor:
        shared = search(code, "ibm-miami", Control(executor=executor), seed=3)
    assert shared == search(code, "ibm-miami", seed=3) != search(code, "ibm-miami", seed=4)


def test_a_chip_without_a_qubit_for_each_check_is_refused():
    with pytest.raises(DoesNotFitError, match="needs 13 connected qubits, 7 for the code and one for each of its 6"):
        search(load_code("steane"), "line:12")
