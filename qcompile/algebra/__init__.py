"""Linear algebra over GF(2) and signed Pauli operators."""
