"""Logical against physical error for preparations of order 0, 1 and 2, whose slopes should be 1, 2 and 3.

    python benchmarks/fault_tolerance_slopes.py [CODE]

Writes docs/fault-tolerance.svg. Every gate and readout fails with the same chance, and waiting is free. Flagged shots
are discarded, and the rest get one ideal round of correction. Needs the extra `plot`.
"""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from qcompile import Device, Encoder, compile_encoder
from qcompile.decoding.logical_error import LogicalError, simulate_logical_error
from qcompile.noise.ideal_round import leading_logical_error

PHYSICAL_ERRORS = (5e-4, 1e-3, 2e-3, 4e-3, 8e-3, 1.6e-2)
FITTED_POINTS = 3
WANTED_FAILURES, FEWEST_SHOTS = 300, 100_000


class Curve(NamedTuple):
    order: int
    encoder: Encoder
    points: list[LogicalError]

    @property
    def slope(self) -> float:
        """Of the line through the points with the least physical error."""
        errors = [point.error for point in self.points[:FITTED_POINTS]]
        return float(np.polyfit(np.log(PHYSICAL_ERRORS[:FITTED_POINTS]), np.log(errors), 1)[0])


def with_error(encoder: Encoder, chance: float) -> Encoder:
    each = (chance,) * (max(encoder.qubits) + 1)
    chip = Device(
        num_qubits=len(each), two_qubit_error=chance, qubit_errors=each, readout_errors=each, error_kind="pauli"
    )
    return replace(encoder, device=chip)


def sampled(encoder: Encoder, most_shots: int) -> LogicalError:
    shots = WANTED_FAILURES / leading_logical_error(encoder)
    return simulate_logical_error(encoder, int(np.clip(shots, FEWEST_SHOTS, most_shots)))


def plot(curves: list[Curve], path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.4), layout="constrained")
    axes = figure.subplots()
    for curve, marker in zip(curves, "os^", strict=True):
        order, encoder, points = curve
        size = f"{encoder.circuit.two_qubit_gates} gates, {len(encoder.flags)} flags"
        label = f"order {order}: {size}, slope {curve.slope:.1f}"
        errors, bars = [point.error for point in points], [point.error_bar for point in points]
        axes.errorbar(PHYSICAL_ERRORS, errors, bars, marker=marker, markersize=5, label=label)
    axes.set(
        xscale="log", yscale="log", xlabel="error of each gate and readout", ylabel="logical error of the kept shots"
    )
    axes.set_title(f"|0> of {curves[0].encoder.code.name}, all-to-all", parse_math=False)
    axes.grid(linewidth=0.4, alpha=0.6)
    axes.legend(frameon=False, loc="lower right")
    axes.spines[["top", "right"]].set_visible(False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "qcompile"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None} if path.suffix == ".svg" else None)


def main() -> None:
    root = Path(__file__).resolve().parent.parent
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("code", nargs="?", default=root / "benchmarks" / "codes" / "color-17.json")
    parser.add_argument("--most-shots", type=int, default=200_000_000, help="for one point")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--output", type=Path, nargs="+", default=[root / "docs" / "fault-tolerance.svg"])
    settings = parser.parse_args()

    print(f"| Order | Two-qubit gates | Flags | Slope | Kept at {PHYSICAL_ERRORS[1]:g} | Logical error there |")
    print("|---" * 6 + "|")
    curves = []
    for order in range(3):
        encoder = compile_encoder(settings.code, state="0", fault_tolerant=order, jobs=settings.jobs)
        points = [sampled(with_error(encoder, chance), settings.most_shots) for chance in PHYSICAL_ERRORS]
        curves.append(Curve(order, encoder, points))
        counts = f"{order} | {encoder.circuit.two_qubit_gates} | {len(encoder.flags)} | {curves[-1].slope:.2f}"
        print(f"| {counts} | {points[1].kept:.3f} | {points[1].error:.1e} ± {points[1].error_bar:.0e} |", flush=True)
    for path in settings.output:
        plot(curves, path)


if __name__ == "__main__":
    main()
