"""A trial as the evaluation sees it: complete, checked, and in SI units and radians."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol, final

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.findings import Finding, counted, name_runs
from trialeval.core.provenance import ColumnReading, Origin
from trialeval.core.units import SEA_WATER_DENSITY
from trialeval.model.contract import Contract, Engine
from trialeval.physics.wind import Wind, true_wind

from .conditions.displacement import DISPLACEMENT_KEY
from .conventions import Conventions
from .keys import in_own_place
from .mistakes import Mistake
from .particulars import Particulars
from .record import RunsOfLog
from .rules import RULES, Rules
from .stated import Agreement, Stated
from .witnesses import Witness

SAME_LOADING = 0.1  # of the deeper draught; sister ships are never ballasted quite alike
DEEP_SUBMERGENCE = 0.5  # of the diameter: a tip this deep draws no air
LEAST_HEAD_WIND = 1.0  # m/s
# Someone else's corrections may have these names. `waves` stands for the sea and the swell together.
REPORTED_STEPS = (
    "current",
    "wind",
    "waves",
    "sea",
    "swell",
    "curve",
    "water_depth",
    "water",
    "displacement",
    "draught",
    "contract_depth",
    "contract_wind",
)
_WORD_RUN = re.compile(r"(?i)^run[\s._#-]*(?=\w)")  # a sentence or a table's heading has that word already
ON_COMMAND_LINE = "on the command line"  # the reason of what --exclude leaves out
INSTRUMENTS = ("shaft_power", "shaft_speed", "speed_over_ground")


class Ship(NamedTuple):
    propeller_diameter: float
    length: float | None = None
    shaft_height: float | None = None
    shafts: int = 1
    pitch: str = "fixed"

    @property
    def has_controllable_pitch(self) -> bool:
        return self.pitch == "controllable"

    @property
    def equivalent_diameter(self) -> float:
        """The diameter of one propeller with the disc area of all."""
        return self.propeller_diameter * self.shafts**0.5


class Scale(NamedTuple):
    """Turns speeds and powers into ratios without a unit. A power is the whole ship's, and a ratio one shaft's."""

    ship: Ship
    water_density: float

    def of_power(self, exponent: int) -> float:
        """ρ Dⁿ, times the number of shafts."""
        return self.ship.shafts * self.water_density * self.ship.propeller_diameter**exponent

    def advance_ratio(self, speed: Any, shaft_speed: Any) -> Any:
        """J = V/(D N)."""
        return speed / (shaft_speed * self.ship.propeller_diameter)

    def power_ratio(self, power: Any, shaft_speed: Any) -> Any:
        """K_P = P/(ρ D⁵ N³)."""
        return power / (shaft_speed**3 * self.of_power(5))

    def power_coefficient(self, power: Any, speed: Any) -> Any:
        """C_P = P/(ρ D² V³)."""
        return power / (speed**3 * self.of_power(2))


def mean_draught(ends: Sequence[Any]) -> Any:
    """The mean of the draughts at these ends of the ship; None without any."""
    return sum(ends) / len(ends) if ends else None


class Conditions(NamedTuple):
    reference_course: float = 0.0
    water_density: float = SEA_WATER_DENSITY
    draught_aft: float | None = None
    draught_fore: float | None = None
    displacement: float | None = None  # volume
    water_depth: float | None = None
    has_course: bool = True  # else no run has been sailed, and none is stated
    further: Mapping[str, float] = {}  # other records that a condition of the contract needs, by their keys

    @property
    def draughts(self) -> list[float]:
        """The draughts aft and fore, as far as they are given."""
        return [draught for draught in (self.draught_aft, self.draught_fore) if draught]


class Waves(NamedTuple):
    """One system of waves, a value a run. The angle is where they come from, off the bow."""

    height: np.ndarray
    period: np.ndarray | None
    angle: np.ndarray | None


class Runs(NamedTuple):
    """A value a run, in the file's order and after corrections. An excluded run may hold NaN."""

    number: np.ndarray
    labels: list[str] | None  # the protocol's own, where they are no plain numbers
    time: np.ndarray  # the middle of the run, on the trial's clock
    heading: np.ndarray
    speed_over_ground: np.ndarray
    shaft_speed: np.ndarray
    shaft_power: np.ndarray  # of all shafts together
    duration: np.ndarray | None
    wind_speed: np.ndarray | None
    wind_angle: np.ndarray | None
    waves: Mapping[str, Waves]
    radii: Mapping[str, np.ndarray]  # of the means, where the runs come from a logger's record
    typed: Mapping[str, tuple[str, list[str]]]  # column name and cells as typed, to look for misprints
    protocol: Sequence[tuple[str, str, list[str]]] = ()  # each column that was read: header, a unit it lacks, and cells
    optional: Mapping[str, np.ndarray] = {}  # such as `speed_log`; NaN where a cell is empty
    # Two rows: the elasticity over ground that each approach shows, and its radius.
    approaches: np.ndarray | None = None
    remarks: Mapping[int, str] = {}  # of the protocol, by the run's number

    @property
    def label_of(self) -> dict[int, str]:
        return labels_by_number(self.number, self.labels)

    def name_runs(self, numbers: Iterable[int], start: str = "run") -> str:
        """`run 2-2`, or `runs 1 and 2`."""
        return name_runs(numbers, start, self.label_of)


