"""`trialeval reduce`."""

from typing import Any

import click

from trialeval.commands.options import PATH, offset_option, output_options, set_option, sheet_option
from trialeval.commands.progress import progress
from trialeval.core.errors import InputError, Place


@click.command(short_help="Find the runs in a logger's record.")
@click.argument("paths", metavar="LOG...", type=PATH, nargs=-1, required=True)
@click.option("--out", type=PATH, metavar="RUNS.csv", help="Write the run table; - for standard output.")
@click.option(
    "--window", "windows", nargs=2, multiple=True, metavar="START END", help="Take this run, and search for none."
)
@click.option("--shortest", metavar="DURATION", help="The shortest run to find; 180s by default.")
@offset_option
@sheet_option
@set_option
@output_options
def reduce(
    paths: tuple[str, ...],
    offsets: tuple[str, ...],
    out: str | None,
    windows: tuple[tuple[str, str], ...],
    shortest: str | None,
    sheet: str | None,
    settings: tuple[str, ...],
    **flags: Any,
) -> None:
    """Find the steady runs in a logger's record, and average them into a run table.

    LOG is a table, NMEA, a pattern, or - for standard input. Or it is one YAML file that names them under `log`.

    \b
    Example:
      trialeval reduce log.csv --set format=3 --out runs.csv
      trialeval reduce bridge.nmea shaft.csv --set columns.shaft_power=SPM_P
    """
    from trialeval.commands.delivery import Delivery, check_table_names
    from trialeval.core.errors import EvaluationError
    from trialeval.core.findings import note, warnings_first
    from trialeval.inputs.documents import read_origin
    from trialeval.inputs.log.argument import log_document
    from trialeval.prepare.reduction.checks import check_faults, check_record, check_reduction
    from trialeval.prepare.reduction.legs import USUAL_RUN
    from trialeval.prepare.reduction.pipeline import reduce_record
    from trialeval.prepare.reduction.steady import shorter_search
    from trialeval.prepare.windows import read_logged_runs

    from .page import reduce_document, reduce_page, run_table, without_assumed_units

    if out == "" or (out == "-" and flags["as_json"]):
        raise InputError.at(Place("--out"), "this needs the name of a file", "Give one; - does not go with --json.")
    check_table_names(out, None)
    given = {"--window": ("windows", windows), "--shortest": ("shortest_run", shortest), "--sheet": ("sheet", sheet)}
    path = paths[0]
    delivery = Delivery(path, flags)
    with delivery.attempt(lambda error: reduce_document(delivery.origin, None, (), error)):
        with progress("Reading") as show, log_document(paths, offsets, settings, given, show) as (root, options):
            logged = read_logged_runs(root, options, always_traces=True)
            delivery.origin = read_origin(root, path, settings)
        notes = root.reader.notes
        try:
            found = reduce_record(*logged)
        except EvaluationError as error:
            raise error.after([*check_faults(logged.record), *check_record(logged.record), *notes]) from None
        message = (
            "" if found.are_given else shorter_search(found.record, found.limits, len(found.time), logged.elasticity)
        )
        if message:
            notes.append(note("shorter-runs", message, "To take them, lower --shortest, or log.shortest_run."))
        could_keep_more = found.traces and logged.elasticity is None and not found.are_given
        if could_keep_more and found.duration.min() < USUAL_RUN:
            message = "Some runs are under ten minutes. `--set format=3` keeps the whole steady part of each leg."
            notes.append(note("newer-format", message, "Add that flag, or write `format: 3` in the file."))
        if found.record.is_twin:
            message = "The run table has the power of both shafts, and their mean speed."
            notes.append(note("reading", message, "Write `shafts: 2` under `ship` in its trial file."))
        page = reduce_page(delivery.origin, found, warnings_first([*check_reduction(found), *notes]))
        delivery.deliver(page, {out: without_assumed_units(run_table(found), root.reader.readings)} if out else {})
