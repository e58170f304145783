"""The detectors' rates beside their predictions, so that a bad qubit stands out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

from qcompile._support.numbers import share_text
from qcompile.cli.terminal import console, printable, table
from qcompile.experiments.analysis import DetectorRate
from qcompile.hardware.device import Device

_SHOWN = 12
_STANDARD_DEVIATIONS, _SUSPECT_RATIO = 4, 1.5


class _Group(NamedTuple):
    """The detectors that read the same qubits, with their mean figures."""

    qubits: tuple[int, ...]
    detectors: int
    rate: float
    error: float
    predicted: float | None

    @property
    def ratio(self) -> float:
        return self.rate / self.predicted if self.predicted else math.inf if self.rate else 1.0


def print_detectors(detectors: Sequence[DetectorRate], device: Device, *, only_suspects: bool = False) -> None:
    """A row for each set of qubits, with the one that most exceeds its prediction first."""
    groups, show = _grouped(detectors), console().print
    predicts = all(group.predicted is not None for group in groups)
    groups.sort(key=lambda group: -(group.ratio if predicts else group.rate))
    suspects = _suspects(groups) if predicts and groups else []

    def names(group: _Group) -> str:
        return " ".join(map(device.label, group.qubits))

    def row(group: _Group) -> tuple[object, ...]:
        beside = (share_text(group.predicted or 0), f"{group.ratio:.2f}") * predicts
        return names(group), group.detectors, share_text(group.rate), *beside

    if groups and (suspects or not only_suspects):
        headings = ("qubits read", "detectors", "mean rate", *("predicted", "ratio") * predicts)
        show("", table(headings, map(row, groups[:_SHOWN])))
        if len(groups) > _SHOWN:
            show(f"and {len(groups) - _SHOWN} more sets of qubits; --format json lists every detector.")
    if suspects:
        worst = printable("; ".join(map(names, suspects[:4])))
        show(f"These fire far more often than predicted, so look for a bad qubit at or beside: {worst}.")


def _grouped(detectors: Sequence[DetectorRate]) -> list[_Group]:
    by_qubits: dict[tuple[int, ...], list[DetectorRate]] = {}
    for detector in detectors:
        by_qubits.setdefault(detector.qubits, []).append(detector)
    return [
        _Group(
            qubits,
            len(alike),
            fmean(each.rate.value for each in alike),
            fmean(each.rate.error for each in alike),
            None if alike[0].predicted is None else fmean(each.predicted or 0 for each in alike),
        )
        for qubits, alike in by_qubits.items()
    ]


def _suspects(groups: Sequence[_Group]) -> list[_Group]:
    """A real chip is worse than its model everywhere, so a suspect must also stand out from the better half."""
    typical = max(1.0, median(sorted(group.ratio for group in groups)[: (len(groups) + 1) // 2]))
    return [
        group
        for group in groups
        if group.rate - _STANDARD_DEVIATIONS * group.error > _SUSPECT_RATIO * typical * (group.predicted or 0)
    ]
