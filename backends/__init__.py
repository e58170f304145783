"""Output formats, a file each, found through the entry-point group `qcompile.backends`."""
