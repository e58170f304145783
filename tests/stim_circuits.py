"""Random Stim circuits with measurements, resets and repeats, whose detectors are sound."""

import random

import stim

UNITARY = {name: gate for name, gate in sorted(stim.gate_data().items()) if gate.is_unitary}
ONE_QUBIT = [name for name, gate in UNITARY.items() if gate.is_single_qubit_gate]
TWO_QUBIT = [name for name, gate in UNITARY.items() if gate.is_two_qubit_gate]


def random_rounds(seed, *, size=4, resets=True):
    """On a line: prepare, then repeat a scrambling, its inverse and some measurements. Every outcome is certain."""
    rng = random.Random(seed)
    bases = [rng.choice("XYZ") for _ in range(size)]
    scramble = stim.Circuit()
    for _ in range(3):
        first = rng.randrange(size - 1)
        scramble.append(rng.choice(ONE_QUBIT), [rng.randrange(size)])
        scramble.append(rng.choice(TWO_QUBIT), rng.sample([first, first + 1], 2))
        scramble.append("TICK")

    def measure(qubit, may_reset):
        name = rng.choice(["M", "MR"] if may_reset else ["M"])
        return f"{name}{bases[qubit]} {rng.choice(['', '!'])}{qubit}"

    turn = {"X": "H", "Y": "H_YZ", "Z": "I"}
    lines = [f"R{basis} {q}" if resets else f"{turn[basis]} {q}" for q, basis in enumerate(bases)]
    lines += ["TICK", f"REPEAT {rng.randint(1, 3)} {{", str(scramble), str(scramble.inverse())]
    lines += [f"{rng.choice('XYZ')} {rng.randrange(size)}", "TICK"]
    for qubit in rng.sample(range(size), 2):
        lines += [measure(qubit, resets), f"DETECTOR({qubit}, 0) rec[-1]"]
    lines += ["SHIFT_COORDS(0, 1)", "TICK", "}", *(measure(qubit, False) for qubit in range(size))]
    lines += [f"DETECTOR rec[-{back}] rec[-{back + 1}]" for back in range(1, size)]
    return stim.Circuit("\n".join([*lines, "OBSERVABLE_INCLUDE(0) rec[-1]"]))
