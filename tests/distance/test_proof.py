import random
from functools import reduce
from itertools import combinations
from operator import xor

import pytest
import stim

from qcompile.distance import describe_failure, prove_distance, with_every_fault
from qcompile.distance.symptoms import read_symptoms, write_symptoms


def memory(task, distance, rounds=3):
    return with_every_fault(stim.Circuit.generated(task, distance=distance, rounds=rounds))


def is_failure(symptoms):
    total = reduce(xor, symptoms)
    return bool(total) and max(total) < 0


def by_trying_all(symptoms):
    sizes = range(1, len(symptoms) + 1)
    return next((size for size in sizes if any(map(is_failure, combinations(symptoms, size)))), None)


@pytest.mark.parametrize("work", [0, 60, 10**6])
def test_the_bounds_hold_on_random_models_whatever_the_merge(work):
    distances = set()
    for seed in range(150):
        rng = random.Random(seed)
        size = rng.randint(4, 9)
        detectors = (rng.sample(range(size), rng.choice([1, 2, 2, 3, 4])) for _ in range(size + 2))
        model = write_symptoms(frozenset(lit + [~i for i in range(2) if rng.random() < 0.2]) for lit in detectors)
        symptoms = read_symptoms(model)
        truth = by_trying_all(symptoms)
        found = prove_distance(model, merge=[rng.randrange(size) for _ in range(size)], work=work)
        distances.add(truth)
        assert (found is None) == (truth is None)
        if found:
            assert found.lower <= truth <= found.upper == len(found.failure)
            assert is_failure(found.failure) and set(found.failure) <= set(symptoms)
            assert found.exact or work < 10**6
    assert distances >= {None, 2, 3, 4, 5, 6}


@pytest.mark.parametrize(
    ("task", "size", "distance"),
    [
        ("surface_code:rotated_memory_x", 5, 5),
        ("surface_code:unrotated_memory_z", 3, 3),
        ("repetition_code:memory", 9, 9),
        ("color_code:memory_xyz", 3, 2),
        ("color_code:memory_xyz", 5, 3),
    ],
)
def test_stims_memories(task, size, distance):
    assert str(prove_distance(memory(task, size))) == str(distance)


def test_a_hyperedge_can_be_a_short_cut():
    chain = "error(0.1) D0 L0\n" + "".join(f"error(0.1) D{i} D{i + 1}\n" for i in range(8)) + "error(0.1) D8\n"
    assert prove_distance(stim.DetectorErrorModel(chain)).lower == 10
    assert str(prove_distance(stim.DetectorErrorModel(chain + "error(0.1) D0 D3 ^ D4 D8"))) == "4"
    assert str(prove_distance(stim.DetectorErrorModel(chain + "error(0) D0 D8"))) == "10"


def test_bounds_are_called_bounds():
    found = prove_distance(memory("color_code:memory_xyz", 7, rounds=2), work=0)
    assert not found.exact
    assert str(found) == f"between {found.lower} and {found.upper} (bounds)"


def test_a_fault_can_fall_between_two_gates_of_one_instruction():
    circuit = stim.Circuit("CX 0 1 0 2 0 1\nM 0 1 2\nDETECTOR rec[-2]\nDETECTOR rec[-1]\nOBSERVABLE_INCLUDE(0) rec[-3]")
    assert frozenset({0, 1, ~0}) in read_symptoms(with_every_fault(circuit).detector_error_model())


def test_the_failure_that_is_shown_fails_in_stim():
    clean = stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=2).flattened()
    noisy = with_every_fault(clean)
    lines = describe_failure(noisy, prove_distance(noisy).failure)
    assert len(lines) == 3
    layers = str(clean).split("TICK")
    for line in lines:
        layer, faults = line.removeprefix("layer ").split(": ")
        for fault in faults.split(" and "):
            qubit = fault.split()[-1]
            if fault.startswith("a wrong outcome"):
                layers[int(layer)] = f"\nX_ERROR(1) {qubit}\n" + layers[int(layer)]
            else:
                layers[int(layer)] += f"\n{fault[0]}_ERROR(1) {qubit}\n"
    events, flips = stim.Circuit("TICK".join(layers)).compile_detector_sampler().sample(1, separate_observables=True)
    assert flips.all() and not events.any()
