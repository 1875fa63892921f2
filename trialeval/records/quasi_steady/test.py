"""A quasi-steady test as the evaluation sees it."""

from typing import NamedTuple

from ...findings import Finding
from ...rational.propeller import Scale
from ...trial import ColumnReading, Fixed, Origin, Trial
from ...uncertain import Uncertain
from ..record import Record


class QuasiSteadyTest(NamedTuple):
    origin: Origin
    scale: Scale
    effective_mass: float | None  # with the water that moves along
    record: Record
    period: float
    current: Uncertain | Trial  # along the heading, or the trial whose propeller measures it
    wind: Fixed | None
    wind_convention: str
    notes: tuple[Finding, ...]
    readings: tuple[ColumnReading, ...]

    @property
    def is_model(self) -> bool:
        return self.scale.ship.propeller_diameter < 0.5
