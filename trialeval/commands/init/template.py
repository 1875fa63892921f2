"""The trial file that `trialeval init` writes."""

import json
from importlib import resources
from string import Template

from trialeval.core.text import printable
from trialeval.inputs.columns.channels import power_columns, shaft_columns
from trialeval.inputs.columns.columns import Columns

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
    return _filled("Example with simulated runs", diameter or "6.8 m", _EXAMPLE_RUNS)


def file_around(table: str, sheet: str | None, columns: Columns | None, diameter: str | None) -> str:
    """`columns` is None where no header was recognised."""
    source = _scalar(table) if sheet is None else f"{{file: {_scalar(table)}, sheet: {_scalar(sheet)}}}"
    lines = [f"runs: {source}"]
    for column in columns.table.columns if columns else ():
        meaning = column.header.name if column.header else "not needed"
        lines.append(f"#   {' '.join(printable(column.text).split()) or '(no header)'}: {meaning}")
    if missing := missing_quantities(columns):
        lines += ["columns:  # these were not recognised: give their headers", *(f"  {name}:" for name in missing)]
    if unitless := columns_without_unit(columns):
        lines += ["units:  # these have no default: give their units", *(f"  {name}:" for name in unitless)]
    return _filled("", diameter or "", "\n".join(lines) + "\n")


def missing_quantities(columns: Columns | None) -> list[str]:
    found = {
        "time": columns and any(name in columns for name in ("time", "start_time", "date")),
        "heading": columns and "heading" in columns,
        "speed_over_ground": columns and "speed_over_ground" in columns,
        "shaft_speed": columns and shaft_columns(columns, "shaft_speed"),
        "shaft_power": columns and power_columns(columns),
    }
    return [name for name, is_found in found.items() if not is_found]


def columns_without_unit(columns: Columns | None) -> list[str]:
    if columns is None:
        return []
    return [name for name in columns.by_name if columns.unit(name) is None and not columns.has_usable_unit(name)]


def _filled(title: str, diameter: str, runs: str) -> str:
    template = resources.files(__package__).joinpath("template.yaml").read_text(encoding="utf-8")
    return Template(template).substitute(title=title, diameter=diameter, runs=runs).replace(": \n", ":\n")


def _scalar(text: str) -> str:
    """JSON's strings are YAML's too."""
    return json.dumps(text, ensure_ascii=not text.isprintable())
