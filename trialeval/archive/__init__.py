"""Many trials at once: their rows, the processes that make them, and what changed since last time."""
