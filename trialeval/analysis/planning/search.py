"""The settings of the engine, and their order, that give the narrowest interval."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from trialeval.analysis.contract.curves import is_covered
from trialeval.model.trial import Trial

from .credible import credible_runs, rating
from .forecast import Forecast, Schedule

LOWEST = 0.65
HIGHEST = 1.1  # of the contract power, unless the engine's range is given
FEWEST_SETTINGS = 3  # a curve needs them, and so does the traditional cross-check
SAME_SETTING = 0.05  # as a share of the power


def highest_power(trial: Trial) -> float:
    """That is planned, within the engine's rating."""
    sailed = trial.runs.shaft_power[credible_runs(trial)].tolist()
    return trial.expected.highest_power or min(max([HIGHEST * trial.reference_power, *sailed]), rating(trial))


def count_settings(powers: Sequence[float] | np.ndarray) -> int:
    return int((np.diff(np.log(np.sort(powers)), prepend=-np.inf) > SAME_SETTING).sum())


def candidate_powers(trial: Trial) -> np.ndarray:
    """Round powers across the engine's range, and the one at which the answer is wanted."""
    power = trial.reference_power
    sailed = trial.runs.shaft_power[credible_runs(trial)].tolist()
    high = highest_power(trial)
    low = trial.expected.lowest_power or min([LOWEST * min(power, high), *sailed])
    step = 10 ** np.floor(np.log10(high / 20))
    inner = np.round(np.linspace(low, high, 6)[1:-1] / step) * step
    ends = [np.ceil(low / step - 1e-9) * step, np.floor(high / step + 1e-9) * step]
    others = [one for one in (*ends, *inner) if abs(one / power - 1) > 0.02 and low <= one <= high]
    return np.unique([*others, min(max(power, low), high)])


class Search:
    def __init__(self, trial: Trial, powers: np.ndarray, sailed: Sequence[float]) -> None:
        """`sailed` has the power of each double run so far."""
        self.powers = powers.tolist()
        self.wanted = trial.reference_power
        self.sailed = sailed
        self._faults: dict[frozenset[int], int] = {}

    def _fault_count(self, chosen: frozenset[int]) -> int:
        """The powers should lie to both sides of the contract's, at enough settings. Fewer faults always win."""
        if chosen not in self._faults:
            powers = np.sort([*self.sailed, *(self.powers[index] for index in chosen)])
            settings = count_settings(powers)
            # Wind and waves slow the runs, so the fastest must be above the contract power to reach its speed.
            is_outside = not is_covered(self.wanted, powers[0], powers[-1])
            is_short = powers[-1] < self.wanted * (1 + SAME_SETTING) and settings > 1
            self._faults[chosen] = max(FEWEST_SETTINGS - settings, 0) + 2 * is_outside + is_short
        return self._faults[chosen]

    def _best_of(self, forecast: Forecast, schedules: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
        faults = [self._fault_count(frozenset(schedule)) for schedule in schedules]
        allowed = [schedule for schedule, count in zip(schedules, faults) if count == min(faults)]
        return allowed[int(forecast.ranking(allowed).argmin())]

    def one_more(self, forecast: Forecast, shorter: Schedule) -> Schedule:
        """Adds a double run anywhere. Then changes one power, or exchanges two, for as long as that helps."""
        choices = range(len(self.powers))
        turns = range(len(shorter) + 1)
        before = None
        best = self._best_of(forecast, [(*shorter[:at], new, *shorter[at:]) for at in turns for new in choices])
        for _ in range(20):
            if best == before:
                break
            changed = [(*best[:at], new, *best[at + 1 :]) for at in turns for new in choices]
            exchanged = [
                (*best[:a], best[b], *best[a + 1 : b], best[a], *best[b + 1 :]) for a, b in combinations(turns, 2)
            ]
            before = best
            best = self._best_of(forecast, list(dict.fromkeys([best, *changed, *exchanged])))
        return best
