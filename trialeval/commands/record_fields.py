"""Fields that several commands share: a measured quantity, and a record's extent and flaws."""

from collections.abc import Callable
from operator import attrgetter

from trialeval.core.clock import duration_words
from trialeval.model.quantities import QUANTITIES
from trialeval.model.record import Flaws, Record
from trialeval.render.table import Field, Fields, Item

RECORD_FIELDS: Fields[Record] = (
    Field("rows", "", "", lambda r: r.rows),
    Field("samples", "", "", lambda r: len(r.time)),
    Field("start", "", "", lambda r: r.clock.stamp(r.time[0])),
    Field("end", "", "", lambda r: r.clock.stamp(r.time[-1])),
    Field("step", "", "s", lambda r: r.step),
    Field("gaps", "", "", lambda r: r.gaps),
    *(Field(name, "", "", attrgetter(f"flaws.{name}")) for name in Flaws._fields),
)


def extent(record: Record) -> str:
    write = record.clock.stamp if len(record.clock.days) == 1 else record.moment
    start, end = map(write, record.time[[0, -1]].tolist())
    return f"{len(record.time)} samples, every {duration_words(record.step)}, from {start} to {end}"


def quantity_field(name: str, get: Callable[[Item], object], radius: bool = False) -> Field[Item]:
    quantity = QUANTITIES[name]
    figures = 4 if quantity.decimals is None else None
    return Field(name, quantity.label, quantity.unit, get, quantity.decimals, figures, radius)
