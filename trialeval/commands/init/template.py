"""The trial file that `trialeval init` writes."""

import re
import textwrap
from importlib import resources
from string import Template

from trialeval.core.errors import InputError, Place
from trialeval.core.text import printable
from trialeval.inputs.columns.channels import power_columns, shaft_columns
from trialeval.inputs.columns.columns import Columns
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.parsing.reader import Reader, yaml_word
from trialeval.parsing.yaml_tree import parse_yaml
from trialeval.prepare.trial import trial_from_tree

from .sheet import RunSheet

# What a title block should give. Only the first is required, and the contract's corrections need the rest.
WANTED = (
    *("propeller_diameter", "length", "beam", "draught_aft", "draught_fore"),
    *("displacement", "water_depth", "water_temperature", "water_density"),
)
_EXAMPLE_RUNS = """\
# Simulated runs: put your own in their place, or name a CSV or xlsx file, as in `runs: runs.xlsx`.
# The wind is relative: 0 from ahead, starboard positive.
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  08:00, 70,            11.802,                 75.538,            4412.5,           12.72,            6.5
  08:47, 250,           13.336,                 75.538,            4232.1,           1.14,             -87.2
  09:38, 70,            13.316,                 83.025,            5885.7,           13.75,            4.6
  10:24, 250,           13.965,                 83.025,            5679.5,           1.28,             -85.7
  11:14, 70,            14.795,                 89.251,            7353.6,           14.76,            2.1
  12:02, 250,           14.337,                 89.251,            7124.7,           1.28,             -65.2
  12:44, 70,            15.870,                 94.328,            8728.5,           15.63,            5.1
  13:32, 250,           14.816,                 94.328,            8484.6,           1.42,             -56.8
"""


def example_file(diameter: str | None) -> str:
    ship = {"propeller_diameter": diameter or "6.8 m", "length": "200 m", "beam": "32 m"}
    return _filled("Example with simulated runs", ship, _EXAMPLE_RUNS)


def file_around(table: str, options: dict[str, str | None], sheet: RunSheet) -> str:
    stated = "".join(f", {key}: {yaml_word(value)}" for key, value in options.items() if value)
    columns = sheet.columns
    lines = [f"runs: {{file: {yaml_word(table)}{stated}}}" if stated else f"runs: {yaml_word(table)}"]
    for column in columns.table.columns if columns else ():
        is_read = columns and column.header and columns.by_name.get(column.header.name) is column
        meaning = column.header.name if column.header and is_read else "not needed"
        lines.append(f"#   {' '.join(printable(column.text).split()) or '(no header)'}: {meaning}")
    if missing := missing_quantities(columns):
        lines += [
            "columns:  # OPEN: these were not recognised. Give their headers",
            *(f"  {name}:" for name in missing),
        ]
    if unitless := columns_without_unit(columns):
        lines += ["units:  # OPEN: give the units of these", *(f"  {name}:" for name in unitless)]
    text = _filled("", sheet.particulars, "\n".join(lines) + "\n")
    for key in (key for key in WANTED if key not in sheet.particulars):
        line = re.search(rf"(?m)^  (?:# )?{key}: +(?:# )?(.*)", text)
        assert line is not None
        hint = line[1] if "as in" in line[1] else f"as in {line[1]}"
        text = text.replace(line[0], f"  {key}:  # OPEN: {hint}", 1)
    return text


def with_open_questions(text: str, path: str) -> tuple[str, list[str]]:
    """Reads the new file as `run` would, and puts at its top what still stands in the way."""
    reader = Reader("trial.yaml" if path == "-" else path)
    try:
        trial_from_tree(parse_yaml(text, reader.path, reader), reader.path, reader)
    except InputError as error:
        # Its own line numbers would move with these comments.
        own = InputError(p._replace(place=Place("here")) if p.place.file == reader.path else p for p in error.problems)
        questions = [line.removeprefix("here: ") for line in printable(str(own)).splitlines()]
        comments = [textwrap.fill(one, 118, initial_indent="# OPEN: ", subsequent_indent="#   ") for one in questions]
        return "\n".join([*comments, text]), questions
    return text, []


def missing_quantities(columns: Columns | None) -> list[str]:
    found = {
        "time": columns and any(name in columns for name in ("time", "start_time", "date")),
        "heading": columns and "heading" in columns,
        "speed_over_ground": columns and any(name in columns for name in ("speed_over_ground", "duration", "end_time")),
        "shaft_speed": columns and (shaft_columns(columns, "shaft_speed") or "counted_revolutions" in columns),
        "shaft_power": columns and (power_columns(columns) or shaft_columns(columns, "brake_power")),
    }
    return [name for name, is_found in found.items() if not is_found]


def columns_without_unit(columns: Columns | None) -> list[str]:
    if columns is None:
        return []
    is_spare = {"brake_power": bool(power_columns(columns)), "distance": "speed_over_ground" in columns}
    names = [name for name in columns.by_name if columns.kind(name).dimension in ("power", "speed", "length")]
    quantities = (columns.header(name).quantity for name in names if not columns.has_usable_unit(name))
    return [quantity for quantity in dict.fromkeys(quantities) if not is_spare.get(quantity)]


def _filled(title: str, particulars: dict[str, str], runs: str) -> str:
    text = resources.files(__package__).joinpath("template.yaml").read_text(encoding="utf-8")
    text = Template(text).substitute(title=title, runs=runs)
    values = {key: value for key, value in particulars.items() if not key.startswith(WAVE_SYSTEMS)}
    for system in WAVE_SYSTEMS:
        parts = {part: particulars.get(f"{system}_{part}") for part in ("height", "period")}
        if parts["height"]:
            values[system] = "{" + ", ".join(f"{part}: {value}" for part, value in parts.items() if value) + "}"
    for key, value in values.items():
        line = re.search(rf"(?m)^( *)(# )?{key}:.*", text)  # the first is the trial's, and not the contract's
        assert line is not None
        text = f"{text[: line.start()]}{line[1]}{key}: {value}{text[line.end() :]}"
    return text.replace(": \n", ":\n")
