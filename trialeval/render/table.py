"""Tables: a definition of fields, filled from a result, in the units that are shown."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TypeVar, cast

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import UNITS, fixed_point

Item = TypeVar("Item", contravariant=True)
Outer = TypeVar("Outer")
FEWEST_ALIKE = 4  # rows


class Field(NamedTuple, Generic[Item]):
    """One column, or one member of a JSON object. `get` returns SI; None or NaN where nothing applies."""

    name: str
    label: str
    unit: str
    get: Callable[[Item], object]
    decimals: int | None = None  # shown to people
    figures: int | None = None  # instead: significant figures of the column's largest value
    radius: bool = False  # `get` returns an Uncertain, or a pair of value and radius
    radius_figures: int = 2  # where neither decimals nor figures are given
    is_typed: bool = False  # its cells are numbers as someone typed them, and so are text

    def key(self, part: str = "") -> str:
        suffix = UNITS[self.unit].suffix if self.unit in UNITS else ""  # a protocol's column has the user's unit
        return "_".join(filter(None, (self.name, part, suffix)))


Fields = tuple[Field[Item], ...]


def within(part: Callable[[Outer], Item | None], fields: Iterable[Field[Item]]) -> Fields[Outer]:
    """The same fields, filled from a part of something. Where that part is None, they are empty."""

    def getter(field: Field[Item]) -> Callable[[Outer], object]:
        return lambda outer: None if (item := part(outer)) is None else field.get(item)

    return tuple(cast(Field[Outer], field)._replace(get=getter(field)) for field in fields)


class Column(NamedTuple):
    field: Field
    values: Any  # a list or an array
    radii: Any = None

    @property
    def is_empty(self) -> bool:
        return all(value in (None, "", []) for value in _listed(self.values))

    @property
    def is_text(self) -> bool:
        return not self.field.is_typed and any(isinstance(value, str | list) for value in _listed(self.values))

    def texts(self) -> list[str]:
        """The cells for people, with their radii aligned."""
        values = _listed(self.values)
        decimals = self.field.decimals
        if self.field.figures:
            largest = max((abs(value) for value in values if value), default=1.0)
            decimals = min(9, max(0, self.field.figures - 1 - math.floor(math.log10(largest))))
        radii = [None] * len(values) if self.radii is None else _listed(self.radii)
        places = [
            self._decimals_for(value, radius) if decimals is None else decimals for value, radius in zip(values, radii)
        ]
        texts = [_text(value, own) for value, own in zip(values, places)]
        if all(radius is None for radius in radii):
            return texts
        spans = ["" if radius is None else radius_text(radius, own) for radius, own in zip(radii, places)]
        width = f"{'<' if decimals is None else '>'}{max(map(len, spans))}"
        return [f"{text} {'±' if span else ' '} {span:{width}}" for text, span in zip(texts, spans)]

    def _decimals_for(self, value: Any, radius: float | None) -> int | None:
        """In a column of unlike quantities, each value has as many decimals as its radius."""
        if not radius:
            return None
        size = max(radius, abs(value) * 1e-4)
        return min(12, max(0, self.field.radius_figures - 1 - math.floor(math.log10(size))))


class Table(NamedTuple):
    name: str  # of its CSV file
    title: str
    columns: list[Column]
    note: str = ""

    @property
    def length(self) -> int:
        return len(self.columns[0].values)

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.field.name == name)

    def view(self, names: str, title: str | None = None, note: str | None = None) -> Table:
        """Some of the columns, for people."""
        columns = [self.column(name) for name in names.split()]
        return Table(self.name, title or self.title, columns, self.note if note is None else note)

    def rows_at(self, rows: Any) -> Table:
        """Some of the rows, by a mask or by their indices."""
        indices = np.arange(self.length)[rows].tolist()

        def picked(values: Any) -> Any:
            if isinstance(values, np.ndarray):
                return values[indices]
            return values and [values[index] for index in indices]

        return self._replace(
            columns=[Column(field, picked(values), picked(radii)) for field, values, radii in self.columns]
        )

    def with_labels(self, labels: Mapping[int, str]) -> Table:
        """The table for people, with the protocol's label in place of each run's number."""
        if not labels:
            return self

        def labelled(value: Any) -> Any:
            return list(map(labelled, value)) if isinstance(value, list) else labels.get(value, value)

        columns = []
        for column in self.columns:
            if column.field.name in ("run", "runs"):
                columns.append(column._replace(values=labelled(_listed(column.values))))
            elif column.field.name != "label":
                columns.append(column)
        return self._replace(columns=columns)

    def condensed(self) -> Table:
        """The table for people: a column whose cells are all alike becomes a few words of the note."""
        kept = self.columns[:1]
        same = []
        for column in (column for column in self.columns[1:] if not column.is_empty):
            texts = set(column.texts())
            field = column.field
            if self.length < FEWEST_ALIKE or len(texts) > 1 or not field.label:
                kept.append(column)
            else:
                same.append(" ".join(f"{field.label} {texts.pop()} {field.unit}".split()))
        if len(kept) == 1 and kept[0].is_text:  # its names would be lost
            return self
        note = (f"In every row: {'; '.join(same)}. " if same else "") + self.note
        return self._replace(columns=kept, note=note.strip())

    def headers(self) -> list[str]:
        return [key for key, _ in self.flat()]

    def rows(self) -> Iterator[tuple]:
        return zip(*(_listed(values) for _, values in self.flat()))

    def records(self) -> Iterator[dict[str, Any]]:
        keys = self.headers()
        return (dict(zip(keys, row)) for row in self.rows())

    def flat(self) -> Iterator[tuple[str, Any]]:
        for field, values, radii in self.columns:
            yield field.key(), values
            if field.radius:
                yield field.key("radius"), radii


def tabulate(name: str, title: str, fields: Sequence[Field[Item]], source: Item | None, note: str = "") -> Table:
    """A table whose fields each return a whole column. A source of None gives no rows."""
    raw = [None if source is None else field.get(source) for field in fields]
    length = 0 if raw[0] is None else len(_parts(fields[0], raw[0])[0])
    columns = []
    for field, result in zip(fields, raw):
        parts = [[None] * length if part is None else _scaled(part, field) for part in _parts(field, result)]
        columns.append(Column(field, parts[0], parts[1] if field.radius else None))
    return Table(name, title, columns, note)


def tabulate_rows(name: str, title: str, fields: Sequence[Field[Item]], items: Iterable[Item], note: str = "") -> Table:
    """A table whose fields each return one item's cell."""
    records = [record(fields, item) for item in items]
    return from_records(name, title, fields, records, note)