def labels_by_number(numbers: Iterable[int], labels: Sequence[str] | None) -> dict[int, str]:
    """What people call each run. Empty where the protocol numbers its runs, or gives two of them one label."""
    if not labels or len(set(labels)) < len(labels):
        return {}
    return {int(number): _WORD_RUN.sub("", label) for number, label in zip(numbers, labels)}


def recorded_depths(runs: Runs, conditions: Conditions) -> np.ndarray:
    """From the surface; NaN where a run has none. A depth below the keel counts only if the draught is known."""
    lacking = np.full(len(runs.time), np.nan)
    draught = mean_draught(conditions.draughts) or np.nan
    return runs.optional.get("water_depth", runs.optional.get("depth_below_keel", lacking) + draught)


class Exclusion(NamedTuple):
    runs: tuple[int, ...]
    reason: str
    is_set_aside: bool = False  # by the reduction of a log, and not by the user


class Correction(NamedTuple):
    run: int
    column: str
    measured: str
    corrected: str
    reason: str


class Expected(NamedTuple):
    """What a trial is planned for. Angles are where wind and waves come from, off the bow on the first course."""

    wind: float | None = None  # true
    wind_angle: float = 0.0
    sea: float | None = None  # None where it will not be recorded
    swell: float = 0.0
    swell_angle: float = 0.0
    double_run: float | None = None  # the time that one takes
    lowest_power: float | None = None
    highest_power: float | None = None


class PlannedRun(NamedTuple):
    """A row of the run table that was filled in ahead."""

    heading: float | None = None
    shaft_speed: float | None = None
    shaft_power: float | None = None


class Variants(Protocol):
    """A trial's file, read again with a change. Each way raises InputError or EvaluationError where that fails."""

    @property
    def stated(self) -> Sequence[Stated]:
        """Every key of the file as it stands, and --exclude."""

    def with_key(self, key: str, text: str) -> "Trial": ...

    def without(self, keys: Collection[str]) -> "Trial": ...


