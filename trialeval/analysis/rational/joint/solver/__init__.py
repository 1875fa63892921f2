"""Solves the laws: the grid of scatter, and the iteration over it."""
