"""Several trials in one joint fit: the trims of one ship on one day, or sister ships.

A parameter of trial i is m + σ (√ρ z + √(1 − ρ) z_i), where z is the same for all trials. Each trial keeps the
scatter that its own fit found. So the problem is linear about any point, and is solved as a single trial's is.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from trialeval.analysis.rational.joint.estimates import Estimates
from trialeval.analysis.rational.joint.faults.faulty_laws import FaultyLaws
from trialeval.analysis.rational.joint.kinship import SISTERS, TRIMS
from trialeval.analysis.rational.joint.laws import ONE_SIDED, Knowledge, Laws
from trialeval.analysis.rational.joint.priors import agreed_priors
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.joint.solver.scatter import Noise
from trialeval.analysis.rational.joint.solver.solving import Posterior, UnsettledError
from trialeval.analysis.rational.staged.scrutiny import MOST_ROUNDS
from trialeval.core.uncertain import Source, Uncertain
from trialeval.model.currents import CurrentConvention
from trialeval.model.priors import CURRENT_PRIORS, Prior

SETTLED = 1e-3  # the largest step of a z


def fit_together(alone: Sequence[JointSolution], are_trims: bool) -> list[JointSolution]:
    """The trials must have passed `kind_of_series`."""
    parts = [_laws_beside(alone[0], solution, are_trims) for solution in alone]
    laws = [own for own, _ in parts]
    if are_trims:
        _share_priors(laws)
    means = [np.array([prior.mean for prior in own.priors.values()]) for own in laws]
    roots = _roots(laws, alone, TRIMS if are_trims else SISTERS)
    point = np.zeros(roots[0].shape[1])
    for rounds in range(MOST_ROUNDS):
        precision = np.eye(len(point))
        pull = -point
        for own, mean, root, solution in zip(laws, means, roots, alone):
            state = own.at(mean + root @ point).of_runs(own.trial.used)
            used = own.trial.used
            noise = Noise.of(solution.posterior.mixture.mean_scatter[0][None], state, own.power_noise[used])
            design = root.T @ noise.whitened(state.jacobian)[0]
            precision = precision + design @ design.T
            pull = pull + design @ noise.whitened(state.residuals[None])[0, 0]
        step = np.linalg.solve(precision, pull)
        if not (size := np.abs(step).max()) > SETTLED:
            break
        point = point + step / max(size, 1.0) / (1 if rounds < 6 else 2)  # half steps end a see-saw
    if not size <= SETTLED:
        raise UnsettledError
    source = Source(hash(precision.tobytes()), np.inf)
    errors = np.linalg.cholesky(np.linalg.inv(precision))
    solutions = []
    for (own, given), mean, root, solution in zip(parts, means, roots, alone):
        found = Uncertain.from_source(mean + root @ point, source, root @ errors)
        posterior = Posterior(solution.posterior.mixture, own.at(found.value))
        carried = solution.current if given else None
        solutions.append(
            JointSolution.of(Estimates(own, found, source, np.zeros(len(point), int)), posterior, given, carried)
        )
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
    for name in (*CURRENT_PRIORS, "anemometer_gain"):
        if not (having := [own for own in laws if name in own.priors]):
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


def _roots(laws: Sequence[Laws], alone: Sequence[JointSolution], likeness: Mapping[str, float]) -> list[np.ndarray]:
    """For each trial, the matrix from all z to its parameters."""
    columns: dict[tuple[int | None, str], int] = {}
    entries = []
    for number, (own, solution) in enumerate(zip(laws, alone)):
        sides = dict(zip(ONE_SIDED, solution.posterior.mixture.mean_scatter[1]))
        for row, (name, prior) in enumerate(own.priors.items()):
            shared = likeness.get(name, 0.0)
            for owner, share in ((None, shared), (number, (1 - shared) * sides.get(name, 1.0))):
                if share:
                    column = columns.setdefault((owner, name), len(columns))
                    entries.append((number, row, column, prior.deviation * math.sqrt(share)))
    roots = [np.zeros((len(own.priors), len(columns))) for own in laws]
    for number, row, column, size in entries:
        roots[number][row, column] = size
    return roots
