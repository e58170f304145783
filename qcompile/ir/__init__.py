"""Circuits and encoders, with their metrics, verification and files."""
