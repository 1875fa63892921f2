"""How much the answer hangs on the conventions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from trialeval.analysis.rational.result import Borrowed
from trialeval.analysis.rational.solution import Alternative
from trialeval.core.errors import EvaluationError
from trialeval.core.uncertain import Uncertain
from trialeval.model.conventions import WATER_PARAMETERS
from trialeval.model.currents import CURRENT_MODELS, CurrentConvention
from trialeval.model.trial import Trial
from trialeval.physics.wind import LOADS

from .solves import Solves, after_first_solve, solve_both


class OtherConventions:
    """The speed at the reference power with one convention changed. Each is solved once, and only if it is wanted."""

    def __init__(self, trial: Trial, borrowed: Borrowed, solves: Solves) -> None:
        self.trial = trial
        self.borrowed = borrowed
        self.solves = solves
        self.speed = cache(self._speed)

    def all(self) -> list[Alternative]:
        return [Alternative(topic, choice, self.speed(key, value)) for topic, choice, key, value in self._changes()]

    def _speed(self, key: str, value: Any) -> Uncertain | None:
        trial = replace(self.trial, conventions=self.trial.conventions._replace(**{key: value}))
        try:
            if key == "current":
                solves = solve_both(trial, self.borrowed._replace(current=None))
            else:
                solves = after_first_solve(trial, self.solves.supplied, self.borrowed)
        except EvaluationError:
            return None
        return solves.curve.speed(trial.reference_power)

    def _changes(self) -> Iterator[tuple[str, str, str, Any]]:
        """The topic and the choice in words, then the key and its value. Each leaves a degree of freedom."""
        agreed = self.trial.conventions
        runs = self.trial.used.sum()
        for name, model in sorted(CURRENT_MODELS.items()):
            for order in range(3) if "order" in model.keys else ([None] if model.basis else []):
                current = CurrentConvention(name, order)
                if str(current) != str(self.solves.supplied.convention) and 2 + len(current.terms) < runs:
                    yield "current", str(current), "current", current
        for water, names in WATER_PARAMETERS.items():
            added = len(names) - len(WATER_PARAMETERS[agreed.water].keys() - agreed.fixed.keys())
            if water != agreed.water and added < self.solves.required.fit.dof:
                yield "water", water, "water", water
        if self.solves.required.wind is not None:
            yield from (("wind", wind, "wind", wind) for wind in LOADS if wind != agreed.wind)
            order = 1 if agreed.wind_smoothing is None else None
            yield "wind", "not smoothed" if order is None else f"smoothed, order {order}", "wind_smoothing", order
        if agreed.waves != "none":
            yield "waves", "none", "waves", "none"
        if agreed.fairing is not None:
            yield "fairing", "none", "fairing", None
