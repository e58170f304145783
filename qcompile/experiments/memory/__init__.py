"""Memory experiments: a syndrome cycle, its checks, and the rounds between a preparation and a measurement."""

from qcompile.experiments.memory.result import Memory

__all__ = ["Memory"]
