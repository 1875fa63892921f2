"""The limits that ISO 15016 and the ITTC set on a trial's waves, wind, depth and runs."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from trialeval.core.findings import Finding, warning
from trialeval.core.units import GRAVITY, HOUR, KNOT, NAUTICAL_MILE
from trialeval.model.conditions.displacement import DISPLACEMENT_KEY
from trialeval.model.double_runs import double_runs, power_settings
from trialeval.model.hull import with_derived_values
from trialeval.model.model_tests import MOST_DRAUGHT_CHANGE, Loading
from trialeval.model.particulars import WAVE_HEIGHT_LIMITS, Particulars
from trialeval.model.trial import Trial
from trialeval.physics.wind import at_reference_height

BEAUFORT_5 = 10.7
BEAUFORT_6 = 13.8  # their upper ends, in m/s
SHORTEST_RUN = 10  # minutes
MOST_DISPLACEMENT_CHANGE = 2  # %
MOST_TRIM_CHANGE = 0.001  # of the length
MOST_CURRENT_CHANGE = 0.5  # kn an hour
POWER_RANGE = (65, 100)  # % of the MCR
FEWEST_SETTINGS = 3
# Wind and waves are read no better than this, as a share: on most of the runs, and on a single one.
USUAL_READING = 0.05
SINGLE_READING = 0.2
OUTSIDE_REMEDY = "The result is less sure beyond the limit. Both parties should agree to accept this."


class Limit(NamedTuple):
    """One condition of the trial beside its limit. Both are in `unit`, for each run or for the whole trial."""

    condition: str
    words: str
    value: Any  # None where it was not recorded
    limit: Any  # None where what it hangs on is not known
    unit: str
    is_least: bool = False

    def findings(self, trial: Trial) -> Iterator[Finding]:
        """A warning that names the runs beyond the limit, with the worst of them."""
        if self.value is None or self.limit is None:
            return
        value, limit = np.broadcast_arrays(self.value, self.limit, trial.used)[:2]
        excess = np.where(trial.used, np.nan_to_num(limit - value if self.is_least else value - limit), 0)
        numbers = trial.runs.number[excess > 1e-9]
        if len(numbers):
            worst = excess.argmax()
            sizes = f"{value[worst]:.3g} {self.unit} (limit {limit[worst]:.3g} {self.unit})"
            message = f"{self._fault_words(trial, numbers)}: {sizes}."
            figure = (value[worst], limit[worst], self.unit)
            yield warning("outside-limits", message, OUTSIDE_REMEDY, runs=numbers, figure=figure)

    def _fault_words(self, trial: Trial, numbers: np.ndarray) -> str:
        is_every_run = len(numbers) == trial.used.sum()
        if self.condition != "duration":
            which = "every run" if is_every_run else trial.name_runs(numbers)
            return f"{self.words} is too {'small' if self.is_least else 'large'} on {which}"
        if is_every_run:
            return "Every run is too short"
        return f"{trial.name_runs(numbers, 'Run')} {'are' if len(numbers) > 1 else 'is'} too short"

    def at_worst(self, trial: Trial) -> "Limit":
        """On the run in use that is nearest to the limit, or farthest beyond it."""
        value, limit = (
            np.broadcast_to(np.nan if one is None else one, len(trial.used))[trial.used]
            for one in (self.value, self.limit)
        )
        excess = np.nan_to_num(value - np.nan_to_num(limit), nan=0.0)
        worst = excess.argmin() if self.is_least else excess.argmax()
        value, limit = (float(one[worst]) if np.isfinite(one[worst]) else None for one in (value, limit))
        return self._replace(value=value, limit=limit)

    @property
    def holds(self) -> bool | None:
        if self.value is None or self.limit is None:
            return None
        return bool(np.all((self.limit - self.value if self.is_least else self.value - self.limit) <= 1e-9))


def conditions_of(trial: Trial, speed: np.ndarray) -> list[Limit]:
    """Every condition, each at its worst. `speed` is that through water, of every run."""
    limits = [
        *_weather_limits(trial),
        _depth_limit(trial, speed),
        current_limit(trial, speed),
        _duration_limit(trial),
        _displacement_limit(trial, trial.intended_displacement),
        _trim_limit(trial),
        *_power_limits(trial),
        Limit("power_settings", "The number of power settings", len(power_settings(trial)), FEWEST_SETTINGS, "", True),
        Limit("double_runs", "The number of double runs", len(double_runs(trial)), FEWEST_SETTINGS, "", True),
    ]
    return [limit.at_worst(trial) for limit in limits]


def check_conditions(trial: Trial, speed: np.ndarray) -> Iterator[Finding]:
    """`speed` is that through water, of every run. For the traditional method, every excess is a warning."""
    is_strict = trial.conventions.fit == "traditional"
    runs = trial.runs
    yield from check_trial_weather(trial)
    for limit in reversed(_weather_limits(trial)):
        for finding in limit.findings(trial):  # an excess within the error of the reading is a note
            excess = limit.value[trial.used] / limit.limit - 1
            is_sure = is_strict or np.median(excess) > USUAL_READING or excess.max() > SINGLE_READING
            yield finding if is_sure else replace(finding, severity="note")
    yield from _depth_limit(trial, speed).findings(trial)
    for finding in _duration_limit(trial).findings(trial):
        # A measured mile is the older standard, and a log's runs are cut to their steady part.
        is_usual = runs.radii or (runs.duration * runs.speed_over_ground)[trial.used].min() > 0.95 * NAUTICAL_MILE
        yield replace(finding, severity="note") if is_usual and not is_strict else finding
    yield from check_displacement(trial, trial.contract.target.get(DISPLACEMENT_KEY))


def _weather_limits(trial: Trial) -> tuple[Limit, Limit]:
    length = trial.ship.length
    wind = wind_of_double_runs(trial)
    most_wind = BEAUFORT_5 if length and length <= 100 else BEAUFORT_6
    most_height = length and WAVE_HEIGHT_LIMITS[with_derived_values(trial).wave_height_by] * np.sqrt(length / 100)
    return (
        Limit("wind", "The true wind", None if wind is None else np.abs(wind), most_wind, "m/s"),
        Limit("waves", "The wave height", total_wave_height(trial), most_height, "m"),
    )


def _depth_limit(trial: Trial, speed: np.ndarray) -> Limit:
    draught = with_derived_values(trial).draught or trial.conditions.draught_aft or trial.conditions.draught_fore or 0
    return Limit("depth", "The water depth", trial.water_depths, least_depth(draught, speed), "m", is_least=True)


def current_limit(trial: Trial, speed: np.ndarray) -> Limit:
    """How fast the current has changed since the double run before."""
    current = (trial.runs.speed_over_ground - speed) * trial.direction
    pairs = [list(pair) for pair in double_runs(trial)]
    change = np.zeros(len(speed))
    for before, rows in pairwise(pairs):
        hours = (trial.runs.time[rows].mean() - trial.runs.time[before].mean()) / HOUR
        change[rows] = abs(current[rows].mean() - current[before].mean()) / KNOT / max(abs(hours), 1e-3)
    return Limit("current", "The current's change", change if pairs[1:] else None, MOST_CURRENT_CHANGE, "kn/h")


def _duration_limit(trial: Trial) -> Limit:
    duration = trial.runs.duration
    minutes = None if duration is None else np.round(duration / 60 * 2) / 2  # a logger's ten minutes may lack a sample
    return Limit("duration", "The duration", minutes, SHORTEST_RUN, "min", is_least=True)


def _displacement_limit(trial: Trial, intended: float | None) -> Limit:
    change = None
    if intended and trial.conditions.displacement:
        change = 100 * abs(trial.conditions.displacement / intended - 1)
    return Limit("displacement", "The displacement's departure", change, MOST_DISPLACEMENT_CHANGE, "%")


def _trim_limit(trial: Trial) -> Limit:
    test = (trial.particulars or Particulars()).tests.get("trial")
    return trim_limit(trial, test.loading if test else Loading())


def trim_limit(trial: Trial, test: Loading) -> Limit:
    """Her trim has to be within 0.1 % of the length of the test's, or else her fore draught within 0.1 m."""
    aft, fore = trial.conditions.draught_aft, trial.conditions.draught_fore
    most = MOST_TRIM_CHANGE * (trial.ship.length or 100)
    by_trim = Limit("trim", "The trim's departure from the model test", None, most, "m")
    if not (aft and fore and test.draught and test.trim is not None):
        return by_trim
    by_trim = by_trim._replace(value=abs(aft - fore - test.trim))
    at_bow = abs(fore - (test.draught - test.trim / 2))
    by_bow = Limit("trim", "The fore draught's departure from the model test", at_bow, MOST_DRAUGHT_CHANGE, "m")
    return by_bow if by_bow.holds and not by_trim.holds else by_trim


