"""From a trial to its joint solution, or to the reason why there is none."""

from dataclasses import replace

import numpy as np

from trialeval.analysis.rational.joint.faults.weighing import MOST_RUNS_WEIGHED, weigh
from trialeval.analysis.rational.joint.solver.solving import solve_near, solve_soundly
from trialeval.analysis.rational.joint.terms import agreed_priors
from trialeval.analysis.rational.result import Borrowed
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import counted
from trialeval.core.uncertain import Uncertain
from trialeval.model.double_runs import refuse_one_direction
from trialeval.model.trial import Trial

from .estimates import Estimates
from .laws import Knowledge, Laws
from .solution import JointSolution


def given_current(trial: Trial, borrowed: Borrowed) -> Uncertain | None:
    """At each run; None where the current is to be fitted."""
    convention = trial.conventions.current
    if borrowed.current is not None:
        return borrowed.current.at(trial.runs.time)
    if convention.is_fitted:
        return None
    return Uncertain(np.zeros(len(trial.used)) if convention.values is None else convention.values)


def knowledge_of(trial: Trial, borrowed: Borrowed) -> Knowledge:
    """The agreed priors. With a sister ship, θ = m + ρ (θ_sister − m), and a variance of (1 − ρ²) σ² is added."""
    priors = agreed_priors(trial)
    choice = trial.conventions.priors
    if choice.sister is None:
        return Knowledge(priors)
    sister = borrowed.lender(choice.sister).solution
    assert isinstance(sister, JointSolution)  # the reader has made that her agreed fit
    before = agreed_priors(choice.sister)
    shared = [name for name, prior in sister.laws.priors.items() if prior.sisters]
    names = [name for name in shared if name in priors and name not in choice.stated]
    found = sister.estimates.all[sister.laws.rows(names)]
    mean = np.array([before[name].mean for name in names])
    deviation = np.array([before[name].deviation for name in names])
    likeness = np.array([before[name].sisters for name in names])
    errors = np.hstack(list(found.errors.values())) * likeness[:, None]
    covariance = errors @ errors.T + np.diag((1 - likeness**2) * deviation**2)
    means = mean + likeness * (found.value - mean)
    sizes = np.sqrt(covariance.diagonal())
    for name, own, size in zip(names, means.tolist(), sizes.tolist()):
        priors[name] = priors[name].like(own, size)
    return Knowledge(priors, sister.laws.middle, names, covariance / np.outer(sizes, sizes))


def laws_of(trial: Trial, borrowed: Borrowed) -> Laws:
    given = given_current(trial, borrowed)
    directions = trial.direction[trial.used]
    if len(directions) < 2:
        cause = f"Too few runs: {counted(len(directions), 'run')} in use, and the joint fit needs a double run"
        raise EvaluationError(cause, "Exclude fewer runs.")
    if given is None:
        refuse_one_direction(trial)
        return Laws(trial, knowledge_of(trial, borrowed), None)
    astern = trial.used & (trial.runs.speed_over_ground <= given.value * trial.direction)
    if astern.any():
        cause = f"The given current leaves {trial.name_runs(trial.runs.number[astern])} no speed through water"
        raise EvaluationError(cause, "Check its values, their unit and their sign.")
    return Laws(trial, knowledge_of(trial, borrowed), given.value)


def can_be_weighed(trial: Trial) -> bool:
    return bool(trial.used.sum() <= MOST_RUNS_WEIGHED)


def fit_jointly(trial: Trial, borrowed: Borrowed) -> JointSolution:
    laws = laws_of(trial, borrowed)
    weighing = None
    if trial.conventions.suspects == "weighed" and can_be_weighed(trial):
        weighing = weigh(laws)
        posterior = weighing.leading.posterior
        assert posterior is not None
    else:
        posterior = solve_soundly(laws)
    given = given_current(trial, borrowed)
    return JointSolution.of(Estimates.of(posterior, given, weighing), posterior, given, borrowed.current, weighing)


def fit_near(trial: Trial, borrowed: Borrowed, known: JointSolution) -> JointSolution:
    """The runs as measured, with no search for faults. `known` is the fit of this trial, or of nearly the same."""
    posterior = known.posterior
    if trial is not known.trial:
        posterior = solve_near(laws_of(trial, borrowed), posterior)
    given = given_current(trial, borrowed)
    return JointSolution.of(Estimates.of(posterior, given), posterior, given, borrowed.current)


def as_measured(solution: JointSolution, borrowed: Borrowed) -> JointSolution | None:
    """The solution with the curve that the runs give if none has a fault; None where they then give none."""
    posterior = solution.weighing and solution.weighing.as_measured.posterior
    if not posterior:
        return None
    found = Estimates.of(posterior, given_current(solution.trial, borrowed))
    return replace(solution, curve=found.curve(solution.curve.speed_range))
