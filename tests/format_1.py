"""The samples in format 1, whose agreed fit is the staged one. They are for the tests of that format and that fit."""

import re
import tempfile
from pathlib import Path

from .support import SAMPLES

_SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(_SCRATCH.name, "format_1")
FOLDER.mkdir()
for _sample in SAMPLES.iterdir():
    (FOLDER / _sample.name).write_bytes(re.sub(rb"(?m)^format: 3\r?\n", b"", _sample.read_bytes()))
PATE = FOLDER / "pate_02.yaml"
ALL_RUNS = FOLDER / "pate_02_all_runs.yaml"
ISO = FOLDER / "iso_15016_example.yaml"
DEEP, LIGHT = FOLDER / "simulated_trim_deep.yaml", FOLDER / "simulated_trim_light.yaml"
LOGGED = FOLDER / "simulated_logged_trial.yaml"
PATE_TEXT = PATE.read_text(encoding="utf-8")
JOINT_PATE = Path(_SCRATCH.name, "pate_02.yaml")
JOINT_PATE.write_bytes(PATE.read_bytes() + b"conventions: {fit: joint}\n")
JOINT_PARTICULARS = Path(_SCRATCH.name, "simulated_particulars.yaml")
JOINT_PARTICULARS.write_bytes(
    (FOLDER / JOINT_PARTICULARS.name).read_bytes().replace(b"water: polynomial", b"water: polynomial\n  fit: joint")
)
