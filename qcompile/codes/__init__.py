"""Codes: the type, its checks, distance and fixings, and the catalog. The readers are in `qcompile.io.codes`."""
