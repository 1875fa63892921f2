"""A folder for each command. Its `__init__` has the options, and imports the rest late, so that `--help` is quick."""
