"""The corrections and the current in turn, and the curve through the corrected runs."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import Curve
from trialeval.analysis.traditional.current import IterationError
from trialeval.core.errors import EvaluationError
from trialeval.core.uncertain import Uncertain
from trialeval.model.particulars import CURRENT_METHODS
from trialeval.model.trial import Trial

from . import current
from .corrections import Corrections, Powers

MOST_ROUNDS = 50
SETTLED = 1e-5  # m/s


class Chain(NamedTuple):
    """The result of one method for the current. Vectors have a value for every run."""

    method: str
    speed: np.ndarray
    powers: Powers
    points: tuple[np.ndarray, np.ndarray]  # the speeds and powers that the curve is fitted to
    curve: current.PowerLaw
    iteration: current.Iteration | None  # None for mean of means


class Chains(NamedTuple):
    """The chain that counts, and that by the other method for the current."""

    corrections: Corrections
    settings: list[current.Setting]
    chain: Chain
    other: Chain | None
    failure: IterationError | None  # of the iterative method, where mean of means has taken its place


def chains_of(trial: Trial) -> Chains:
    corrections = Corrections(trial)
    settings = current.settings_of(trial)
    agreed = corrections.given.current
    by_default = "iterative" if trial.used.sum() >= current.FEWEST_RUNS else "mean_of_means"
    failure = None
    try:
        chain = run_chain(corrections, settings, agreed or by_default)
    except IterationError as error:
        if agreed:
            raise
        failure = error
        chain = run_chain(corrections, settings, "mean_of_means")
    other = None
    if not trial.is_refit:
        with suppress(EvaluationError):
            other = run_chain(corrections, settings, next(name for name in CURRENT_METHODS if name != chain.method))
    return Chains(corrections, settings, chain, other, failure)


def run_chain(
    corrections: Corrections, settings: list[current.Setting], method: str, near: Chain | None = None
) -> Chain:
    """`near` is the chain of nearly the same trial, from which this one starts."""
    trial = corrections.trial
    complete = [setting for setting in settings if setting.weights is not None]
    if not complete:
        remedy = "Check the headings, and exclude fewer runs. The rational method can take a given current instead."
        raise EvaluationError("No setting in use was run in both directions, so the current is unknown", remedy)
    speed = current.mean_of_means(trial, settings)
    iteration = None
    if method == "iterative":
        iteration = current.Iteration(trial, settings, near.iteration if near else None)
        start = near.speed if near else np.where(np.isfinite(speed), speed, trial.runs.speed_over_ground)
        speed = _settled(corrections, iteration, start)
    powers = corrections.powers(speed)
    if iteration:
        points = powers.deep_speed[trial.used], powers.corrected[trial.used]
    else:
        points = current.means_of(complete, powers.deep_speed, powers.corrected)
    curve = current.power_law(*points, len(complete) >= current.FEWEST_SETTINGS)
    return Chain(method, speed, powers, points, curve, iteration)


def _settled(corrections: Corrections, iteration: current.Iteration, speed: np.ndarray) -> np.ndarray:
    """The direct power method needs the speeds, and the fit of the current needs its powers."""
    for _ in range(MOST_ROUNDS):
        before = speed
        speed = iteration.speeds(corrections.powers(speed).ideal)
        if np.abs(speed - before)[corrections.trial.used].max() < SETTLED:
            return speed
    raise IterationError(f"The iterative method does not converge in {MOST_ROUNDS} rounds")


class ChainCurve(Curve):
    """The chain's curve, with the interval of its speed at one power taken as the same share of every power."""

    def __init__(self, chain: Chain, power: float, speed_radius: float) -> None:
        self.law = chain.curve
        self.speed_range = (chain.points[0].min(), chain.points[0].max())
        self.factor = Uncertain(1.0)
        if (speed := self.law.speed(power)) and np.isfinite(speed_radius):
            self.factor = Uncertain.stated(1.0, speed_radius * self.slope(speed) / power, "traditional")

    def power(self, speed: Any) -> Uncertain:
        return self.factor * self.law.power(speed)

    def power_value(self, speed: Any) -> Any:
        return self.law.power(speed)

    def speed(self, power: float) -> Uncertain | None:
        speed = self.law.speed(power)
        return None if speed is None else self.factor.through(speed, -power / self.slope(speed))
