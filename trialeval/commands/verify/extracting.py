"""Writes the inputs of a report into an empty folder, and nowhere else, whatever their names say."""

import ntpath
import os
import re

from trialeval.core.errors import InputError, Place
from trialeval.core.provenance import Inputs
from trialeval.core.text import printable
from trialeval.render.files import Outputs


def extract(inputs: Inputs | None, folder: str) -> list[str]:
    if inputs is None:
        return []
    if not folder or (os.path.lexists(folder) and (not os.path.isdir(folder) or os.listdir(folder))):
        raise InputError.at(Place(folder or "--extract"), "this is no empty folder", "Name an empty or a new one.")
    contents = {name: file.content for name, file in inputs.files.items() if file.content is not None}
    # A file above the trial file's folder stays above it, so that the trial file still finds it.
    depth = min(max((_parts(name).count("..") for name in contents), default=0), 20)
    paths: dict[str, bytes] = {}
    for name, content in contents.items():
        parts = _parts(name)
        *folders, own = [_harmless(part) for part in parts if part != ".."] or ["input"]
        folders = ["trial"] * max(depth - parts.count(".."), 0) + folders
        path = os.path.join(folder, *folders, own)
        while path.casefold() in map(str.casefold, paths):
            path = os.path.join(folder, *folders, f"{len(paths)}_{os.path.basename(path)}")

        paths[path] = content
    with Outputs() as outputs:
        for path, content in paths.items():
            outputs.write(path, content, lambda _: False)
    return list(paths)


def _parts(name: str) -> list[str]:
    """Of a path from the root, only the file's own name is kept."""
    parts = [part for part in re.split(r"[\\/]", name) if part not in ("", ".")]
    return parts[-1:] if name.startswith(("/", "\\")) or ntpath.splitdrive(name)[0] else parts


def _harmless(part: str) -> str:
    """A name that every system takes for an ordinary file."""
    part = re.sub(r'[<>:"|?*\0-\x1f]|[. ]$', "_", printable(part))[-120:]
    return f"_{part}" if re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", part) else part
