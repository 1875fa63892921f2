"""Checks of validity. They turn a trial and its solves into findings, and change nothing."""
