"""The speed through water by mean of means, or by the iterative method."""

from math import comb
from typing import Any, NamedTuple

import numpy as np

from trialeval.core.errors import EvaluationError
from trialeval.core.findings import counted
from trialeval.core.units import HOUR
from trialeval.model.currents import TIDE
from trialeval.model.double_runs import power_settings
from trialeval.model.trial import Trial

FEWEST_RUNS = 8
FEWEST_SETTINGS = 3
EXPONENT_RANGE = (1.0, 12.0)
BOUNDED_EXPONENTS = (2.5, 3.5)  # where the free one fails. pyseatrials always keeps to these
MOST_CONDITION = 1e8
_SLOWEST = 1e-3  # m/s
_TOLERANCES = {"xtol": 1e-12, "gtol": 1e-13, "ftol": 1e-13}


class IterationError(EvaluationError):
    """The iterative method has failed, where mean of means may not."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause, "Set traditional.current to mean_of_means.")


class PowerLaw(NamedTuple):
    """P = a + b V^q, with V in units of `scale`."""

    a: float
    b: float
    q: float
    scale: float

    def power(self, speed: Any) -> Any:
        return self.a + self.b * (speed / self.scale) ** self.q

    def speed(self, power: float) -> float | None:
        return self.scale * ((power - self.a) / self.b) ** (1 / self.q) if self.b > 0 and power > self.a else None


class Setting(NamedTuple):
    """The runs at one engine setting, in time order, and their weights in its mean."""

    rows: list[int]
    weights: np.ndarray | None  # None where they all go one way

    def mean(self, values: np.ndarray) -> float:
        return np.nan if self.weights is None else float(self.weights @ values[self.rows])


def settings_of(trial: Trial) -> list[Setting]:
    return [Setting(rows, mean_of_means_weights(trial.direction[rows])) for rows in power_settings(trial)]


def mean_of_means_weights(direction: np.ndarray) -> np.ndarray | None:
    """C(n−1, i)/2ⁿ⁻¹ for alternating runs; for others, the mean of the two directions' means."""
    count = len(direction)
    along = int((direction > 0).sum())
    if along in (0, count):
        return None
    if (direction[1:] != direction[:-1]).all():
        return np.array([comb(count - 1, index) / 2 ** (count - 1) for index in range(count)])
    return np.where(direction > 0, 0.5 / along, 0.5 / (count - along))


def mean_of_means(trial: Trial, settings: list[Setting]) -> np.ndarray:
    """Each run gets its setting's speed; NaN where that has no run in the other direction."""
    speed = np.full(len(trial.used), np.nan)
    for setting in settings:
        speed[setting.rows] = setting.mean(trial.runs.speed_over_ground)
    return speed


def means_of(settings: list[Setting], speed: np.ndarray, power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.array([one.mean(speed) for one in settings]), np.array([one.mean(power) for one in settings])


def power_law(
    speed: np.ndarray, power: np.ndarray, is_free: bool, exponents: tuple[float, float] = EXPONENT_RANGE
) -> PowerLaw:
    """Least squares in the power. Too few settings support only P = b V³."""
    from scipy import optimize  # it takes a third of a second

    scale = float(speed.mean())
    if not is_free:
        cube = (speed / scale) ** 3
        return PowerLaw(0.0, float(cube @ power / (cube @ cube)), 3.0, scale)

    def law(exponent: float) -> PowerLaw:
        rising = (speed / scale) ** exponent
        spread = rising - rising.sum() / len(rising)
        b = float(spread @ power / (spread @ spread))
        return PowerLaw(float((power - b * rising).sum() / len(power)), b, float(exponent), scale)

    def misfit(exponent: float) -> float:
        return float(((law(exponent).power(speed) - power) ** 2).sum())

    return law(optimize.minimize_scalar(misfit, bounds=exponents, options={"xatol": 1e-9}).x)


class Iteration:
    """Minimises the residuals of P = a + b V^q, with V = V_G − d (c0 + c1 cos ωt + c2 sin ωt + c3 t).

    Each solve starts from the one before it, since the powers change little from round to round.
    """

    def __init__(
        self, trial: Trial, settings: list[Setting], is_bounded: bool, near: "Iteration | None" = None
    ) -> None:
        """`near` has been solved for nearly the same runs."""
        self.is_bounded = is_bounded
        self.exponents = BOUNDED_EXPONENTS if is_bounded else EXPONENT_RANGE
        self.used = used = trial.used
        self.complete = [setting for setting in settings if setting.weights is not None]
        if used.sum() < FEWEST_RUNS or len(self.complete) < FEWEST_SETTINGS:
            raise IterationError(
                f"The iterative method is underdetermined: it needs {FEWEST_RUNS} runs and {FEWEST_SETTINGS} settings "
                f"in both directions, and has {counted(int(used.sum()), 'run')} and {len(self.complete)}"
            )
        self.over_ground = trial.runs.speed_over_ground
        self.scale = float(np.mean([setting.mean(self.over_ground) for setting in self.complete]))
        elapsed = trial.runs.time - trial.mean_time
        self.along = np.column_stack([TIDE.basis(elapsed, 0.0), elapsed / HOUR]) * trial.direction[:, None]
        _require_determined(self.along[used])
        self.unknowns: np.ndarray | None = near.unknowns if near else None  # a, b, q and the four c

    def speeds(self, power: np.ndarray) -> np.ndarray:
        """Through water, of every run."""
        from scipy import optimize

        relative = power / power[self.used].mean()
        start, method = self.unknowns, "lm"
        if start is None:
            law = power_law(*means_of(self.complete, self.over_ground, relative), True, self.exponents)
            start, method = np.array([*law[:3], 0, 0, 0, 0]), "trf"
        bounds = np.outer((-1, 1), np.full(len(start), np.inf))
        if self.is_bounded:
            bounds[:, 2] = self.exponents
            method = "trf"
        found = optimize.least_squares(
            self._residuals, start, self._slopes, bounds, method, args=(relative[self.used],), **_TOLERANCES
        )
        speed = self.over_ground - self.along @ found.x[3:]
        _, b, q = found.x[:3]
        is_rising = b > 0 and EXPONENT_RANGE[0] <= q <= EXPONENT_RANGE[1]
        if not (found.success and is_rising and (speed[self.used] > 0.01).all()):
            raise IterationError(f"The iterative method does not converge to a rising curve (exponent {q:.3g})")
        _require_determined(found.jac)
        self.unknowns = found.x
        return speed

    def _shares(self, unknowns: np.ndarray) -> np.ndarray:
        """V over its scale, for the runs in use."""
        return np.maximum(self.over_ground - self.along @ unknowns[3:], _SLOWEST)[self.used] / self.scale

    def _residuals(self, unknowns: np.ndarray, relative: np.ndarray) -> np.ndarray:
        a, b, q = unknowns[:3]
        return a + b * self._shares(unknowns) ** q - relative

    def _slopes(self, unknowns: np.ndarray, _: np.ndarray) -> np.ndarray:
        share = self._shares(unknowns)
        b, q = unknowns[1:3]
        rising = share**q
        by_speed = b * q * rising / (share * self.scale) * (share * self.scale > _SLOWEST)
        by_current = -by_speed[:, None] * self.along[self.used]
        return np.column_stack([np.ones_like(share), rising, b * rising * np.log(share), by_current])


def _require_determined(columns: np.ndarray) -> None:
    if not np.linalg.cond(columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300)) < MOST_CONDITION:
        cause = "The iterative method is underdetermined: the runs' times do not tell the current's terms apart"
        raise IterationError(cause)
