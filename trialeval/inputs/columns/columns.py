"""From a table's columns of text to numbers in SI."""

import math
import os
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from trialeval.core.errors import InputError, Place, Problem
from trialeval.core.findings import warning
from trialeval.core.provenance import ColumnReading
from trialeval.core.units import Kind
from trialeval.inputs.columns.unused import account_for_the_rest
from trialeval.model.mistakes import Mistake
from trialeval.model.quantities import TWIN_QUANTITIES, VOCABULARIES
from trialeval.parsing.layout import CellColumn, CellTable
from trialeval.parsing.naming import IGNORE, Header
from trialeval.parsing.numbers import CellError, Native, Typed, ambiguity, size_of, split_number, within_range
from trialeval.parsing.reader import Reader, key_remedy, nearest, quoted, yaml_word
from trialeval.parsing.unit_names import CLOCK_UNITS, COMPASS_UNITS, SCALED, dimension_of, unit_key, unit_size

from .headers import OPEN_UNIT, ColumnNames, names_starboard, recognise, same_header
from .meanings import settle_meanings
from .options import TableOptions
from .waves import settle_waves_of_runs, tell_total_from_swell

TIME_COLUMNS = ("time", "date", "start_time", "end_time")
_PLAIN = re.compile(r"[-0-9.\n]+")


