"""A trial as the evaluation sees it: complete, checked, and in SI units and radians."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .clock import Clock
from .findings import Finding
from .units import SEA_WATER_DENSITY

if TYPE_CHECKING:
    from .particulars import Particulars

WATER_PARAMETERS = {"cubic": {"water": 3}, "polynomial": {"water_1": 1, "water_2": 2, "water_3": 3}}
WAVE_SYSTEMS = ("sea", "swell")
REQUIRED_PARAMETERS = (*WATER_PARAMETERS["cubic"], *WATER_PARAMETERS["polynomial"], "wind", *WAVE_SYSTEMS)


class Origin(NamedTuple):
    """What was evaluated, and where it came from."""

    id: str
    file: str
    sha256: str | None = None
    title: str = ""
    date: str = ""
    overrides: tuple[str, ...] = ()
    paths: tuple[str, ...] = ()  # every file that was read


class Ship(NamedTuple):
    propeller_diameter: float
    length: float | None = None
    shaft_height: float | None = None
    shafts: int = 1


class Conditions(NamedTuple):
    reference_course: float = 0.0
    water_density: float = SEA_WATER_DENSITY
    draught_aft: float | None = None
    draught_fore: float | None = None
    displacement: float | None = None  # volume
    water_depth: float | None = None


class Waves(NamedTuple):
    """One system of waves, a value a run. The angle is where they come from, off the bow."""

    height: np.ndarray
    period: np.ndarray | None
    angle: np.ndarray | None


class Runs(NamedTuple):
    """A value a run, in the file's order and after corrections. An excluded run may hold NaN."""

    number: np.ndarray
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


class Exclusion(NamedTuple):
    runs: tuple[int, ...]
    reason: str


class Correction(NamedTuple):
    run: int
    column: str
    measured: str
    corrected: str
    reason: str


class CurrentConvention(NamedTuple):
    model: str | None = None  # None: chosen by the number of runs in use
    order: int | None = None
    high_tide: float | None = None
    values: np.ndarray | None = None
    source: Trial | None = None
    clock_shift: float = 0.0  # added to a time of this trial, gives the same instant on the source's clock
    lag: float = 0.0


class Fixed(NamedTuple):
    """A parameter that is not fitted: stated, or taken from a sister's trial."""

    value: float = 0.0
    radius: float = 0.0
    source: Trial | None = None


class Conventions(NamedTuple):
    current: CurrentConvention = CurrentConvention()
    water: str = "cubic"
    wind: str = "axial"
    waves: str = "none"
    wind_smoothing: int | None = None
    fixed: Mapping[str, Fixed] = {}
    fairing: tuple[int, ...] | None = None  # the runs that the faired curve leaves out
    required_speed: str = "through_water"
    required_power: str = "measured"


class Contract(NamedTuple):
    power: float | None = None
    speed: float | None = None
    shaft_speed: float | None = None


class Wind(NamedTuple):
    """A true wind, and where it comes from, off the bow."""

    speed: float
    angle: float


class ColumnReading(NamedTuple):
    """How one column of a table was understood."""

    table: str
    header: str
    quantity: str | None
    unit: str | None
    unit_from: str | None
    first_cell: str


@dataclass(frozen=True, eq=False)
class Trial:
    """A trial, as `load` returns it and `evaluate` takes it. Its attributes are not public."""

    origin: Origin
    ship: Ship
    conditions: Conditions
    runs: Runs
    clock: Clock
    exclusions: tuple[Exclusion, ...] = ()
    corrections: tuple[Correction, ...] = ()
    conventions: Conventions = field(default_factory=Conventions)
    contract: Contract = field(default_factory=Contract)
    at_wind: Wind | None = None
    reported: Mapping[str, np.ndarray] | None = None  # a value a run; NaN where none was reported
    particulars: Particulars | None = None
    notes: tuple[Finding, ...] = ()
    readings: tuple[ColumnReading, ...] = ()

    @cached_property
    def used(self) -> np.ndarray:
        return ~self.named(run for exclusion in self.exclusions for run in exclusion.runs)

    @cached_property
    def direction(self) -> np.ndarray:
        """+1 within 90° of the reference course, −1 on the reciprocal."""
        return np.sign(np.cos(self.runs.heading - self.conditions.reference_course) + 1e-12)

    @cached_property
    def mean_time(self) -> float:
        return float(self.runs.time[self.used].mean())

    def named(self, numbers: Iterable[int]) -> np.ndarray:
        """A mask of the runs with these numbers."""
        wanted = set(numbers)
        return np.array([number in wanted for number in self.runs.number.tolist()])

    def without(self, runs: Iterable[int], reason: str) -> Trial:
        exclusion = Exclusion(tuple(sorted(int(run) for run in runs)), reason)
        return replace(self, exclusions=(*self.exclusions, exclusion))
