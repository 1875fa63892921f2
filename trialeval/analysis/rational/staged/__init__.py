"""Schmiechen's fit: one linear solve for the propeller and the current, and a second for the power required."""
