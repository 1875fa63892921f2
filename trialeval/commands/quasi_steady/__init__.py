"""`trialeval quasi-steady`."""

from typing import Any

import click

from trialeval.commands.options import PATH, output_options, set_option
from trialeval.commands.progress import progress


@click.command("quasi-steady", short_help="Evaluate a saw-tooth test of twenty minutes.")
@click.argument("path", metavar="TEST", type=PATH)
@set_option
@output_options
def quasi_steady(path: str, settings: tuple[str, ...], **flags: Any) -> None:
    """Evaluate a quasi-steady test: the steady power and, with thrust, the resistance, wake and thrust deduction.

    TEST is a test file, or - for standard input. This command has been tried on simulated records only.

    \b
    Example:
      trialeval quasi-steady test.yaml --set current=0.3kn
    """
    from trialeval.analysis.quasi_steady.pipeline import evaluate_test
    from trialeval.commands.delivery import Delivery
    from trialeval.prepare.quasi_steady import read_test

    from .page import quasi_steady_document, quasi_steady_page

    delivery = Delivery(path, flags)
    with delivery.attempt(lambda error: quasi_steady_document(delivery.origin, None, error)):
        with progress("Reading") as show:
            test = read_test(path, settings, show)
        delivery.origin = test.origin
        delivery.deliver(quasi_steady_page(evaluate_test(test)))
