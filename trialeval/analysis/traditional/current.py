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
MOST_CONDITION = 1e8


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


def power_law(speed: np.ndarray, power: np.ndarray, is_free: bool) -> PowerLaw:
    """Least squares in the power. Too few settings support only P = b V³."""
    from scipy import optimize  # it takes a third of a second

    scale = float(speed.mean())
    if not is_free:
        cube = (speed / scale) ** 3
        return PowerLaw(0.0, float(cube @ power / (cube @ cube)), 3.0, scale)

    def law(exponent: float) -> PowerLaw:
        design = np.array([np.ones_like(speed), (speed / scale) ** exponent]).T
        a, b = np.linalg.lstsq(design, power, rcond=None)[0].tolist()
        return PowerLaw(a, b, float(exponent), scale)

    def misfit(exponent: float) -> float:
        return float(((law(exponent).power(speed) - power) ** 2).sum())

    return law(optimize.minimize_scalar(misfit, bounds=EXPONENT_RANGE, options={"xatol": 1e-9}).x)


def iterative(trial: Trial, settings: list[Setting], power: np.ndarray) -> np.ndarray:
    """The speeds that minimise the residuals of P = a + b V^q, with V_C = c0 + c1 cos ωt + c2 sin ωt + c3 t."""
    from scipy import optimize

    used = trial.used
    complete = [setting for setting in settings if setting.weights is not None]
    if used.sum() < FEWEST_RUNS or len(complete) < FEWEST_SETTINGS:
        raise IterationError(
            f"The iterative method is underdetermined: it needs {FEWEST_RUNS} runs and {FEWEST_SETTINGS} settings "
            f"in both directions, and has {counted(int(used.sum()), 'run')} and {len(complete)}"
        )
    over_ground = trial.runs.speed_over_ground
    elapsed = trial.runs.time - trial.mean_time
    along = np.column_stack([TIDE.basis(elapsed, 0.0), elapsed / HOUR]) * trial.direction[:, None]
    _require_determined(along[used])
    relative = power / power[used].mean()
    start = power_law(*means_of(complete, over_ground, relative), is_free=True)

    def residuals(unknowns: np.ndarray) -> np.ndarray:
        speed = np.maximum(over_ground[used] - along[used] @ unknowns[3:], 1e-3)
        a, b, q = unknowns[:3]
        return PowerLaw(a, b, q, start.scale).power(speed) - relative[used]

    def slopes(unknowns: np.ndarray) -> np.ndarray:
        speed = over_ground[used] - along[used] @ unknowns[3:]
        share = np.maximum(speed, 1e-3) / start.scale
        _, b, q = unknowns[:3]
        rising = share**q
        by_speed = b * q * rising / (share * start.scale) * (speed > 1e-3)
        return np.column_stack(
            [np.ones_like(share), rising, b * rising * np.log(share), -by_speed[:, None] * along[used]]
        )

    found = optimize.least_squares(
        residuals, [*start[:3], 0, 0, 0, 0], jac=slopes, method="trf", xtol=1e-12, gtol=1e-13, ftol=1e-13
    )
    speed = over_ground - along @ found.x[3:]
    _, b, q = found.x[:3]
    if not (found.success and b > 0 and EXPONENT_RANGE[0] <= q <= EXPONENT_RANGE[1] and (speed[used] > 0.01).all()):
        raise IterationError(f"The iterative method does not converge to a rising curve (exponent {q:.3g})")
    _require_determined(found.jac)
    return speed


def _require_determined(columns: np.ndarray) -> None:
    if not np.linalg.cond(columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300)) < MOST_CONDITION:
        cause = "The iterative method is underdetermined: the runs' times do not tell the current's terms apart"
        raise IterationError(cause)
