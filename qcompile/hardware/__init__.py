"""Chips: the type, generated topologies and readers."""
