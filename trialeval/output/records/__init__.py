"""The output of the commands that read a logger's record: `reduce`, `monitor` and `quasi-steady`."""