class Columns:
    """The columns of one table by quantity, such as `shaft_power` or `shaft_power_port`."""

    def __init__(
        self, table: CellTable, name: str, options: TableOptions, reader: Reader, keep_empty: bool = False
    ) -> None:
        self.table = table
        self.name = name
        self.options = options
        self.reader = reader
        self.vocabulary = VOCABULARIES[options.naming.vocabulary]
        self.by_name: dict[str, CellColumn] = {}
        self.units: dict[str, tuple[str | None, str]] = {}  # of the columns that were read, and where it stood
        self.is_heading_course = False  # the course over ground stands in for the heading
        self._marks: set[str] | None = None
        if options.naming.vocabulary == "runs":
            settle_meanings(table, reader)
        tell_total_from_swell(table)
        self._choose(keep_empty)
        if options.naming.vocabulary == "runs":
            settle_waves_of_runs(self.by_name, not reader.repeats(Mistake.WAVES_MISREAD))

    def __contains__(self, name: str) -> bool:
        return name in self.by_name

    def header(self, name: str) -> Header:
        header = self.by_name[name].header
        assert header is not None
        return header

    def kind(self, name: str) -> Kind:
        kind = self.vocabulary[self.header(name).quantity].kind
        return kind._replace(low=min(kind.low, 0)) if self.header(name).side else kind  # one shaft's meter may be dead

    def missing(self, quantity: str) -> None:
        others = [quoted(column.text) for column in self.table.columns if column.header is None and column.text]
        unknown = f" Not recognised: {', '.join(others[:20])}." if others else ""
        remedy = f"Add it, or change its header to `{quantity}`.{unknown}"
        if self.options.naming.vocabulary in ("runs", "log"):
            remedy = key_remedy("Add it, or name it as in", f"columns.{quantity}", "HEADER", f".{unknown}")
        elif others:
            remedy = f"{self._choose_remedy('Name it', quantity, 'HEADER')}{unknown}"
        self.reader.problem(self.table.place, f"{self.name} has no column {quantity} with values", remedy)

    def unit(self, name: str) -> str | None:
        """The column's unit: from its header, from `units`, from its name, or the default."""
        if name not in self.units:
            self.units[name] = self._find_unit(name)
        return self.units[name][0]

    def values(self, name: str, needed: np.ndarray | None = None) -> np.ndarray:
        """The column in SI. A cell that cannot be read is NaN, and a problem if its row is needed."""
        column = self.by_name[name]
        kind = self.kind(name)
        unit = self.unit(name)
        size = None if unit is None else unit_size(unit, kind.dimension)
        if size and not column.worked_out:
            plain = self._plain_values(column, kind, size)
            if plain is not None:
                return plain
        values = np.full(self.table.length, np.nan)
        if not self.has_usable_unit(name):
            return values
        mark = self.decimal_mark(name)
        for row, cell in enumerate(column.cells):
            try:
                value = column.worked_out[row] if row in column.worked_out else read_cell(cell, kind, unit, mark)
                if not math.isnan(value):
                    values[row] = within_range(value, kind, cell)
            except CellError as error:
                if needed is None or needed[row]:
                    self.refuse_cell(name, row, error.cause, error.remedy)
        return values

    def refuse_cell(self, name: str, row: int, cause: str, remedy: str) -> None:
        self.reader.problems.append(Problem(self.by_name[name].locate(row), f"{name}: {cause}", remedy, topic=name))

    def has_known_unit(self, name: str) -> bool:
        """For a column that may be done without. If not, it is listed as unused."""
        unit = self.unit(name)
        if unit is None or not unit_size(unit, self.kind(name).dimension):
            del self.units[name]
        return name in self.units

    def has_usable_unit(self, name: str) -> bool:
        """Reports a fault of the column's unit once, instead of in every cell."""
        column = self.by_name[name]
        kind = self.kind(name)
        unit = self.unit(name)
        if unit is None:
            if any(typed.unit for typed in _typed_cells(column, kind)):
                return True
            example = {"speed": "kn", "length": "nmi"}.get(kind.dimension, "PS")
            remedy = key_remedy(f"State it in the header, as in `{name} [{example}]`, or as", f"units.{name}", example)
            self.reader.problem(column.place, f"{name} has no unit, and more than one is common", remedy)
            return False
        try:
            size_of(unit, kind)
        except CellError as error:
            stated = self._stated_unit(name)
            place = stated[1] if stated and self.units[name][1] == "units" else column.place
            quantity = self.header(name).quantity
            remedy = error.remedy
            if dimension_of(unit) in (None, kind.dimension) and place is column.place and kind.dimension != "number":
                example = "PS" if dimension_of(unit) == "power" else kind.default_unit or "kn"
                remedy = key_remedy(f"{remedy} State it as in", f"units.{quantity}", example)
            self.reader.problem(place, f"{name}: {error.cause}", remedy)
            return False
        return True

    def decimal_mark(self, name: str) -> str | None:
        """What `9,274` means in this column: by the option, by its other cells, or by the rest of the table."""
        if self.options.decimal:
            return self.options.decimal
        if len(own := self._marks_in(name)) == 1:
            return own.pop()
        if self._marks is None:
            numeric = [other for other in self.by_name if other not in (*TIME_COLUMNS, "run")]
            self._marks = set().union(*map(self._marks_in, numeric))
        if len(self._marks) == 1:
            return next(iter(self._marks))
        return None if self._marks or any("," in cell for cell in self.by_name[name].cells) else "."

    def finish(self) -> None:
        """Record how every column was understood, and say what was left unread."""
        unread = []
        for column in self.table.columns:
            name = column.header.name if column.header else ""
            first = next(filter(None, column.cells), "")
            if name in self.units and self.by_name[name] is column:
                self.reader.readings.append(ColumnReading(self.name, column.text, name, *self.units[name], first))
            else:
                self.reader.readings.append(ColumnReading(self.name, column.text, column.role, None, None, first))
                unread += [] if column.role else [column]
        for name, (unit, source) in self.units.items():
            is_power = source == "default" and self.kind(name).dimension in ("power", "torque")
            if source == "default" and (remark := self.header(name).remark):
                message = f"{quoted(remark)} in the header of {name} is no known unit, so {unit} was assumed."
                self.reader.notes.append(warning("unit-assumed", message, self._unit_remedy(name)))
            elif source == "default" and (is_power or name == "speed_over_ground"):
                words = self.header(name).quantity.replace("_", " ")
                message = f"The {words} of {self.name} has no unit, so {unit} was assumed."
                self.reader.note("unit-assumed", message, self._unit_remedy(name), is_in_answer=True)
        account_for_the_rest(self.table, self.name, unread, self.by_name, self.reader)

    def is_by_compass(self, name: str) -> bool:
        """Whether an angle is marked as true, or given in compass points."""
        column = self.by_name[name]
        stated = self._stated_unit(name)
        typed = [one.unit for one in _typed_cells(replace(column, cells=column.cells[:50]), self.kind(name))]
        marked = [
            unit_key(unit or "") in COMPASS_UNITS for unit in (self.header(name).unit, stated and stated[0], *typed)
        ]
        return any(marked[:2]) or sum(marked[2:]) * 2 > len(typed)

    def _choose_remedy(self, start: str, name: str, header: str) -> str:
        """One sheet may hold several of the small tables, so each of those takes its own `columns`."""
        if self.options.naming.vocabulary in ("runs", "log"):
            return key_remedy(f"{start} with", f"columns.{name}", header)
        file = yaml_word(os.path.basename(self.table.place.file))
        key = self.name.rpartition(".")[2]
        return f"{start} with `{key}: {{file: {file}, columns: {{{name}: {yaml_word(header)}}}}}`."

    def _unit_remedy(self, name: str) -> str:
        return f"Confirm or change it, as in `units: {{{self.header(name).quantity}: {self.unit(name)}}}`."

    def _choose(self, keep_empty: bool) -> None:
        columns = [column for column in self.table.columns if keep_empty or any(column.cells)]
        _settle_numbered_shafts(columns, self.reader)
        _tell_port_from_horsepower(columns)
        mapped = {column.header.quantity for column in columns if column.header and column.header.mapped}
        for column in sorted(columns, key=_vagueness):
            header = column.header
            if header is None or header.quantity == IGNORE or (header.quantity in mapped and not header.mapped):
                continue
            other = self.by_name.setdefault(header.name, column)
            is_rival = other is not column and _vagueness(column) == _vagueness(other)
            entry = self.vocabulary[header.quantity]
            is_spare = entry.is_stand_in or entry.is_optional or (header.is_vague and header.name == "duration")
            if is_rival and not is_spare:
                cause = f"two columns hold {header.name}: {quoted(other.text)} and {quoted(column.text)}"
                remedy = "Remove or rename one."
                above = self.table.title[-1][other.position :][:1] if self.table.title else []
                if not same_header(other.text, column.text):
                    remedy = self._choose_remedy("Remove one, or choose", header.name, other.text)
                elif any(above):
                    remedy = self._choose_remedy("Remove one, or choose", header.name, f"{above[0]} {other.text}")
                self.reader.problem(column.place, cause, remedy)
        lacks_heading = "heading" not in self or (
            self.header("heading").is_last_resort and "gyro" not in self.by_name["heading"].text.lower()
        )
        if lacks_heading and (course := self.by_name.pop("course_over_ground", None)) and course.header:
            course.header = course.header._replace(quantity="heading", is_vague=True)
            self.by_name["heading"] = course
            self.is_heading_course = True
        texts = [column.text for column in self.table.columns]
        place = self.options.mapped_at or self.table.place
        misnamed = [
            Problem(place, f"{self.name} has no column {quoted(wanted)}", nearest(wanted, texts))
            for wanted, quantity in self.options.naming.mapping
            if quantity != IGNORE and not any(same_header(wanted, text) for text in texts)
        ]
        if misnamed:
            raise InputError(misnamed)

    def _stated_unit(self, name: str) -> tuple[str, Place] | None:
        column = self.by_name[name]
        header = self.header(name)
        for key, node in self.options.units.items():
            meant = recognise(key, ColumnNames(self.options.naming.vocabulary))
            is_time = meant is not None and meant.quantity == "time" and name in ("start_time", "end_time")
            if is_time or (meant and meant.name in (name, header.quantity)) or same_header(key, column.text):
                return str(node.value).strip(), node.place
        return None

    def _find_unit(self, name: str) -> tuple[str | None, str]:
        header = self.header(name)
        kind = self.kind(name)
        stated = self._stated_unit(name)
        # `units` settles a unit that is unknown, and says which horsepower is meant.
        is_open = (
            header.unit and dimension_of(header.unit) == kind.dimension and not unit_size(header.unit, kind.dimension)
        )
        if header.unit and stated and (is_open or not dimension_of(header.unit)):
            if is_open and unit_key(stated[0]) not in ("ps", "hp", "cv"):
                message = f"The header of {name} says {header.unit}, and it was read in {stated[0]}, as `units` says."
                self.reader.notes.append(warning("unit-assumed", message, "If that is right, correct the header."))
            return stated[0], "units"
        if header.unit:
            sizes = {unit_size(unit, kind.dimension) for unit in (header.unit, *(stated or ())[:1])}
            is_main_table = self.options.naming.vocabulary in ("runs", "log")
            if stated and len(sizes) > 1 and is_main_table and unit_key(header.unit) not in CLOCK_UNITS.split():
                cause = f"{name} is in {stated[0]} here, and in {header.unit} by its header"
                self.reader.problem(stated[1], cause, "State the right unit in one place.")
            return self._chosen_scale(name, header.unit), "header"
        is_named_by_unit = self.options.naming.vocabulary == "model_test" and header.implied_unit in ("rpm", "Hz")
        if stated and not is_named_by_unit:  # `units` is then meant for the runs
            return stated[0], "units"
        if header.implied_unit:
            return None if header.implied_unit == OPEN_UNIT else header.implied_unit, "header"
        first = next(filter(None, self.by_name[name].cells), "")
        in_cells = kind.dimension not in ("time", "number") and first[-1:].isalpha() and not kind.sided
        if not in_cells and (unit := self._unit_of_siblings(name)):
            return unit, "the column beside it"
        return kind.default_unit, "cells" if in_cells else "default"

    def _chosen_scale(self, name: str, unit: str) -> str:
        """A factor in a header has its effect shown, as one under `columns` has. A power of ten is a unit."""
        scaled = SCALED.fullmatch(unit)
        vocabulary = self.options.naming.vocabulary
        if not scaled or self.header(name).mapped or vocabulary not in ("runs", "log", "waves", "plain_waves"):
            return unit
        factor, plain_unit = float(scaled[1]), scaled[2]
        takes = self.reader.takes_choice if vocabulary == "runs" else self.reader.takes_reading
        if factor <= 0 or math.log10(factor).is_integer() or takes(f"{self.name}.{name}.scale", unit):
            return unit
        return plain_unit

    def _unit_of_siblings(self, name: str) -> str | None:
        """One shaft's column has the unit of the total, or of the other shaft, if the numbers are of a size."""
        header = self.header(name)
        kind = self.kind(name)

        def size(column: str) -> float:
            with suppress(CellError, StopIteration):
                cell = next(cell for cell in self.by_name[column].cells if cell.strip("0.,"))
                return abs(read_cell(cell, kind, kind.default_unit, self.decimal_mark(column) or "."))
            return np.nan

        family = (
            [other for other in self.by_name if self.header(other).quantity == header.quantity] if header.side else []
        )
        sides = [other for other in family if self.header(other).side]
        for other in (other for other in family if other != name and self.header(other).unit):
            if other in sides:
                is_alike = 0.5 < size(name) / size(other) < 2
            else:
                is_alike = abs(sum(map(size, sides)) / size(other) / (1 + (kind.dimension == "shaft speed")) - 1) < 0.1
            if is_alike:
                return self.unit(other)
        return None

    def _plain_values(self, column: CellColumn, kind: Kind, size: float) -> np.ndarray | None:
        """The quick way, for a column with nothing unusual in it."""
        text = "\n".join(column.cells)
        if not _PLAIN.fullmatch(text):
            return None
        if kind.thousands and "." in text and (self.options.decimal == "," or self._has_commas()):
            return None
        try:
            values = [float(cell) * size for cell in column.cells]
        except ValueError:
            return None
        return np.array(values) if kind.low <= min(values) and max(values) <= kind.high else None

    def _has_commas(self) -> bool:
        return any("," in "".join(column.cells) for column in self.by_name.values())

    def _marks_in(self, name: str) -> set[str]:
        kind = self.kind(name)
        sure = (t for t in _typed_cells(self.by_name[name], kind) if not (t.is_ambiguous and kind.thousands))
        return {mark for typed in sure if (mark := typed.mark)}


