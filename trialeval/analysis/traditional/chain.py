"""The corrections and the current in turn, and the curve through the corrected runs."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import Curve, is_covered
from trialeval.analysis.traditional.current import IterationError
from trialeval.analysis.traditional.editions import with_edition
from trialeval.core.errors import EvaluationError
from trialeval.core.interpolation import RisingCubic
from trialeval.core.uncertain import Uncertain
from trialeval.model.mistakes import Mistake
from trialeval.model.particulars import CURRENT_METHODS
from trialeval.model.trial import Trial
from trialeval.physics.tables import Tabulated

from . import current
from .corrections import Corrections, Powers

MOST_ROUNDS = 50
SETTLED = 1e-5  # m/s


class ShiftedTest:
    """The model test's curve times the points' mean ratio to it. Beyond its ends it goes on as a power law."""

    def __init__(self, test: Tabulated, speeds: np.ndarray, powers: np.ndarray) -> None:
        x, y = np.log(test)
        self._logarithm = RisingCubic(x, y)
        self._end_slopes = (np.diff(y) / np.diff(x))[[0, -1]]
        self.ratio = float(np.mean(powers / self._tested(speeds)))

    def _tested(self, speed: Any) -> Any:
        x = np.log(speed)
        within = np.clip(x, *self._logarithm.x[[0, -1]])
        return np.exp(self._logarithm(within) + (x - within) * np.where(x < within, *self._end_slopes))

    def power(self, speed: Any) -> Any:
        return self.ratio * self._tested(speed)

    def speed(self, power: float) -> float | None:
        y = np.log(power / self.ratio)
        within = np.clip(y, *self._logarithm.y[[0, -1]])
        return float(np.exp(self._logarithm.inverse(within) + (y - within) / np.where(y < within, *self._end_slopes)))


class Chain(NamedTuple):
    """The result of one method for the current. Vectors have a value for every run."""

    method: str
    speed: np.ndarray
    powers: Powers
    points: tuple[np.ndarray, np.ndarray]  # the speeds and powers that the curve is fitted to
    curve: current.PowerLaw | ShiftedTest
    iteration: current.Iteration | None  # None for mean of means

    @property
    def unknowns(self) -> int:
        """How many figures of the curve and the current were fitted to the points."""
        of_curve = 1 if isinstance(self.curve, ShiftedTest) else 3
        return of_curve + 4 if self.iteration else of_curve


class Chains(NamedTuple):
    """The chain that counts, and that by the other method for the current."""

    corrections: Corrections
    settings: list[current.Setting]
    chain: Chain
    other: Chain | None
    failure: IterationError | None  # of the iterative method, where mean of means has taken its place


def chains_of(trial: Trial) -> Chains:
    corrections = Corrections(with_edition(trial))
    settings = current.settings_of(trial)
    agreed = corrections.given.current
    by_default = "iterative" if trial.used.sum() >= current.FEWEST_RUNS else "mean_of_means"
    failure = None
    try:
        chain = _free_or_bounded(corrections, settings, agreed or by_default)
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


def _free_or_bounded(corrections: Corrections, settings: list[current.Setting], method: str) -> Chain:
    """Runs that span little speed do not tell the iterative method's exponent, which is then held to usual values."""
    try:
        return run_chain(corrections, settings, method)
    except IterationError:
        if corrections.trial.repeats(Mistake.EXPONENT_UNBOUNDED):
            raise
        return run_chain(corrections, settings, method, is_bounded=True)


def run_chain(
    corrections: Corrections,
    settings: list[current.Setting],
    method: str,
    near: Chain | None = None,
    is_bounded: bool = False,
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
        before = near.iteration if near else None
        iteration = current.Iteration(trial, settings, before.is_bounded if before else is_bounded, before)
        start = near.speed if near else np.where(np.isfinite(speed), speed, trial.runs.speed_over_ground)
        speed = _settled(corrections, iteration, start)
    powers = corrections.powers(speed)
    if iteration:
        points = powers.deep_speed[trial.used], powers.corrected[trial.used]
    else:
        points = current.means_of(complete, powers.deep_speed, powers.corrected)
    test = corrections.given.trial_draught_test
    if corrections.given.edition and test and is_covered(np.median(points[0]), *test.x[[0, -1]]):
        return Chain(method, speed, powers, points, ShiftedTest(test, *points), iteration)
    exponents = iteration.exponents if iteration else current.EXPONENT_RANGE
    curve = current.power_law(*points, len(complete) >= current.FEWEST_SETTINGS, exponents)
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
