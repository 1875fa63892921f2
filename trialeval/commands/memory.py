"""How often Python collects its garbage."""

import gc


def collect_garbage_as_usual() -> None:
    """For work that goes on for long. `main` lets garbage lie, which suits only a command that ends soon."""
    gc.set_threshold(700, 10, 10)
