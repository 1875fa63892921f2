"""Quasi-steady tests: the steady state of a ship, from a slow saw-tooth in her shaft speed."""
