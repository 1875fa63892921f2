"""Linear least squares by singular value decomposition."""

from typing import NamedTuple

import numpy as np

from .distributions import f_tail
from .normal_paper import normality_p_value
from .uncertain import Source, Uncertain

SINGULAR_CONDITION = 1e9


class RankDeficientError(Exception):
    """The columns do not determine the parameters."""


class Scatter(NamedTuple):
    """How closely a law fits the rows that it was fitted to."""

    residuals: np.ndarray
    leverage: np.ndarray
    dof: float
    residual_std: float  # NaN with no degrees of freedom
    condition: float  # of the columns scaled to unit length
    prior_dof: float = 0  # as how many more rows a prior on the scatter counts
    noise: float | None = None  # the deviation of a row, where a prior has a part in it; else `residual_std`

    @property
    def standardised(self) -> np.ndarray:
        """The residuals scaled to one variance: a fit follows a row of high leverage more closely."""
        return self.residuals / np.sqrt(np.maximum(1 - self.leverage, 1e-9))

    @property
    def normal_p_value(self) -> float:
        return normality_p_value(self.standardised) if self.dof > 2 else np.nan

    @property
    def of_another_row(self) -> Uncertain:
        """Zero, with the error by which one more row would miss the law."""
        deviation = self.noise or self.residual_std
        source = Source(("one more", deviation), self.dof + self.prior_dof)
        return Uncertain.from_source(0.0, source, np.array([deviation]))


class Fit(NamedTuple):
    parameters: Uncertain
    residuals: np.ndarray
    dof: int
    residual_std: float
    condition: float
    basis: np.ndarray  # orthonormal, spanning the columns
    pseudo_inverse: np.ndarray

    @property
    def leverage(self) -> np.ndarray:
        return (self.basis**2).sum(axis=1)

    @property
    def scatter(self) -> Scatter:
        return Scatter(self.residuals, self.leverage, self.dof, self.residual_std, self.condition)

    @property
    def sum_of_squares(self) -> float:
        return float(self.residuals @ self.residuals)


def fit(design: np.ndarray, target: np.ndarray) -> Fit:
    """Minimise |target − design·x|. Columns are scaled, which is harmless; rows are not, which would weight them."""
    rows, unknowns = design.shape
    scale = np.sqrt((design * design).sum(axis=0))
    if rows < unknowns or not all(0 < size < np.inf for size in scale.tolist()):
        raise RankDeficientError
    if unknowns:
        basis, singular, rotation = np.linalg.svd(design / scale, full_matrices=False)
        if singular[-1] * SINGULAR_CONDITION < singular[0]:
            raise RankDeficientError
        root = rotation.T / singular / scale[:, None]
        condition = float(singular[0] / singular[-1])
    else:
        basis = design
        root = np.empty((0, 0))
        condition = 1.0
    pseudo_inverse = root @ basis.T
    values = pseudo_inverse @ target
    residuals = target - design @ values
    dof = rows - unknowns
    std = float(residuals @ residuals / dof) ** 0.5 if dof else np.nan
    # Named by its data, so that the same solve in two evaluations counts as one source of error.
    source = Source(hash((design.tobytes(), target.tobytes())), dof)
    return Fit(Uncertain.from_source(values, source, std * root), residuals, dof, std, condition, basis, pseudo_inverse)


def fit_carrying(design: np.ndarray, slopes: np.ndarray, speed: Uncertain, target: Uncertain) -> Fit:
    """A fit whose columns depend on an uncertain speed, with `slopes` = d(design)/d(speed), row by row.

    The parameters carry the errors of the speed and of the target, and the fit's own besides.
    """
    own = fit(design, target.value)
    inverse = own.pseudo_inverse
    by_speed = inverse @ inverse.T @ (slopes.T * own.residuals) - inverse * (slopes @ own.parameters.value)
    carried = by_speed @ speed + inverse @ target
    return own._replace(parameters=own.parameters + Uncertain(0.0, carried.errors))


def added_columns_test(base: Fit, columns: np.ndarray) -> tuple[np.ndarray, float] | None:
    """The coefficients of further columns and the F-test's p-value; None where they cannot be tested."""
    dof = base.dof - columns.shape[1]
    apart = columns - base.basis @ (base.basis.T @ columns)
    if dof < 1 or ((apart * apart).sum(axis=0) <= 1e-16 * (columns * columns).sum(axis=0)).any():
        return None
    try:
        wider = fit(apart, base.residuals)
    except RankDeficientError:
        return None
    gain = base.sum_of_squares - wider.sum_of_squares
    return wider.parameters.value, float(f_test(gain, columns.shape[1], wider.sum_of_squares, dof)[1])


def f_test(gain: np.ndarray | float, count: int, rest: np.ndarray | float, dof: int) -> tuple[np.ndarray, np.ndarray]:
    """F and its p-value, where `count` more parameters gain so much of a sum of squares and leave the rest."""
    ratio = (np.maximum(gain, 0) / count) / (np.maximum(rest, 1e-15 * gain + 1e-200) / dof)
    return ratio, f_tail(count, dof, ratio)


def powers(values: np.ndarray, order: int) -> np.ndarray:
    """The columns 1, x, … up to this order."""
    return values[:, None] ** np.arange(order + 1)


def root_mean_square(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))
