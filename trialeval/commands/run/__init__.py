"""`trialeval run`."""

from typing import Any

import click

from trialeval.commands.options import agreed_option, output_options, trial_options, witness_option


@click.command(short_help="Evaluate a trial.")
@trial_options
@agreed_option
@witness_option
@click.option("--wind", metavar="SPEED", help="Give the result in this true wind too, as in 10kn or 5m/s.")
@click.option("--wind-angle", metavar="ANGLE", help="Where that wind comes from, off the bow; 0 by default.")
@output_options
def run(
    path: str,
    exclude: str,
    drop_outliers: bool,
    settings: tuple[str, ...],
    agreed: str | None,
    witnesses: tuple[str, ...],
    wind: str | None,
    wind_angle: str | None,
    **flags: Any,
) -> None:
    """Evaluate a trial: the speed in still air and slack water, how sure it is, and which runs are suspect.

    TRIAL is a trial file, or - for standard input.

    \b
    Example:
      trialeval run trial.yaml --report report.html
    """
    from trialeval.analysis.evaluation import evaluate_for_parties
    from trialeval.commands.delivery import Delivery
    from trialeval.prepare.agreed import with_agreement
    from trialeval.prepare.trial import read_trial

    from .document import failed_document
    from .page import run_page

    settings += tuple(f"at_wind.{key}={value}" for key, value in (("speed", wind), ("angle", wind_angle)) if value)
    delivery = Delivery(path, flags)
    trial = None
    with delivery.attempt(lambda error: failed_document(delivery.origin, trial, error)):
        trial = with_agreement(read_trial(path, settings, exclude), agreed)
        if witnesses:
            from trialeval.prepare.witnesses.means import with_witnesses

            trial = with_witnesses(trial, witnesses)
        delivery.origin = trial.origin
        delivery.deliver(run_page(evaluate_for_parties(trial, drop_outliers), delivery.wants_all, drop_outliers))
