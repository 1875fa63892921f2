"""`trialeval monitor`."""

from typing import Any

import click

from trialeval.commands.options import PATH, offset_option, output_options, sheet_option, trial_options
from trialeval.commands.progress import progress
from trialeval.core.errors import InputError, Place


@click.command(short_help="Use a trial's propeller as a speed log.")
@trial_options
@click.argument("logs", metavar="LOG...", type=PATH, nargs=-1, required=True)
@click.option("--average", metavar="DURATION", help="Give means over windows, as in 10min, and not each sample.")
@offset_option
@sheet_option
@output_options
def monitor(
    path: str,
    logs: tuple[str, ...],
    offsets: tuple[str, ...],
    exclude: str,
    drop_outliers: bool,
    settings: tuple[str, ...],
    average: str | None,
    sheet: str | None,
    **flags: Any,
) -> None:
    """Give the speed through water, the current and the power against the trial's model, from a logger's record.

    A fouled propeller voids the calibration. LOG is as for `reduce`. A --set of columns, units,
    decimal, date_order, encoding or log applies to LOG, and any other to TRIAL.

    \b
    Example:
      trialeval monitor trial.yaml voyage.csv --average 10min --csv out
    """
    from trialeval.analysis.monitoring.readings import Calibration
    from trialeval.analysis.rational.pipeline import evaluate_trial
    from trialeval.commands.delivery import Delivery
    from trialeval.core.clock import duration_words
    from trialeval.core.units import DURATION
    from trialeval.inputs.documents import read_origin
    from trialeval.inputs.log.argument import is_log_setting, log_document
    from trialeval.parsing.numbers import flag_quantity
    from trialeval.prepare.trial import read_trial
    from trialeval.prepare.windows import read_record

    from .page import monitor_document, monitor_page, monitored

    log = logs[0]
    delivery = Delivery(log, flags)
    with delivery.attempt(lambda error: monitor_document(delivery.origin, None, (), error)):
        if path == "-" and "-" in logs:
            raise InputError.at(Place("LOG"), "TRIAL is standard input already", "Name a file for one of them.")
        length = None if average is None else flag_quantity("--average", average, DURATION._replace(high=1e8))
        of_log = tuple(filter(is_log_setting, settings))
        trial = read_trial(path, [setting for setting in settings if setting not in of_log], exclude)
        result = evaluate_trial(trial.with_rational_fit(), drop_outliers)
        with (
            progress("Reading") as show,
            log_document(logs, offsets, of_log, {"--sheet": ("sheet", sheet)}, show) as (root, options),
        ):
            record = read_record(root, options)
            delivery.origin = read_origin(root, log, of_log)
        if length is not None and length < 3 * record.step:
            cause = (
                f"a window of {duration_words(length)} holds fewer than 3 samples, as the log has one every "
                f"{duration_words(record.step)}"
            )
            raise InputError.at(Place("--average"), cause, "Give a longer one with its unit, as in 10min.")
        found = monitored(
            Calibration(result, record),
            record,
            length,
            wants_rows=bool(flags["as_json"] or flags["csv_folder"] or flags["xlsx"]),
        )
        delivery.deliver(monitor_page(delivery.origin, found, root.reader.notes))
