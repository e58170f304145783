"""Stim's own memories, with even noise."""

import stim


def noisy_memory(task, distance, rounds, p):
    return stim.Circuit.generated(
        task,
        distance=distance,
        rounds=rounds,
        after_clifford_depolarization=p,
        before_round_data_depolarization=p,
        before_measure_flip_probability=p,
        after_reset_flip_probability=p,
    )


def surface(distance=3, rounds=3, p=0.003):
    return noisy_memory("surface_code:rotated_memory_z", distance, rounds, p)


def colour(distance=3, rounds=3, p=0.002):
    return noisy_memory("color_code:memory_xyz", distance, rounds, p)


def repetition(distance=3, rounds=2, p=0.02):
    return noisy_memory("repetition_code:memory", distance, rounds, p)
