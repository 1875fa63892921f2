"""Averages the joint fit over what may have gone wrong, by how well each set of faults explains the runs.

The likely sets are solved in full, the likeliest first. Each is then screened for one more fault, and the unlikely
ones among those count by their linear effect. Nothing is random, and the rule is the same for every trial.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.joint.laws import Laws
from trialeval.analysis.rational.joint.solver.solving import Mixture, Posterior, solve_soundly, start
from trialeval.analysis.rational.joint.terms.current import CurrentTerm
from trialeval.core.distributions import log_sum
from trialeval.core.errors import EvaluationError
from trialeval.model.rules import FaultSearch

from .causes import COLUMNS, HOUR_SHIFTS, RunFault, drawn_air, gross_slips, hour_favours, possible_faults, wrong_courses
from .faulty_laws import FaultyLaws
from .screening import Screen

MOST_FAULTS = 4
AMISS = 2.0  # a fault whose log odds come within this of the runs as measured
NEARLY_DRAWS_AIR = 3.0  # in the log odds; a fit that the air has bent underrates it
LIKELIEST_SINGLES = 8  # faults that a thorough search then solves, whatever their odds seem to be
MOST_RUNS_WEIGHED = 100  # the work grows with the square of their number


class Hypothesis:
    """One set of faults, and the fit that allows for them."""

    def __init__(self, plain: Laws, faults: Sequence[RunFault]) -> None:
        self.laws = FaultyLaws(plain, faults) if faults else plain
        self.names = frozenset(fault.name for fault in faults)
        self.log_odds = 0.0
        for fault in faults:
            size = fault.size or plain.trial.rules.faults[fault.cause][0]
            self.log_odds += math.log(size.odds) + fault.log_favour
        self.posterior: Posterior | None = None
        self.error: EvaluationError | None = None
        self.log_weight = -math.inf
        self.screen: Screen | None = None
        try:
            self.posterior = solve_soundly(self.laws)
            self.log_weight = float(log_sum(self.posterior.mixture.log_weights)) + self.log_odds
        except EvaluationError as error:
            self.error = error

    def screen_for(self, faults: list[RunFault], favours: dict[str, np.ndarray]) -> None:
        with suppress(EvaluationError):
            mixture = self.mixture
            faults = [*faults, *_wrong_hours(mixture, favours)]
            self.screen = Screen(mixture, [fault for fault in faults if fault.name not in self.names])

    @property
    def mixture(self) -> Mixture:
        """Without a solution, a fault still shows against the priors alone."""
        return self.posterior.mixture if self.posterior else Mixture(start(self.laws))


def _wrong_hours(mixture: Mixture, favours: dict[str, np.ndarray]) -> Iterator[RunFault]:
    laws = mixture.linear.laws
    term = laws.term(CurrentTerm)
    if not term.priors:
        return
    trial = laws.trial
    current = (laws.mean + laws.root @ mixture.mean)[laws.rows(term.priors)]
    for cause, shift in HOUR_SHIFTS.items():
        change = current @ (term.along_at(trial, trial.runs.time + shift) - term.along)
        patterns = np.diag(np.nan_to_num(change / trial.runs.speed_over_ground))
        for row in np.flatnonzero(trial.used).tolist():
            yield RunFault(cause, (row,), patterns[row], favours[cause][row])


def likely_drawn_air(mixture: Mixture, log_weight: float) -> list[RunFault]:
    """The ways of drawing air that are worth solving, since the linearised laws bring one near to this weight."""
    faults = drawn_air(mixture.linear.laws.trial)
    if faults and Screen(mixture, faults).log_weights.max() > log_weight - NEARLY_DRAWS_AIR:
        return faults
    return []


class Weighing(NamedTuple):
    leading: Hypothesis  # the likeliest
    as_measured: Hypothesis
    mean: np.ndarray  # of the leading laws' parameters, averaged over all sets of faults
    covariance: np.ndarray
    chances: list[tuple[float, tuple[RunFault, ...]]]  # of each set of faults that is not negligible


def weigh(plain: Laws) -> Weighing:
    """Raises the error of the runs as measured where no few faults explain them."""
    search = _Search(plain)
    search.run()
    leading = max(search.solved.values(), key=lambda one: one.log_weight)
    if leading.posterior is None:
        assert search.as_measured.error is not None
        raise search.as_measured.error
    return _averaged(leading, search)


class _Search:
    def __init__(self, plain: Laws) -> None:
        trial = plain.trial
        self.plain = plain
        self.limits = FaultSearch() if trial.is_refit else trial.rules.search
        self.most_faults = min(MOST_FAULTS, (int(trial.used.sum()) - 1) // 2)
        self.possible = possible_faults(trial)
        self.favours = hour_favours(trial)
        self.solved: dict[frozenset[str], Hypothesis] = {}
        self.as_measured = self.solve([])

    @property
    def best(self) -> float:
        return max(one.log_weight for one in self.solved.values())

    def solve(self, faults: Sequence[RunFault]) -> Hypothesis:
        names = frozenset(fault.name for fault in faults)
        if names not in self.solved:
            one = self.solved[names] = Hypothesis(self.plain, faults)
            if one.log_weight >= self.best - self.limits.worth_screening:
                one.screen_for(self.possible, self.favours)
        return self.solved[names]

    def run(self) -> None:
        gross = gross_slips(self.plain.trial)
        for faults in [gross, *([*gross, one] for one in wrong_courses(self.plain.trial))]:
            if len(faults) <= self.most_faults:
                self.solve(faults)
        self._go_on()
        if self._finds_drawn_air():
            self._go_on()

    def _go_on(self) -> None:
        while len(self.solved) < self.limits.most_solves:
            more = self._next() or self._rival() or self._other_column() or self._other_single()
            if not more:
                break
            self.solve(more)

    def _finds_drawn_air(self) -> bool:
        """Such sets are kept only if they outweigh all the others, so that a sound trial's answer owes them nothing."""
        others = float(log_sum(np.array([one.log_weight for one in self.solved.values()] + [-1e300])))
        found = [Hypothesis(self.plain, [fault]) for fault in self._drawn_air_to_solve(others)]
        if not any(one.log_weight > others for one in found):
            return False
        for one in found:
            self.solved[one.names] = one
            one.screen_for(self.possible, self.favours)
        return True

    def _drawn_air_to_solve(self, others: float) -> list[RunFault]:
        try:
            return likely_drawn_air(self.as_measured.mixture, others)
        except EvaluationError:
            return []

    def _next(self) -> list[RunFault] | None:
        """The likeliest set that has not been solved, if it is worth that."""
        least = self.best - self.limits.worth_solving
        found = None
        for one in self.solved.values():
            if one.screen is None or len(one.names) >= self.most_faults:
                continue
            for index in (-one.screen.log_weights).argsort().tolist():
                fault = one.screen.faults[index]
                log_weight = one.screen.log_weights[index] + one.log_odds
                if not log_weight > least:
                    break
                if fault.cause != "helm" and one.names | {fault.name} not in self.solved:
                    least = log_weight
                    found = [*one.laws.faults, one.screen.at_likeliest_size(index)]
                    break
        return found

    def _rival(self) -> list[RunFault] | None:
        """The leading set with one fault fewer. A fault that was found first may be needless beside later ones."""
        faults = max(self.solved.values(), key=lambda one: one.log_weight).laws.faults
        for fault in faults:
            rest = [other for other in faults if other is not fault]
            if frozenset(other.name for other in rest) not in self.solved:
                return rest
        return None

    def _other_single(self) -> list[RunFault] | None:
        """Where something seems amiss, the fit as measured is bent, and its screen may underrate the true fault."""
        screen = self.as_measured.screen
        rivals = [one.log_weight for one in self.solved.values() if one.names]
        is_amiss = max(rivals, default=-math.inf) > self.as_measured.log_weight - AMISS
        if not self.limits.is_thorough or screen is None or not is_amiss:
            return None
        ranked = [index for index in (-screen.log_weights).argsort().tolist() if screen.faults[index].cause != "helm"]
        for index in ranked[:LIKELIEST_SINGLES]:
            if frozenset([screen.faults[index].name]) not in self.solved:
                return [screen.at_likeliest_size(index)]
        return None

    def _other_column(self) -> list[RunFault] | None:
        """A likely set with one run's fault in another column. A large fault misleads the screen about its column."""
        if not self.limits.is_thorough:
            return None
        least = self.best - self.limits.worth_solving / 2
        for one in [one for one in self.solved.values() if one.log_weight > least]:
            for fault in [fault for fault in one.laws.faults if fault.cause in COLUMNS]:
                rest = [other for other in one.laws.faults if other is not fault]
                for column in COLUMNS:
                    size = self.plain.trial.rules.faults[column][0]
                    faults = [*rest, RunFault(column, fault.rows, fault.pattern, size=size)]
                    names = frozenset(other.name for other in faults)
                    if len(names) == len(faults) and names not in self.solved:
                        return faults
        return None


