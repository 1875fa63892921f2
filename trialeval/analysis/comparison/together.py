"""Several trials in one joint fit: the trims of one ship on one day, or sister ships.

A parameter of trial i is m + σ (√ρ z + √(1 − ρ) z_i), where z is the same for all trials. Each trial keeps the
scatter that its own fit found. So the problem is linear about any point, and is solved as a single trial's is.
Where a trial's faults are in doubt, it is solved for each likely set of them, and the results are averaged.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.joint.estimates import Estimates
from trialeval.analysis.rational.joint.faults.causes import RunFault
from trialeval.analysis.rational.joint.faults.faulty_laws import FaultyLaws
from trialeval.analysis.rational.joint.faults.weighing import Hypothesis
from trialeval.analysis.rational.joint.laws import Knowledge, Laws, State
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.joint.solver.solving import Mixture, OneScatter, Posterior, iterate, start
from trialeval.analysis.rational.joint.terms import agreed_priors
from trialeval.analysis.rational.joint.terms.current import CurrentTerm
from trialeval.analysis.rational.joint.terms.sides import SidesTerm
from trialeval.analysis.rational.joint.terms.term import Prior
from trialeval.core.errors import EvaluationError
from trialeval.core.uncertain import Source, Uncertain
from trialeval.model.currents import CurrentConvention

LEAST_CHANCE = 0.03  # of a set of faults that is solved for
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


class Reading(NamedTuple):
    """One trial, with one set of faults and the scatter that its runs then have."""

    alone: JointSolution
    faults: Sequence[RunFault]
    mixture: Mixture


class CommonFit(NamedTuple):
    """The fit of one reading of each trial."""

    laws: LawsTogether
    currents: Sequence[Uncertain | None]  # of each trial, where it is not fitted
    parameters: Uncertain
    source: Source

    @property
    def names(self) -> list[tuple[int, str]]:
        """Of the parameters, each with the number of its trial."""
        return [(number, name) for number, own in enumerate(self.laws.each) for name in own.priors]


def fit_together(alone: Sequence[JointSolution], are_trims: bool) -> list[JointSolution]:
    """The trials must have passed `kind_of_series`."""
    likeliest = [Reading(one, one.laws.faults, one.posterior.mixture) for one in alone]
    fit = _common_fit(likeliest, are_trims)
    everything = fit.parameters
    for number, solution in enumerate(alone):
        others = []
        for chance, reading in _other_readings(solution):
            with suppress(EvaluationError):
                others.append(
                    (chance, _common_fit([*likeliest[:number], reading, *likeliest[number + 1 :]], are_trims))
                )
        if others:
            everything = everything + _doubt_of_faults(fit, others, number)
    solutions = []
    for own, rows, given, solution in zip(fit.laws.each, fit.laws.parameters, fit.currents, alone):
        estimates = Estimates(own, everything[rows], fit.source, np.zeros(fit.laws.root.shape[1], int))
        posterior = Posterior(solution.posterior.mixture, own.at(estimates.all.value))
        solutions.append(JointSolution.of(estimates, posterior, given, solution.current if given else None))
    return solutions


def _common_fit(readings: Sequence[Reading], are_trims: bool) -> CommonFit:
    each, currents = zip(*(_laws_beside(readings[0].alone, reading, are_trims) for reading in readings))
    if are_trims:
        _share_priors(each)
    laws = LawsTogether(each, _roots(each, readings, are_trims))
    scatters = np.array([reading.mixture.mean_scatter[0] for reading in readings])
    noise = scatters.repeat([own.used.sum() for own in each], axis=0).T
    posterior_of = partial(OneScatter, noise=noise, prior_precisions=np.ones(laws.root.shape[1]))
    found, _ = iterate(start(laws), posterior_of, MOST_LAST_STEP)
    source = Source(hash(found.precision.tobytes()), np.inf)
    errors = laws.root @ np.linalg.cholesky(np.linalg.inv(found.precision))
    return CommonFit(laws, currents, Uncertain.from_source(laws.mean + laws.root @ found.mean, source, errors), source)


def _other_readings(alone: JointSolution) -> Iterator[tuple[float, Reading]]:
    """The likely sets of faults besides the likeliest, with their chances. Helm counts as scatter."""
    if alone.weighing is None:
        return
    chances: dict[frozenset[str], float] = {}
    sets: dict[frozenset[str], list[RunFault]] = {}
    for chance, faults in alone.weighing.chances:
        rest = [fault for fault in faults if fault.cause != "helm"]
        names = frozenset(fault.name for fault in rest)
        chances[names] = chances.get(names, 0.0) + chance
        sets.setdefault(names, rest)
    chances.pop(alone.weighing.leading.names, None)
    for names, chance in chances.items():
        if chance > LEAST_CHANCE:
            sized = [one._replace(size=one.size or alone.trial.rules.faults[one.cause][0]) for one in sets[names]]
            posterior = Hypothesis(alone.weighing.as_measured.laws, sized).posterior
            if posterior:
                yield chance, Reading(alone, sized, posterior.mixture)


def _doubt_of_faults(likeliest: CommonFit, others: Sequence[tuple[float, CommonFit]], number: int) -> Uncertain:
    """What the other readings of one trial, each by its chance, add to all parameters and to their errors."""
    errors = likeliest.parameters.errors[likeliest.source]
    place = {name: row for row, name in enumerate(likeliest.names)}
    shift = np.zeros(len(place))
    added = np.zeros((len(place), len(place)))
    for chance, other in others:
        theirs, rows = np.array([(row, place[name]) for row, name in enumerate(other.names) if name in place]).T
        change = other.parameters.value[theirs] - likeliest.parameters.value[rows]
        own = other.parameters.errors[other.source][theirs]
        shift[rows] += chance * change
        added[np.ix_(rows, rows)] += chance * (own @ own.T - errors[rows] @ errors[rows].T + np.outer(change, change))
    sizes = np.linalg.norm(errors, axis=1)
    variances, directions = np.linalg.eigh((added - np.outer(shift, shift)) / np.outer(sizes, sizes))
    wider = sizes[:, None] * directions * np.sqrt(np.maximum(variances, 0))  # no reading may narrow the interval
    return Uncertain.from_source(shift, Source((likeliest.source.name, number), np.inf), wider)


def _laws_beside(first: JointSolution, reading: Reading, are_trims: bool) -> tuple[Laws, Uncertain | None]:
    """A trial's laws about the first one's middle, and its current where that is not fitted."""
    own = reading.alone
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
    return FaultyLaws(laws, reading.faults) if reading.faults else laws, given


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


def _roots(laws: Sequence[Laws], readings: Sequence[Reading], are_trims: bool) -> list[np.ndarray]:
    """For each trial, the matrix from all z to its parameters."""
    columns: dict[tuple[int | None, str], int] = {}
    entries = []
    for number, (own, reading) in enumerate(zip(laws, readings)):
        sides = dict(zip(SidesTerm.PRIORS, reading.mixture.mean_scatter[1]))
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
