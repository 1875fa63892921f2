"""From a logger's record to steady runs and their means."""
