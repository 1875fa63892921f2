"""The commands: parse, call, print. Each imports its work when it runs, so that `--help` is quick."""

import click

from trialeval import __version__
from trialeval.commands.audit import audit
from trialeval.commands.batch import batch
from trialeval.commands.check import check
from trialeval.commands.compare import compare
from trialeval.commands.init import init
from trialeval.commands.monitor import monitor
from trialeval.commands.plan import plan
from trialeval.commands.quasi_steady import quasi_steady
from trialeval.commands.reduce import reduce
from trialeval.commands.run import run
from trialeval.commands.traditional import traditional
from trialeval.commands.verify import verify

from .failures import Commands


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="trialeval", message="%(prog)s %(version)s")
def cli() -> None:
    """Evaluate ship speed trials: how fast, how sure, and which runs are suspect.

    \b
    Example:
      trialeval init trial.yaml --from runs.xlsx
      trialeval run trial.yaml

    \b
    Exit codes:
      0  evaluated, with or without findings
      1  the data do not support an evaluation
      2  bad input or usage
      3  with --strict: a warning, or a contract not met;
         with verify: the report does not hold
    """


cli.add_section("For a delivery trial", init, check, plan, run, verify)
cli.add_section("For a second opinion, and for archives", traditional, audit, compare, batch)
cli.add_section("For loggers' records", reduce, monitor, quasi_steady)
