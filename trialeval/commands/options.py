"""The flags that the commands share, so that they agree in name and wording."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from trialeval.core.patterns import matching_files

Command = TypeVar("Command", bound=Callable[..., Any])
# click only completes the path; the readers say what is wrong with it, in the same way as for any other fault.
PATH = click.Path(allow_dash=True, readable=False)


def one_file(_: click.Context, __: click.Parameter, pattern: str | None) -> str | None:
    """Windows shells leave a pattern to the program."""
    found = matching_files(pattern) if pattern else [None]
    if len(found) > 1:
        raise click.BadParameter(f"{pattern} matches {len(found)} files, and one is expected.")
    return found[0]


json_flag = click.option("--json", "as_json", is_flag=True, help="Print one JSON document and nothing else.")
strict_flag = click.option("--strict", is_flag=True, help="Exit with 3 on a warning, or a contract not met.")
force_flag = click.option("--force", is_flag=True, help="Replace a file that is no earlier output.")
set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a key of the file; join nested keys with points.",
)
exclude_option = click.option(
    "--exclude",
    multiple=True,
    metavar="RUNS",
    callback=lambda _, __, lists: ",".join(lists),
    help="Leave out these runs too, as in 1,2 or 1-4.",
)
drop_flag = click.option("--drop-outliers", is_flag=True, help="Leave out the runs that are named as suspect.")
agreed_option = click.option(
    "--agreed",
    type=PATH,
    metavar="AGREED.yaml",
    callback=one_file,
    help="Name each departure from the file that the parties agreed on.",
)
witness_option = click.option(
    "--witness",
    "witnesses",
    type=PATH,
    multiple=True,
    metavar="FILE",
    callback=lambda _, __, patterns: tuple(path for pattern in patterns for path in matching_files(pattern)),
    help="Hold the protocol against this record, such as a GPS track.",
)
sheet_option = click.option("--sheet", metavar="NAME", help="The sheet, in a workbook with several.")
offset_option = click.option(
    "--offset",
    "offsets",
    multiple=True,
    metavar="FILE=DURATION",
    help="Add this to the times of one log, as in shaft.csv=-16s.",
)
xlsx_option = click.option("--xlsx", type=PATH, metavar="FILE.xlsx", help="Write the tables as one workbook.")
report_option = click.option(
    "--report", type=PATH, metavar="FILE.html", help="Write a report: one self-contained page."
)
_OUTPUTS = (
    click.option("--brief", is_flag=True, help="Print the answer alone."),
    click.option("--full", is_flag=True, help="Show every table and note, in a report too."),
    json_flag,
    click.option("--csv", "csv_folder", type=PATH, metavar="DIR", help="Write the tables as CSV files."),
    xlsx_option,
    report_option,
    click.option("--plots", "plot_folder", type=PATH, metavar="DIR", help="Write the report's figures as files."),
    click.option(
        "--plot-format",
        type=click.Choice(["svg", "png"]),
        default="svg",
        help="The format for --plots; svg by default.",
    ),
    force_flag,
    strict_flag,
)


def output_options(command: Command) -> Command:
    """The flags that `Delivery` takes."""
    for option in reversed(_OUTPUTS):
        command = option(command)
    return command


def trial_options(command: Command) -> Command:
    """One trial, and the flags that change it."""
    return click.argument("path", metavar="TRIAL", type=PATH, callback=one_file)(
        exclude_option(drop_flag(set_option(command)))
    )
