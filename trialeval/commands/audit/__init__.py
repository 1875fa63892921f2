"""`trialeval audit`."""

from typing import Any

import click

from trialeval.commands.options import output_options, trial_options


@click.command(short_help="Hold reported results against ours.")
@trial_options
@output_options
def audit(path: str, exclude: str, drop_outliers: bool, settings: tuple[str, ...], **flags: Any) -> None:
    """Examine the results under `reported` in a trial file, and say which differ by more than our interval.

    \b
    Example:
      trialeval audit trial.yaml --report audit.html
    """
    from trialeval.analysis.comparison.audit import audit_reported, require_reported
    from trialeval.analysis.rational.pipeline import evaluate_trial
    from trialeval.commands.delivery import Delivery
    from trialeval.prepare.trial import read_trial

    from .page import audit_document, audit_page

    delivery = Delivery(path, flags)
    with delivery.attempt(lambda error: audit_document(delivery.origin, None, error)):
        trial = read_trial(path, settings, exclude)
        delivery.origin = trial.origin
        require_reported(trial)
        delivery.deliver(audit_page(audit_reported(evaluate_trial(trial, drop_outliers))))
