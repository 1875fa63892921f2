"""A quasi-steady test as the evaluation sees it."""

from typing import NamedTuple

from trialeval.core.findings import Finding
from trialeval.core.provenance import ColumnReading, Origin
from trialeval.core.uncertain import Uncertain

from .conventions import Fixed
from .record import Record
from .trial import Scale, Trial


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
