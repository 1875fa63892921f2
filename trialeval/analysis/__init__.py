"""The evaluations: arrays in, results and findings out. Each part keeps its own checks."""
