"""Runnable experiments on an encoder, and the analysis of their counts."""

from qcompile.experiments.experiment import Experiment

__all__ = ["Experiment"]
