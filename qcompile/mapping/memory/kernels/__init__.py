"""The compiled loops of the search for cycles."""
