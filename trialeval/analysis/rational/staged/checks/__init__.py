"""Checks of the two solves."""
