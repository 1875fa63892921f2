"""Checks that hold for every fit. They turn a trial or its solution into findings, and change nothing."""
