"""`trialeval audit`."""

from typing import Any

import click

from .options import output_options, trial_options


@click.command(short_help="Hold reported results against ours.")
@trial_options
@output_options
def audit(path: str, exclude: str, drop_outliers: bool, settings: tuple[str, ...], **flags: Any) -> None:
    """Examine the results under `reported` in a trial file, and say which differ by more than our interval.

    \b
    Example:
      trialeval audit trial.yaml --report audit.html
    """
    from ..output.audit.page import audit_document, audit_page
    from ..pipeline import evaluate
    from ..reading.trial_file import read_trial
    from ..traditional import audit
    from .delivery import Delivery

    delivery = Delivery(path, flags)
    with delivery.attempt(lambda error: audit_document(delivery.origin, None, error)):
        trial = read_trial(path, settings, exclude)
        delivery.origin = trial.origin
        audit.require_reported(trial)
        delivery.deliver(audit_page(audit.audit(evaluate(trial, drop_outliers=drop_outliers))))
