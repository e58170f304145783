"""Two-qubit gates for a code that is written untidily, as a ratio to those for its tidy form.

    python benchmarks/any_basis.py [EFFORT]

Each untidy form has shuffled qubits and heavy logicals. Its stabilizers and gauge generators are random products of
the tidy ones, or their reduced echelon form.
"""

from __future__ import annotations

import sys
from random import Random
from statistics import geometric_mean

from qcompile import Code, compile_encoder, load_code
from qcompile.algebra.pauli import Pauli, product
from qcompile.codes.css_frame import turned
from qcompile.ir.local_clifford import ONE_QUBIT_GATES

CASES = (
    ("surface-7", "ibm-fez"),
    ("surface-9", "google-willow"),
    ("color-9", "google-willow"),
    ("bivariate-bicycle-72", "all-to-all"),
    ("bacon-shor-7", "google-willow"),
    ("heavy-hex-7", "ibm-fez"),
    ("toric-5", "google-willow"),
    ("shyps-49", "all-to-all"),
)


def random_products(rows: list[Pauli], rng: Random) -> list[Pauli]:
    for index in [*range(len(rows))] * 2:
        others = (row for other, row in enumerate(rows) if other != index and rng.random() < 0.5)
        rows[index] = product([rows[index], *others], rows[index].num_qubits)
    return rows


def echelon_form(rows: list[Pauli], _: Random) -> list[Pauli]:
    for index in range(len(rows)):
        pivot = rows[index].vector & -rows[index].vector
        rows = [row * rows[index] if at != index and row.vector & pivot else row for at, row in enumerate(rows)]
    return [row for row in rows if row.weight]


def untidy(code: Code, rewrite, seed: int = 0) -> Code:
    rng = Random(seed)
    order = rng.sample(range(code.n), code.n)

    def shuffled(rows):
        return [row.placed(order, code.n) for row in rows]

    def heavy(row):
        return product([row, *(other for other in code.stabilizers if rng.random() < 0.5)], code.n)

    return Code(
        rewrite(shuffled(code.stabilizer_basis), rng),
        gauge=rewrite(shuffled(code.gauge), rng),
        logical_x=shuffled(map(heavy, code.logical_x)) if code.logicals_given else (),
        logical_z=shuffled(map(heavy, code.logical_z)) if code.logicals_given else (),
    )


def disguise(code: Code, seed: int = 0) -> Code:
    """The same rows on shuffled qubits, with a random one-qubit Clifford on each."""
    rng = Random(seed)
    order = rng.sample(range(code.n), code.n)
    groups = (code.stabilizers, code.gauge, code.logical_x, code.logical_z)
    rows, gauge, xs, zs = ([row.placed(order, code.n) for row in group] for group in groups)
    return turned(Code(rows, gauge=gauge, logical_x=xs, logical_z=zs), rng.choices(ONE_QUBIT_GATES, k=code.n))


def main(effort: str = "normal") -> None:
    print("| Code | Device | Tidy | Random products | Echelon form |\n" + "|---" * 5 + "|")
    ratios = []
    for name, device in CASES:
        code = load_code(name)
        forms = (code, untidy(code, random_products), untidy(code, echelon_form, seed=1))
        tidy, *others = (compile_encoder(form, device, effort=effort).metrics.two_qubit_gates for form in forms)
        ratios += [gates / tidy for gates in others]
        cells = " | ".join(f"{gates} ({gates / tidy:.2f})" for gates in others)
        print(f"| {name} | {device} | {tidy} | {cells} |", flush=True)
    print(f"\nMean ratio {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
