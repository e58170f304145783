"""Figures of analyses and comparisons, by Matplotlib. Importing any module of this package imports Matplotlib."""

from qcompile.drawing.plotting import require_matplotlib

require_matplotlib()
