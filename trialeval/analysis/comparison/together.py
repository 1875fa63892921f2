"""Several trials in one joint fit: the trims of one ship on one day, or sister ships.

A parameter of trial i is m + σ (√ρ z + √(1 − ρ) z_i), where z is the same for all trials. Each trial keeps the
scatter that its own fit found. So the problem is linear about any point, and is solved as a single trial's is.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from trialeval.analysis.rational.joint.estimates import Estimates
from trialeval.analysis.rational.joint.faults.faulty_laws import FaultyLaws
from trialeval.analysis.rational.joint.laws import Knowledge, Laws, State
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.joint.solver.solving import OneScatter, Posterior, iterate, start
from trialeval.analysis.rational.joint.terms import agreed_priors
from trialeval.analysis.rational.joint.terms.current import CurrentTerm
from trialeval.analysis.rational.joint.terms.sides import SidesTerm
from trialeval.analysis.rational.joint.terms.term import Prior
from trialeval.core.uncertain import Source, Uncertain
from trialeval.model.currents import CurrentConvention

MOST_LAST_STEP = 1e-3  # the differences between the trials are small, so the fit is taken further than one trial's


class LawsTogether(Laws):
    """The laws of several trials as one: their parameters in turn, and their runs in turn."""

    def __init__(self, each: Sequence[Laws], roots: Sequence[np.ndarray]) -> None:
        self.each = each
        self.mean = np.array([prior.mean for laws in each for prior in laws.priors.values()])
        self.root = np.vstack(roots)
        self.used = np.concatenate([laws.used for laws in each])
        self.power_noise = np.concatenate([laws.power_noise for laws in each])
        self.parameters = _slices(len(laws.priors) for laws in each)
        self._runs = _slices(len(laws.used) for laws in each)

    def linearised(self, parameters: np.ndarray) -> State:
        states = [laws.linearised(parameters[own]) for laws, own in zip(self.each, self.parameters)]
        jacobian = np.zeros((len(parameters), 2, len(self.used)))
        for state, own, runs in zip(states, self.parameters, self._runs):
            jacobian[own, :, runs] = state.jacobian
        names = [name for name in State._fields if name not in ("jacobian", "parts")]
        joined = {name: np.concatenate([getattr(state, name) for state in states], axis=-1) for name in names}
        return State(jacobian=jacobian, parts={}, **joined)


def _slices(lengths: Iterable[int]) -> list[slice]:
    return [slice(start, end) for start, end in pairwise([0, *np.cumsum(list(lengths))])]


def fit_together(alone: Sequence[JointSolution], are_trims: bool) -> list[JointSolution]:
    """The trials must have passed `kind_of_series`."""
    each, currents = zip(*(_laws_beside(alone[0], solution, are_trims) for solution in alone))
    if are_trims:
        _share_priors(each)
    laws = LawsTogether(each, _roots(each, alone, are_trims))
    scatters = np.array([solution.posterior.mixture.mean_scatter[0] for solution in alone])
    noise = scatters.repeat([own.used.sum() for own in each], axis=0).T
    posterior_of = partial(OneScatter, noise=noise, prior_precisions=np.ones(laws.root.shape[1]))
    found, _ = iterate(start(laws), posterior_of, MOST_LAST_STEP)
    source = Source(hash(found.precision.tobytes()), np.inf)
    errors = laws.root @ np.linalg.cholesky(np.linalg.inv(found.precision))
    everything = Uncertain.from_source(laws.mean + laws.root @ found.mean, source, errors)
    solutions = []
    for own, rows, given, solution in zip(each, laws.parameters, currents, alone):
        estimates = Estimates(own, everything[rows], source, np.zeros(len(found.mean), int))
        posterior = Posterior(solution.posterior.mixture, own.at(estimates.all.value))
        solutions.append(JointSolution.of(estimates, posterior, given, solution.current if given else None))
    return solutions


def _laws_beside(first: JointSolution, own: JointSolution, are_trims: bool) -> tuple[Laws, Uncertain | None]:
    """A trial's laws about the first one's middle, and its current where that is not fitted."""
    trial = own.trial
    given = None if own.current_convention.is_fitted else own.current_at_runs
    origin = None
    if are_trims and (given is None or trial.conventions.current.source):  # the shared current replaces a borrowed one
        course = first.trial.conditions.reference_course
        shift = trial.clock.shift_to(first.trial.clock) or 0.0
        trial = replace(trial, conditions=trial.conditions._replace(reference_course=course))
        trial = replace(trial, conventions=trial.conventions._replace(current=CurrentConvention()))
        given = None
        origin = first.trial.mean_time - shift
    known = Knowledge(agreed_priors(trial), first.laws.middle)
    laws = Laws(trial, known, None if given is None else given.value, origin)
    return FaultyLaws(laws, own.laws.faults) if own.laws.faults else laws, given


def _share_priors(laws: Sequence[Laws]) -> None:
    """A trial's own runs have adjusted its priors of the current and of the anemometer. One day has one of each."""
    for name in (*CurrentTerm.PRIORS, "anemometer_gain"):
        having = [own for own in laws if name in own.priors]
        if not having:
            continue
        shared: Prior = max((own.priors[name] for own in having), key=lambda prior: prior.deviation)
        if name == "anemometer_gain":  # all the narrowed ones multiplied, with what they began from counted once
            base = agreed_priors(having[0].trial)[name]
            weights = [max(own.priors[name].deviation ** -2 - base.deviation**-2, 0.0) for own in having]
            total = base.deviation**-2 + sum(weights)
            pulls = sum((own.priors[name].mean - base.mean) * own.priors[name].deviation ** -2 for own in having)
            shared = base._replace(mean=base.mean + pulls / total, deviation=total**-0.5)
        for own in having:
            own.priors[name] = shared


def _roots(laws: Sequence[Laws], alone: Sequence[JointSolution], are_trims: bool) -> list[np.ndarray]:
    """For each trial, the matrix from all z to its parameters."""
    columns: dict[tuple[int | None, str], int] = {}
    entries = []
    for number, (own, solution) in enumerate(zip(laws, alone)):
        sides = dict(zip(SidesTerm.PRIORS, solution.posterior.mixture.mean_scatter[1]))
        for row, (name, prior) in enumerate(own.priors.items()):
            shared = prior.trims if are_trims else prior.sisters
            for owner, share in ((None, shared), (number, (1 - shared) * sides.get(name, 1.0))):
                if share:
                    column = columns.setdefault((owner, name), len(columns))
                    entries.append((number, row, column, prior.deviation * math.sqrt(share)))
    roots = [np.zeros((len(own.priors), len(columns))) for own in laws]
    for number, row, column, size in entries:
        roots[number][row, column] = size
    return roots
