"""Figures of analyses and comparisons, by Matplotlib. Importing any module of this package imports Matplotlib."""