def _power_limits(trial: Trial) -> tuple[Limit, Limit]:
    """The lowest and the highest setting, at the brake and to a whole per cent."""
    eedi = trial.particulars.eedi if trial.particulars else None
    rated = trial.engine.mcr or (eedi and eedi.rated)
    lowest = highest = None
    if rated:
        at_shaft = rated * trial.engine.shaft_share
        shares = [round(100 * trial.runs.shaft_power[rows].mean() / at_shaft) for rows in power_settings(trial)]
        lowest, highest = min(shares), max(shares)
    return (
        Limit("lowest_power", "The lowest power, of the MCR", lowest, POWER_RANGE[0], "%", is_least=True),
        Limit("highest_power", "The highest power, of the MCR", highest, POWER_RANGE[1], "%"),
    )


def least_depth(draught: float, speed: Any) -> Any:
    """In which a trial may be sailed, by ISO 15016:2025."""
    return np.fmax(2.5 * draught, 2.4 * speed**2 / GRAVITY)


def total_wave_height(trial: Trial) -> np.ndarray | None:
    """√(H_sea² + H_swell²) on each run; None if neither was recorded."""
    systems = trial.runs.waves.values()
    return np.sqrt(sum(waves.height**2 for waves in systems)) if systems else None


def check_trial_weather(trial: Trial) -> Iterator[Finding]:
    """Holds the weather against the worst in which the contract lets the trial count."""
    limits = trial.contract.trial_weather
    wind = None if limits.wind is None else wind_of_double_runs(trial)
    yield from _beyond_contract(trial, "true wind", None if wind is None else np.abs(wind), limits.wind, "m/s")
    yield from _beyond_contract(trial, "wave height", total_wave_height(trial), limits.wave_height, "m")


def _beyond_contract(
    trial: Trial, name: str, values: np.ndarray | None, limit: float | None, unit: str
) -> Iterator[Finding]:
    if limit is None:
        return
    if values is None:
        message = f"The contract's trial_weather limits the {name} to {limit:g} {unit}, and that was not recorded."
        yield warning("outside-limits", message, "Add it to the runs.")
        return
    remedy = "By the contract, the trial does not count in this weather. Sail it again, or let both parties accept it."
    words = f"For the contract's trial_weather, the {name}"
    for finding in Limit("trial_weather", words, values, limit, unit).findings(trial):
        yield replace(finding, remedy=remedy)


def check_displacement(trial: Trial, intended: float | None) -> Iterator[Finding]:
    return _displacement_limit(trial, intended).findings(trial)


def wind_of_double_runs(trial: Trial) -> np.ndarray | None:
    """The true wind, averaged over each double run, and at 10 m where the anemometer's height is known."""
    if trial.relative_wind is None:
        return None
    wind = trial.true_wind()
    for pair in double_runs(trial):
        wind[list(pair)] = wind[list(pair)].mean()
    given = trial.particulars
    if given and given.anemometer_height:
        return at_reference_height(wind, given.anemometer_height, given.wind_exponent)
    return wind
