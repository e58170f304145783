"""Chips: the type, its checks and graph, and generated topologies. The readers are in `qcompile.io.devices`."""
