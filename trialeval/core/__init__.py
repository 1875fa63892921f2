"""Errors, findings, units, clocks, uncertain values and least squares. Nothing here knows of ships."""
