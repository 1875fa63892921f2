"""Our results beside those of other trials, or of someone else."""