def _averaged(leading: Hypothesis, search: _Search) -> Weighing:
    sound = sorted((one for one in search.solved.values() if one.posterior), key=lambda one: -one.log_weight)
    shared = [name for name in search.plain.index if all(name in one.laws.index for one in sound)]
    counted = set(search.solved)
    first = np.zeros(len(shared))
    second = np.zeros((len(shared), len(shared)))
    chances = []
    total = 0.0
    for one in sound:
        assert one.posterior is not None
        mixture = one.posterior.mixture
        weight = math.exp(one.log_weight - leading.log_weight)
        chances.append((weight, one.laws.faults))
        own_first = weight * mixture.mean
        own_second = weight * (mixture.covariance + np.outer(mixture.mean, mixture.mean))
        if one.screen is not None:
            # A set that was not solved counts for no more than the leading one: its weight is only an estimate.
            shares = np.exp(np.minimum(one.screen.log_weights + one.log_odds - leading.log_weight, 0))
            shares[~(shares > 1e-5)] = 0
            for index in np.flatnonzero(shares).tolist():
                fault = one.screen.faults[index]
                names = one.names | {fault.name}
                if names in counted:
                    shares[index] = 0
                else:
                    counted.add(names)
                    chances.append((shares[index], (*one.laws.faults, fault)))
            more_first, more_second = one.screen.moments(shares)
            own_first += more_first
            own_second += more_second
            weight += shares.sum()
        # From each fit's own z to the parameters, counted from the priors' means of the runs as measured.
        rows = [one.laws.index[name] for name in shared]
        root = one.laws.root[rows]
        offset = one.laws.mean[rows] - search.plain.mean[[search.plain.index[name] for name in shared]]
        moved = root @ own_first
        first += weight * offset + moved
        second += root @ own_second @ root.T + np.outer(offset, moved + weight * offset) + np.outer(moved, offset)
        total += weight
    first /= total
    assert leading.posterior is not None
    mean, covariance = leading.posterior.moments
    covariance = np.diag(covariance.diagonal())
    rows = [leading.laws.index[name] for name in shared]
    mean[rows] = first + search.plain.mean[[search.plain.index[name] for name in shared]]
    covariance[np.ix_(rows, rows)] = second / total - np.outer(first, first)
    return Weighing(leading, search.as_measured, mean, covariance, [(w / total, faults) for w, faults in chances])
