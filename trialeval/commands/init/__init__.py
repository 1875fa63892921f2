"""`trialeval init`."""

import os
from contextlib import suppress
from pathlib import PurePath

import click

from trialeval.commands.messages import say
from trialeval.commands.options import PATH, one_file, sheet_option
from trialeval.core.errors import InputError, Place


@click.command(short_help="Write a trial file to fill in.")
@click.argument("path", metavar="[FILE]", type=PATH, default="trial.yaml")
@click.option(
    "--from",
    "table",
    type=PATH,
    metavar="SHEET",
    callback=one_file,
    help="Write it around this run table, text or workbook.",
)
@sheet_option
@click.option("--encoding", metavar="NAME", help="The table's code page, such as cp949, if it is not recognised.")
@click.option("--propeller-diameter", "diameter", metavar="LENGTH", help="Fill this in, as in 7.05m.")
def init(path: str, table: str | None, sheet: str | None, encoding: str | None, diameter: str | None) -> None:
    """Write a commented trial file. An existing file is never overwritten.

    FILE is trial.yaml by default, or - for standard output.

    \b
    Example:
      trialeval init hull_1234.yaml --from runs.xlsx --propeller-diameter 7.05m
    """
    from trialeval.core.findings import listing
    from trialeval.model.keys import KEYS
    from trialeval.parsing.numbers import flag_quantity
    from trialeval.parsing.reader import shell_word
    from trialeval.render.files import create_new

    from .sheet import read_sheet
    from .template import WANTED, example_file, file_around, with_open_questions

    if diameter is not None:
        kind = KEYS["ship.propeller_diameter"].kind
        assert kind is not None
        diameter = f"{flag_quantity('--propeller-diameter', diameter, kind):g} m"
    if table is None:
        if sheet or encoding:
            raise InputError.at(
                Place("--sheet" if sheet else "--encoding"), "there is no table", "Name it with --from."
            )
        text = example_file(diameter)
        remarks = ["Put in your own ship and runs."]
    else:
        found = read_sheet(table, sheet, encoding)
        taken = {key: value for key, value in found.particulars.items() if key != "propeller_diameter" or not diameter}
        found.particulars.update({"propeller_diameter": diameter} if diameter else {})
        text = file_around(_relative(table, path), {"sheet": sheet, "encoding": encoding}, found)
        text, questions = with_open_questions(text, path)
        remarks = [f"From the title block, to be checked: {key}: {value}" for key, value in taken.items()]
        remarks += [f"Not taken from the title block: {line[:100]}" for line in found.not_taken[:10]]
        remarks += [f"Open: {question}" for question in questions]
        if lacking := [key for key in WANTED[1:] if key not in taken]:
            remarks.append(f"Marked OPEN, to be filled in if known: {listing(lacking)}.")
    if path == "-":
        click.echo(text.encode(), nl=False)
        return
    create_new(path, text.encode())
    say("\n".join([f"Wrote {path}.", *remarks, f"Add the contract, then run `trialeval check {shell_word(path)}`."]))


def _relative(table: str, trial_file: str) -> str:
    with suppress(ValueError):  # on another drive
        return PurePath(
            os.path.relpath(os.path.abspath(table), os.path.dirname(os.path.abspath(trial_file)))
        ).as_posix()
    return os.path.abspath(table)