def read_cell(cell: str, kind: Kind, unit: str | None, mark: str | None) -> float:
    if not cell:
        raise CellError("the cell is empty", "Enter the value, or exclude the run.")
    typed = split_number(cell, kind)
    if not (typed.is_ambiguous and kind.thousands) or isinstance(cell, Native):
        mark = typed.mark
    elif mark is None:
        raise ambiguity(typed, key_remedy("State the decimal mark, as in", "decimal", "comma", ", or `point`."))
    is_scaled = typed.unit == "%" and unit and SCALED.fullmatch(unit)
    return typed.value(mark) * size_of(unit if is_scaled else typed.unit or unit, kind)


def check_unit_keys(options: TableOptions, headers: Collection[str], reader: Reader) -> None:
    """Every key under `units` has to name a quantity or a header."""
    for key, node in options.units.items():
        if not any(recognise(key, ColumnNames(name)) for name in VOCABULARIES) and not any(
            same_header(key, header) for header in headers
        ):
            remedy = nearest(key, VOCABULARIES[options.naming.vocabulary])
            reader.problem(node.place, f"unknown key {quoted('units.' + key)}", remedy, is_misspelt=True)


def _vagueness(column: CellColumn) -> int:
    return column.header.is_vague + column.header.is_last_resort if column.header else 0


