"""The conventions for the current along the reference course: V_C(t) = Σ v_j b_j(t)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from trialeval.core.least_squares import powers
from trialeval.core.provenance import Origin
from trialeval.core.units import HOUR, TIDAL_PERIOD


class HasOrigin(Protocol):
    @property
    def origin(self) -> Origin: ...


Lender = TypeVar("Lender", bound=HasOrigin)  # another trial, from which this one takes values

Basis = tuple[Sequence[str], np.ndarray]  # how each b_j is written, and its values: a row for each time


class CurrentConvention(NamedTuple, Generic[Lender]):
    model: str | None = None  # None: the fit chooses
    order: int | None = None
    high_tide: float | None = None
    values: np.ndarray | None = None
    source: Lender | None = None
    clock_shift: float = 0.0  # added to a time of this trial, gives the same instant on the source's clock
    lag: float = 0.0
    periods: tuple[float, ...] = (TIDAL_PERIOD,)  # of a tide; the main one first

    @property
    def is_fitted(self) -> bool:
        return self.model is None or CURRENT_MODELS[self.model].basis is not None

    def _basis(self, time: np.ndarray, origin: float) -> Basis:
        basis = CURRENT_MODELS[self.model or "none"].basis
        return basis(self, time, origin) if basis else ((), np.empty((len(time), 0)))

    @property
    def terms(self) -> Sequence[str]:
        return self._basis(np.zeros(1), 0.0)[0]

    def basis(self, time: np.ndarray, origin: float) -> np.ndarray:
        return self._basis(time, origin)[1]

    def in_words(self) -> str:
        if self.source is not None:
            return f"the current from the trial {self.source.origin.id}"
        shapes = ("steady", "changing steadily", "a parabola in time", "a cubic in time")
        words = {"tide": "a tide", "polynomial": shapes[self.order or 0], "none": "zero"}
        return f"the current as {words.get(self.model or 'tide', self.model)}"

    def __str__(self) -> str:
        if self.source is not None:
            return f"given, from {self.source.origin.id}"
        order = f", order {self.order}" if self.order is not None else ""
        return f"{self.model}{order}" + (", high tide known" if self.high_tide is not None else "")


def _polynomial(convention: CurrentConvention, time: np.ndarray, origin: float) -> Basis:
    order = convention.order or 0
    return ("", "t", "t²", "t³")[: order + 1], powers((time - origin) / HOUR, order)


def _tide(convention: CurrentConvention, time: np.ndarray, origin: float) -> Basis:
    elapsed = time - (origin if convention.high_tide is None else convention.high_tide)
    phases = np.multiply.outer(elapsed, [2 * np.pi / period for period in convention.periods])
    columns = np.ones((len(time), 1 + 2 * len(convention.periods)))
    columns[:, 1::2] = np.cos(phases)
    columns[:, 2::2] = np.sin(phases)
    if convention.high_tide is not None:
        return ("", "sin ω(t − t_T)"), columns[:, ::2]
    marks = ("", "₂", "₃")[: len(convention.periods)]
    return ("", *(f"{part} ω{mark}t" for mark in marks for part in ("cos", "sin"))), columns


class CurrentModel(NamedTuple):
    basis: Callable[[CurrentConvention, np.ndarray, float], Basis] | None  # None where nothing is fitted
    keys: tuple[str, ...] = ()  # of the trial file, that belong to this model


CURRENT_MODELS = {
    "tide": CurrentModel(_tide, ("high_tide",)),
    "polynomial": CurrentModel(_polynomial, ("order",)),
    "given": CurrentModel(None, ("from", "values", "lag")),
    "none": CurrentModel(None),
}


TIDE: CurrentConvention = CurrentConvention("tide")
