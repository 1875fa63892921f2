"""The warning of a propeller that has drawn air. It withholds the verdict of every method."""

import math
from collections.abc import Iterator
from contextlib import suppress

from trialeval.analysis.rational.joint.solver.solving import Mixture, Posterior
from trialeval.core.distributions import log_sum
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, warning

from .causes import VENTILATION
from .weighing import MOST_RUNS_WEIGHED, Weighing, likely_drawn_air, weigh

REMEDY = (
    "Sail these runs again with more draught aft. Or exclude them, and take the current from another trial with "
    "conventions.current.from."
)


def check_drawn_air(posterior: Posterior, own: Weighing | None) -> Iterator[Finding]:
    """A fit without a weighing of its `own` has kept the runs as measured. They are weighed here, on suspicion."""
    weighing = own or _weighed_on_suspicion(posterior.mixture)
    if weighing is None:
        return
    chance = sum(share for share, faults in weighing.chances if any(one.cause == VENTILATION for one in faults))
    fault = next((one for one in weighing.leading.laws.faults if one.cause == VENTILATION), None)
    if fault is None or weighing.leading.posterior is None:
        return
    trial = weighing.as_measured.laws.trial
    runs = trial.runs.number[list(fault.rows)]
    loss = -100 * math.expm1(weighing.leading.posterior.moments[0][weighing.leading.laws.index[fault.name]])
    message = (
        f"The propeller has probably drawn air on {trial.name_runs(runs)}, into the weather "
        f"(chance {100 * min(chance, 0.99):.0f} %). It absorbs up to {loss:.0f} % too little power there."
    )
    if own and trial.conventions.fit == "joint":
        message += " The speed allows for a usual loss of thrust, which was not measured."
    else:
        message += " The speed does not allow for that."
    if trial.contract.speed and trial.contract.power:
        message += " No verdict is given."
    yield warning(VENTILATION, message, REMEDY, runs=runs, figure=(loss, None, "%"), withholds_verdict=True)


def _weighed_on_suspicion(mixture: Mixture) -> Weighing | None:
    laws = mixture.linear.laws
    if laws.used.sum() <= MOST_RUNS_WEIGHED and likely_drawn_air(mixture, log_sum(mixture.log_weights)):
        with suppress(EvaluationError):
            return weigh(laws)
    return None
