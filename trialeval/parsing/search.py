"""From files, folders and patterns to a list of files. Windows shells do not expand patterns, so this does."""

import glob
import os
import re
from collections.abc import Iterable, Iterator

from trialeval.core.errors import InputError, Place, Problem
from trialeval.core.patterns import matching_files

from .reader import STANDARD_INPUT

SUFFIXES = (".yaml", ".yml")


def find_files(patterns: Iterable[str]) -> list[str]:
    """In the order of the arguments, sorted within each, and each file once. A missing file is left to its reader."""
    files: dict[str, str] = {}
    problems = []
    for pattern in patterns:
        is_pattern = not os.path.lexists(pattern) and re.search(r"[*?\[]", pattern)
        matches = [pattern]
        if is_pattern:  # brackets are a part of the name, if any file has them
            matches = [path for path in matching_files(pattern) if path != pattern] or glob.glob(
                pattern, recursive=True
            )
        if is_pattern and not pattern.endswith(SUFFIXES):  # `archive/*` matches the run tables too
            matches = [path for path in matches if os.path.isdir(path) or path.lower().endswith(SUFFIXES)]
        found = sorted((path for match in matches for path in _files_in(match)), key=_natural)
        if not found:
            remedy = "Check the path; trial files end in .yaml or .yml."
            problems.append(Problem(Place(pattern), "no trial file is found here", remedy))
        for path in found:
            files.setdefault(os.path.normcase(os.path.abspath(path)), path)
    if problems:
        raise InputError(problems)
    return list(files.values())


def _files_in(path: str) -> Iterator[str]:
    if path == STANDARD_INPUT or not os.path.isdir(path):
        yield path
        return
    unreadable: list[OSError] = []
    for folder, folders, names in os.walk(path, onerror=unreadable.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            file = os.path.join(folder, name)
            # A broken link is kept, to be reported; a pipe would hang.
            if (
                name.lower().endswith(SUFFIXES)
                and name[0] != "."
                and (os.path.isfile(file) or not os.path.exists(file))
            ):
                yield file
    yield from (error.filename for error in unreadable)


def _natural(path: str) -> tuple[str, str]:
    """Hull 9 before hull 10, and the same on every system."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.replace(os.sep, "/").casefold()), path