@final
@dataclass(frozen=True, eq=False, repr=False)
class Trial:
    """A trial, as `load` returns it and `evaluate` takes it. Its attributes are not public."""

    origin: Origin
    ship: Ship
    conditions: Conditions
    runs: Runs
    clock: Clock
    exclusions: tuple[Exclusion, ...]
    corrections: tuple[Correction, ...]
    conventions: "Conventions[Trial]"
    instruments: Mapping[str, float]  # as stated: radii of errors that all runs share, as shares of the reading
    contract: Contract
    at_wind: Wind | None
    reported: Mapping[str, np.ndarray] | None  # a value a run; NaN where none was reported
    particulars: Particulars | None
    notes: tuple[Finding, ...]
    readings: tuple[ColumnReading, ...]
    log: RunsOfLog | None
    expected: Expected
    engine: Engine
    identity: Mapping[str, str]  # such as `imo_number` and `yard`
    variants: Variants
    schedule: tuple[PlannedRun, ...] = ()
    reported_speed: float | None = None  # that someone else claims at the contract's conditions
    reported_steps: Mapping[str, float] = field(default_factory=dict)  # their corrections, as changes of that speed
    confirmed: frozenset[str] = frozenset()  # keys whose unlikely values the file says are right
    doubted: frozenset[str] = frozenset()  # keys whose values the rest of the file contradicts
    agreement: Agreement | None = None
    witnesses: tuple[Witness, ...] = ()
    is_refit: bool = False  # one of many that only show how much the answer hangs on a run, and so may be quick

    def __repr__(self) -> str:
        name = " ".join(filter(None, (self.origin.id, self.identity.get("name"))))
        return f"<Trial {' '.join(name.split())}: {counted(len(self.used), 'run')}, {self.used.sum()} in use>"

    @cached_property
    def used(self) -> np.ndarray:
        return ~self.named(run for exclusion in self.exclusions for run in exclusion.runs)

    @cached_property
    def direction(self) -> np.ndarray:
        """+1 within 90° of the reference course, −1 on the reciprocal."""
        return np.sign(np.cos(self.runs.heading - self.conditions.reference_course) + 1e-12)

    @cached_property
    def relative_wind(self) -> np.ndarray | None:
        """As the anemometer read it on each run, as complex numbers."""
        runs = self.runs
        if runs.wind_speed is None or runs.wind_angle is None:
            return None
        return runs.wind_speed * np.exp(1j * runs.wind_angle)

    def true_wind(self, gain: float = 1.0) -> np.ndarray:
        """The true wind on each run, by the compass, if the anemometer reads `gain` times too high."""
        assert self.relative_wind is not None
        return true_wind(self.relative_wind / gain, self.runs.heading, self.runs.speed_over_ground)

    def true_head_wind(self, gain: float = 1.0) -> np.ndarray:
        """The part of the true wind that comes from ahead, on each run."""
        return (self.true_wind(gain) * np.exp(-1j * self.runs.heading)).real

    @cached_property
    def mean_time(self) -> float:
        return float(self.runs.time[self.used].mean())

    @cached_property
    def water_depths(self) -> np.ndarray | None:
        """A depth for each run. A run without its own has the trial's, or else the mean of the others."""
        stated = self.conditions.water_depth
        depths = recorded_depths(self.runs, self.conditions)
        if not np.isfinite(depths[self.used]).any():
            return None if stated is None else np.full(len(self.used), stated)
        return np.where(np.isfinite(depths), depths, stated or np.nanmean(depths[self.used]))

    @property
    def waves_met(self) -> list[str]:
        """The names of the systems of waves that have a height on some run in use."""
        return [name for name, waves in self.runs.waves.items() if waves.height[self.used].any()]

    def lacking_of_waves(self, system: str, parts: Iterable[str] = ("period", "angle")) -> list[str]:
        """The keys of those parts of the sea or the swell that were not recorded."""
        return [f"{system}.{part}" for part in parts if getattr(self.runs.waves[system], part) is None]

    @property
    def corrects_by_contract(self) -> bool:
        """Whether every method corrects to what the contract names. Else `traditional` corrects as in format 1."""
        return self.rules.corrects_by_contract or bool(self.contract.named)

    @property
    def meter_errors(self) -> dict[str, float]:
        """The errors of the instruments, stated or by the rules. Those of zero are left out."""
        errors = {"shaft_power": self.rules.errors.power_meter, **self.instruments}
        return {name: radius for name, radius in errors.items() if radius}

    @property
    def model_test_error(self) -> float:
        """Of the ratio between two draughts, as a share: stated, or by the rules."""
        stated = self.particulars.model_test_radius if self.particulars else None
        return self.rules.errors.model_tests if stated is None else stated

    @property
    def scale(self) -> Scale:
        return Scale(self.ship, self.conditions.water_density)

    @property
    def power_ratio(self) -> np.ndarray:
        return self.scale.power_ratio(self.runs.shaft_power, self.runs.shaft_speed)

    @property
    def advance_ratio_over_ground(self) -> np.ndarray:
        return self.scale.advance_ratio(self.runs.speed_over_ground, self.runs.shaft_speed)

    @property
    def tip_submergence(self) -> float | None:
        """Aft draught − (shaft height + D/2), in m."""
        draught = self.conditions.draught_aft
        height = self.ship.shaft_height
        return None if draught is None or height is None else draught - height - self.ship.propeller_diameter / 2

    @property
    def may_draw_air(self) -> np.ndarray | None:
        """A mask of the runs into wind and sea. None if the weather is not known, or the propeller lies deep."""
        depth = self.tip_submergence
        if depth is not None and depth > DEEP_SUBMERGENCE * self.ship.propeller_diameter:
            return None
        if self.relative_wind is not None:
            return self.true_head_wind() > LEAST_HEAD_WIND
        sea = self.runs.waves.get("sea")
        return None if sea is None or sea.angle is None else np.cos(sea.angle) > 0.5

    @cached_property
    def reference_power(self) -> float:
        """The power at which answers are compared: the contract's, or else the runs' mean, rounded."""
        return self.contract.power or float(f"{self.runs.shaft_power[self.used].mean():.2g}")

    def other_ship(self, other: "Trial") -> str | None:
        """What shows that this is neither the other trial's ship nor her sister."""
        own = self.ship
        hers = other.ship
        if abs(own.propeller_diameter / hers.propeller_diameter - 1) > 0.01:
            return f"another propeller: {own.propeller_diameter:g} m against {hers.propeller_diameter:g} m"
        if (own.shafts, own.pitch) != (hers.shafts, hers.pitch):
            return "another number of shafts, or another kind of pitch"
        if own.length and hers.length and abs(own.length / hers.length - 1) > 0.03:
            return f"another length: {own.length:g} m against {hers.length:g} m"
        return None

    def other_loading(self, other: "Trial", tolerance: float = SAME_LOADING) -> str | None:
        deeper = max(self.conditions.draught_aft or 0, self.conditions.draught_fore or 0)
        for end in ("aft", "fore"):
            own, hers = (getattr(trial.conditions, f"draught_{end}") for trial in (self, other))
            if own and hers and abs(own - hers) > tolerance * deeper:
                return f"another draught {end}: {own:g} m against {hers:g} m"
        return None

    @property
    def has_own_eedi_method(self) -> bool:
        """Whether the traditional method gives the EEDI's speed, while another one settles the contract."""
        eedi = self.particulars.eedi if self.particulars else None
        return eedi is not None and eedi.method == "traditional" != self.conventions.fit

    @property
    def intended_displacement(self) -> float | None:
        """At which the trial was to be sailed, by the contract or the model test."""
        older = self.particulars.reference_displacement if self.particulars else None
        return self.contract.target.get(DISPLACEMENT_KEY) or older

    def as_typed(self, key: str) -> str | None:
        """The text of a key of the file, wherever it stands."""
        return next((one.text for one in self.variants.stated if in_own_place(one.key) == key), None)

    def repeats(self, mistake: Mistake) -> bool:
        """Whether the trial is to be evaluated as an older release did, to explain that release's report."""
        return self.origin.inputs is not None and mistake in self.origin.inputs.mistakes

    def with_fit(self, fit: str) -> "Trial":
        return replace(self, conventions=self.conventions._replace(fit=fit))

    def without_approaches(self) -> "Trial":
        return replace(self, conventions=self.conventions._replace(approaches="unused"))

    def with_rational_fit(self) -> "Trial":
        """For what needs the propeller's law or a current in time, which the traditional method does not give."""
        return self.with_fit("joint") if self.conventions.fit == "traditional" else self

    @property
    def rules(self) -> Rules:
        return RULES[self.origin.format]

    def in_format(self, rules: Rules) -> "Trial":
        """The same runs, for the evaluation that another format makes by default."""
        conventions = self.conventions._replace(fit=rules.default_fit, suspects=rules.default_suspects)
        return replace(self, origin=self.origin._replace(format=rules.format), conventions=conventions)

    @property
    def run_names(self) -> np.ndarray:
        """What the protocol calls each run: its label, or else its number."""
        labels = self.runs.label_of
        return np.array([labels.get(number, str(number)) for number in self.runs.number.tolist()])

    def name_runs(self, numbers: Iterable[int], start: str = "run") -> str:
        return self.runs.name_runs(numbers, start)

    def named(self, numbers: Iterable[int]) -> np.ndarray:
        """A mask of the runs with these numbers."""
        wanted = set(numbers)
        return np.array([number in wanted for number in self.runs.number.tolist()], dtype=bool)

    def without(self, runs: Iterable[int], reason: str) -> "Trial":
        exclusion = Exclusion(tuple(sorted(int(run) for run in runs)), reason)
        return replace(self, exclusions=(*self.exclusions, exclusion))