def from_records(name: str, title: str, fields: Sequence[Field], records: Sequence[dict], note: str = "") -> Table:
    def values(key: str) -> list:
        return [row[key] for row in records]

    columns = [Column(f, values(f.key()), values(f.key("radius")) if f.radius else None) for f in fields]
    return Table(name, title, columns, note)


def text_table(
    title: str, labels: Sequence[str], rows: Iterable[Sequence[Any]], note: str = "", name: str = ""
) -> Table:
    """A table of cells without units, whose labels are also its keys."""
    fields = [Field[Sequence[Any]](label, label, "", itemgetter(index)) for index, label in enumerate(labels)]
    return tabulate_rows(name, title, fields, rows, note)


def record(fields: Sequence[Field[Item]], source: Item | None) -> dict[str, Any]:
    """One JSON object. A source of None gives every key, with null."""
    members = {}
    for field in fields:
        value, radius = _parts(field, None if source is None else field.get(source))
        members[field.key()] = _scalar(value, field)
        if field.radius:
            members[field.key("radius")] = _scalar(radius, field)
    return members


def plain(document: Any) -> Any:
    """A document with its tables as lists of objects."""
    if isinstance(document, Table):
        return list(document.records())
    if isinstance(document, dict):
        return {key: plain(value) for key, value in document.items()}
    return [plain(value) for value in document] if isinstance(document, list) else document


def radius_text(radius: float, decimals: int | None) -> str:
    """A radius as text. It is never rounded down to zero, which would claim an exact value."""
    return "0" if decimals is None else fixed_point(max(radius, 10.0**-decimals), decimals)


def with_radius(number: Uncertain, unit: str, decimals: int, sign: str = "") -> str:
    """`14.85 ± 0.12 kn`, for a sentence."""
    size = UNITS[unit].size
    radius = float(number.radius)
    span = f" ± {radius_text(radius / size, decimals)}" if math.isfinite(radius) else ""
    return f"{fixed_point(float(number.value) / size, decimals, sign)}{span} {unit}".strip()


def _parts(field: Field, result: Any) -> tuple[Any, Any]:
    if isinstance(result, Uncertain):
        return result.value, result.radius if field.radius else None
    return result if field.radius and isinstance(result, tuple) else (result, None)


def _scalar(value: Any, field: Field) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.item()
    if isinstance(value, float):
        return _tidy(value / UNITS[field.unit].size) if math.isfinite(value) else None
    return value


def _tidy(value: float) -> float:
    """A value without the noise of converting to SI and back, as in 14.499999999999998 for 14.5 kn."""
    return float(f"{value:.13g}")


def _scaled(values: Any, field: Field) -> Any:
    if isinstance(values, np.ndarray):
        return values if UNITS[field.unit].size == 1 else values / UNITS[field.unit].size
    return values if isinstance(values, Stamps) else [_scalar(value, field) for value in values]


class Stamps(Sequence):
    """A long column of times, made into text only when it is written."""

    def __init__(self, times: np.ndarray, clock: Clock) -> None:
        self.times = times
        self.clock = clock

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: Any) -> Any:
        picked = self.times[rows].tolist()
        return list(map(self.clock.stamp, picked)) if isinstance(rows, slice) else self.clock.stamp(picked)


def _listed(values: Any) -> list:
    if not isinstance(values, np.ndarray):
        return values[:]
    if values.dtype.kind != "f":
        return values.tolist()
    with np.errstate(all="ignore"):
        values = values.astype(float)
        scale = 10.0 ** np.clip(12 - np.floor(np.log10(np.abs(values))), 0, 22)
        tidy = (np.round(values * scale) / scale).astype(object)  # as `_tidy`, for a column at once
    tidy[~np.isfinite(values)] = None
    return tidy.tolist()


def _text(value: Any, decimals: int | None) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:z.5g}" if decimals is None else fixed_point(value, decimals)
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
