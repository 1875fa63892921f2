"""`trialeval init`."""

import os
from contextlib import suppress
from pathlib import PurePath

import click

from trialeval.commands.messages import say
from trialeval.commands.options import PATH, sheet_option
from trialeval.core.errors import InputError, Place
from trialeval.core.findings import listing


@click.command(short_help="Write a trial file to fill in.")
@click.argument("path", metavar="[FILE]", type=PATH, default="trial.yaml")
@click.option("--from", "table", type=PATH, metavar="SHEET", help="Write it around this run table, CSV or xlsx.")
@sheet_option
@click.option("--propeller-diameter", "diameter", metavar="LENGTH", help="Fill this in, as in 7.05m.")
def init(path: str, table: str | None, sheet: str | None, diameter: str | None) -> None:
    """Write a commented trial file. An existing file is never overwritten.

    FILE is trial.yaml by default, or - for standard output.

    \b
    Example:
      trialeval init hull_1234.yaml --from runs.xlsx --propeller-diameter 7.05m
    """
    from trialeval.inputs.documents import DIAMETER
    from trialeval.inputs.trial.side_tables import open_sheet
    from trialeval.parsing.numbers import flag_quantity
    from trialeval.render.files import create_new

    from .template import columns_without_unit, example_file, file_around, missing_quantities

    if diameter is not None:
        diameter = f"{flag_quantity('--propeller-diameter', diameter, DIAMETER):g} m"
    if table is None:
        if sheet is not None:
            raise InputError.at(Place("--sheet"), "there is no workbook to choose from", "Name it with --from.")
        text, open_points = example_file(diameter), ["your ship and runs"]
    else:
        columns = open_sheet(table, sheet)
        text = file_around(_relative(table, path), sheet, columns, diameter)
        open_points = ["ship.propeller_diameter"] * (diameter is None)
        open_points += [f"columns.{name}" for name in missing_quantities(columns)]
        open_points += [f"units.{name}" for name in columns_without_unit(columns)]
    if path == "-":
        click.echo(text.encode(), nl=False)
        return
    create_new(path, text.encode())
    first = f"Fill in {listing(open_points)}, then run" if open_points else "Next, run"
    say(f"Wrote {path}. {first} `trialeval check {path}`.")


def _relative(table: str, trial_file: str) -> str:
    with suppress(ValueError):  # on another drive
        return PurePath(
            os.path.relpath(os.path.abspath(table), os.path.dirname(os.path.abspath(trial_file)))
        ).as_posix()
    return os.path.abspath(table)
