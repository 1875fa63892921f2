"""The parameters that the joint fit has found, with their errors and where those come from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.joint.faults.weighing import Weighing
from trialeval.analysis.rational.joint.solver.solving import Posterior
from trialeval.analysis.rational.joint.terms import agreed_priors
from trialeval.analysis.rational.joint.terms.hull import HULL, HullTerm, LogCurve
from trialeval.analysis.rational.joint.terms.term import LEVEL, SOURCES, Prior
from trialeval.core.uncertain import Source, Uncertain

from .laws import Laws


class Estimate(NamedTuple):
    """One parameter in SI, beside its prior."""

    name: str
    value: Uncertain
    prior: Prior


@dataclass(frozen=True, eq=False)
class Estimates:
    """The posterior of all parameters."""

    laws: Laws
    all: Uncertain
    source: Source  # of the fit's own errors
    ranks: np.ndarray  # for each part of those, its place in SOURCES

    @classmethod
    def of(cls, posterior: Posterior, given: Uncertain | None, weighing: Weighing | None = None) -> "Estimates":
        laws = posterior.mixture.linear.laws
        mixture = posterior.mixture
        trial = laws.trial
        ranks = np.array([SOURCES.index(prior.source) for prior in laws.priors.values()])
        order = ranks.argsort(kind="stable")
        mean, covariance = (weighing.mean, weighing.covariance) if weighing else posterior.moments
        # Column j of this factor is what is still unsure of parameter j once those before it are known.
        root = np.empty_like(covariance)
        root[order] = np.linalg.cholesky(covariance[order][:, order])
        # Named by its data, so that the same fit in two evaluations counts as one source of error.
        source = Source(hash(mixture.linear.rows.tobytes()), np.inf)
        found = Uncertain.from_source(mean, source, root)
        if given is not None and given.errors:
            along = mixture.linear.state.by_speed * trial.direction[trial.used]
            response = mixture.response(np.eye(along.shape[1])[:, None] * along) @ laws.root.T
            found = found + Uncertain(0.0, (response.T @ given[trial.used]).errors)
        return cls(laws, found, source, ranks[order])

    def __getitem__(self, name: str) -> Uncertain:
        value = self.all[self.laws.index[name]]
        return value.exp() if self.laws.priors[name].is_factor else value

    def as_fitted(self, names: Iterable[str]) -> dict[str, Uncertain]:
        """These parameters, each factor as its logarithm."""
        return {name: self.all[self.laws.index[name]] for name in names}

    def curve(self, speed_range: tuple[float, float]) -> LogCurve:
        return self.laws.term(HullTerm).law(self.all[self.laws.rows(HULL)], speed_range)

    def __iter__(self) -> Iterator[Estimate]:
        priors = self.laws.priors
        if "anemometer_gain" in priors:  # as it was before the wind's own record narrowed it
            priors = priors | {"anemometer_gain": agreed_priors(self.laws.trial)["anemometer_gain"]}
        faults = {fault.name for fault in self.laws.faults}
        return (
            Estimate(name, self[name], prior)
            for name, prior in priors.items()
            if prior is not LEVEL and name not in faults
        )

    def budget(self, result: Uncertain) -> dict[str, float]:
        """The parts of a result's radius. They add as squares. A borrowed current's errors count as the current's."""
        variances = np.bincount(self.ranks, result.errors[self.source] ** 2, len(SOURCES))
        borrowed = Uncertain(0.0, {key: error for key, error in result.errors.items() if key != self.source})
        variances[SOURCES.index("current")] += sum(error @ error for error in borrowed.errors.values())
        return dict(zip(SOURCES, (np.sqrt(variances / variances.sum()) * result.radius).tolist()))
