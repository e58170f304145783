"""Calibration snapshots of real chips, a JSON file each."""
