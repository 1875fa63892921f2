"""`trialeval compare`."""

from typing import Any

import click

from trialeval.commands.options import PATH, drop_flag, output_options, set_option
from trialeval.core.errors import InputError, Place

MOST_TRIALS = 12


@click.command(short_help="Set trials side by side.")
@click.argument("patterns", metavar="TRIAL TRIAL...", type=PATH, nargs=-1, required=True)
@click.option("--together", is_flag=True, help="Fit the trials at once: trims of one day, or sister ships.")
@click.option("--as", "kind", type=click.Choice(["trims", "sisters"]), help="Say which of the two, for --together.")
@drop_flag
@set_option
@output_options
def compare(
    patterns: tuple[str, ...],
    together: bool,
    kind: str | None,
    drop_outliers: bool,
    settings: tuple[str, ...],
    **flags: Any,
) -> None:
    """Compare sister ships, two trims, two evaluations of one trial, or a model's test and a ship's.

    Each difference is from the first TRIAL. --set applies to all; --set 2:KEY=VALUE to the second alone.

    \b
    Example:
      trialeval compare even_keel.yaml by_the_stern.yaml --together
    """
    from trialeval.analysis.comparison.sisters import check_standing_out
    from trialeval.analysis.comparison.trials import compare_sides
    from trialeval.analysis.rational.solution import Solution
    from trialeval.commands.delivery import Delivery
    from trialeval.parsing.search import find_files

    from .page import compare_document, compare_page
    from .sides import evaluated, evaluated_together, read_all, sisters_among

    delivery = Delivery(patterns[0], flags)
    with delivery.attempt(lambda error: compare_document(delivery.origin, None, error)):
        paths = [path for pattern in patterns for path in find_files([pattern])]
        if not 2 <= len(paths) <= MOST_TRIALS:
            cause = f"{len(paths)} given, where 2 to {MOST_TRIALS} can be compared"
            raise InputError.at(Place("TRIAL"), cause, "For an archive, use `trialeval batch`.")
        inputs = read_all(paths, settings)
        ids = [one.origin.id for one in inputs]
        labels = [name if ids.count(name) == 1 else f"{name} ({index})" for index, name in enumerate(ids, 1)]
        if together or kind:
            solutions, sides, series, sisters = evaluated_together(inputs, labels, drop_outliers, kind)
        else:
            pairs = [evaluated(one, label, drop_outliers) for one, label in zip(inputs, labels)]
            solutions = [pair[0] for pair in pairs]
            sides = [pair[1] for pair in pairs]
            series = None
            sisters = sisters_among(solutions, labels)
        power = solutions[0].trial.reference_power if isinstance(solutions[0], Solution) else None
        findings = [*(series.findings if series else ()), *(check_standing_out(sisters) if sisters else ())]
        page = compare_page(compare_sides(sides, power, findings), solutions, series, sisters)
        missed = any(isinstance(one, Solution) and one.answer.verdict == "not-met" for one in solutions)
        delivery.deliver(page._replace(verdict="not-met" if missed else None))
