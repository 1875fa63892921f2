"""Simulated ships, whose truth is known. Nothing here uses the equations, or any code, of trialeval."""