def _typed_cells(column: CellColumn, kind: Kind) -> list[Typed]:
    typed = []
    for cell in dict.fromkeys(column.cells):
        if not isinstance(cell, Native):
            with suppress(CellError):
                typed.append(split_number(cell, kind))
    return typed


def _settle_numbered_shafts(columns: list[CellColumn], reader: Reader) -> None:
    """`RPM 1` and `RPM 2` are two shafts, unless another column has the quantity. One alone is the only shaft."""

    def kind(header: Header) -> str:
        return "shaft_speed" if header.quantity == "shaft_speed" else "power"

    shafts = [(one, one.header) for one in columns if one.header and one.header.quantity in TWIN_QUANTITIES]
    whole = {kind(header) for _, header in shafts if not header.is_numbered and header.quantity != "thrust"}
    numbered = [(column, header) for column, header in shafts if header.is_numbered]
    filled = [header for column, header in numbered if any(column.cells) and kind(header) not in whole]
    for column, header in numbered:
        if header not in filled or not any(column.cells):
            column.header = None
        elif sum(one.quantity == header.quantity for one in filled) == 1:
            column.header = header._replace(side=None, is_numbered=False)
    if len({header.side for header in filled}) > 1:
        message = "The columns that are numbered 1 and 2 were read as two shafts, and their powers added."
        reader.note("reading", message, "If they are two meters on one shaft, name one of them under `columns`.")


def _tell_port_from_horsepower(columns: list[CellColumn]) -> None:
    """Beside `Power SB`, `Power PS` is the port side."""
    powers = {c.header.side: c for c in columns if c.header and c.header.quantity == "shaft_power"}
    port = powers.get("port") or powers.get(None)
    starboard = powers.get("starboard")
    if not (port and port.header and starboard and starboard.header and names_starboard(starboard.text)):
        return
    has_side = port.header.side and not port.header.mapped
    if unit_key(port.header.unit or "") == "ps" and not has_side and "port" not in port.text.lower():
        port.header = port.header._replace(side="port", unit=starboard.header.unit)
