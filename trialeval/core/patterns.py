"""File names with * and ?. Windows shells leave them to the program."""

import glob
import os
import re


def matching_files(pattern: str) -> list[str]:
    """A name stands for itself if that file exists. Only * and ? make a pattern, since a name may have brackets."""
    if "\0" in pattern or os.path.lexists(pattern) or not re.search(r"[*?]", pattern):
        return [pattern]
    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True)) or [pattern]
