"""Codes: the type, the catalog and the readers."""
