"""Laying a code on a lattice: a site for each code qubit, such that qubits which share a check lie close together.

`annealing.py` serves the search. `growth.py` and `overlay.py` take about linear time, and serve the largest codes.
"""
