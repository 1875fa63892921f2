"""`trialeval traditional`."""

from typing import Any

import click

from trialeval.commands.options import output_options, trial_options


@click.command(short_help="Cross-check by the ISO 15016 / ITTC corrections.")
@trial_options
@output_options
def traditional(path: str, exclude: str, drop_outliers: bool, settings: tuple[str, ...], **flags: Any) -> None:
    """Evaluate a trial by the traditional corrections, beside the rational result.

    A correction without its input is left out, and listed. No conformity to a standard is claimed.
    For a report to sign on this method, agree on `conventions: {fit: traditional}` and use `run`.

    \b
    Example:
      trialeval traditional trial.yaml --set traditional.current=mean_of_means
    """
    from trialeval.analysis.traditional.cross_check import cross_check
    from trialeval.commands.delivery import Delivery
    from trialeval.prepare.trial import read_trial

    from .page import traditional_document, traditional_page

    delivery = Delivery(path, flags)
    with delivery.attempt(lambda error: traditional_document(delivery.origin, None, error)):
        trial = read_trial(path, settings, exclude)
        delivery.origin = trial.origin
        delivery.deliver(traditional_page(cross_check(trial, drop_outliers)))
