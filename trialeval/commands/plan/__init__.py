"""`trialeval plan`."""

import os
from functools import partial
from typing import Any

import click

from trialeval.commands.options import PATH, exclude_option, one_file, output_options, set_option

MOST_ADDED = 12


@click.command(short_help="Say what to sail next, and when to stop.")
@click.argument("path", metavar="TRIAL", type=PATH, callback=one_file)
@click.option("--add", "added", metavar="POWERS", help="Assess your own double runs, as in 8000kW,10000kW.")
@click.option("--radius", metavar="SPEED", help="Find the fewest runs for this 95 % interval, as in 0.1kn for ± 0.1.")
@click.option("--watch", is_flag=True, help="Follow the sheet or the logs, and keep one screen up to date.")
@exclude_option
@set_option
@output_options
def plan(
    path: str, added: str | None, radius: str | None, watch: bool, exclude: str, settings: tuple[str, ...], **flags: Any
) -> None:
    """Say what to sail next and when to stop, and predict how sure the answer will be after more double runs.

    Before the trial, TRIAL has a ship, a contract and the weather expected. On board it has the runs so far.

    \b
    Example:
      trialeval plan trial.yaml --radius 0.1kn
      trialeval plan trial.yaml --watch
    """
    from trialeval.analysis.planning.pipeline import Plan, plan_trial
    from trialeval.commands.delivery import Delivery
    from trialeval.core.errors import InputError, Place
    from trialeval.model.quantities import POWER, SPEED
    from trialeval.parsing.numbers import flag_quantity
    from trialeval.prepare.trial import read_trial

    from .page import plan_document, plan_page

    delivery = Delivery(path, flags)

    def read(follower: object = None) -> Plan:
        trial = read_trial(path, settings, exclude, needs_runs=False, follower=follower)
        delivery.origin = trial.origin
        near = POWER._replace(low=trial.reference_power / 10, high=trial.reference_power * 3) if texts else POWER
        return plan_trial(trial, [flag_quantity("--add", text, near) for text in texts], wanted)

    with delivery.attempt(lambda error: plan_document(delivery.origin, None, error)):
        wanted = None if radius is None else flag_quantity("--radius", radius, SPEED._replace(high=3))
        texts = [] if added is None else added.split(",")
        if len(texts) > MOST_ADDED:
            raise InputError.at(Place("--add"), f"at most {MOST_ADDED} double runs can be assessed", "Give fewer.")
        if not watch:
            delivery.deliver(plan_page(read()))
            return
        if not os.path.isfile(path):
            raise InputError.at(Place(path), "there is no such file to follow", "Name the trial file.")
        from trialeval.inputs.log.following import Follower

        from .watch import Watch, follow

        follow(Watch(path, partial(read, Follower()), delivery.write_files), flags["as_json"])
