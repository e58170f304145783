"""The distance of a circuit with detectors: the fewest faults that flip an observable and fire no detector.

Nothing here is shared with a search, so that it can judge what a search returns.
"""

from qcompile.distance.circuits import describe_failure, with_every_fault
from qcompile.distance.proof import Distance, circuit_distance, prove_distance

__all__ = ["Distance", "circuit_distance", "describe_failure", "prove_distance", "with_every_fault"]
