"""What a run table means where its headers alone do not say: settled on the cells' text, before any is read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from trialeval.core.errors import InputError
from trialeval.core.units import DAY, HOUR
from trialeval.model.quantities import SIDES, TWIN_QUANTITIES
from trialeval.parsing.layout import CellColumn, CellTable
from trialeval.parsing.naming import Header
from trialeval.parsing.numbers import CellError, compass_point, looks_numeric
from trialeval.parsing.reader import Reader, quoted
from trialeval.parsing.stamps import read_stamp
from trialeval.parsing.unit_names import plain_text, unit_key, unit_size

from .languages import translated

_SIDE_WORDS = (("p", "port", "ps", "bb", "prt"), ("s", "stbd", "starboard", "sb", "stb"))
_POINT_AND_SPEED = re.compile(r"(\D{1,5}?)[ /,-]*(\d.*)")


def settle_meanings(table: CellTable, reader: Reader) -> None:
    _join_rows_of_shafts(table, reader)
    _drop_absent_shaft(table, reader)
    _take_sizes(table, reader)
    _drop_dead_power(table, reader)
    _join_parts_of_a_time(table, reader)
    _tell_durations_from_clocks(table, reader)
    _split_wind(table)
    for column in _of(table, "shaft_speed"):
        is_rate = column.header and (column.header.unit or column.header.implied_unit or column.header.mapped)
        if not is_rate and re.search("(?i)total|count|总|総|총|累|누적", column.text):
            column.header = Header("counted_revolutions")


def _of(table: CellTable, *quantities: str) -> list[CellColumn]:
    return [column for column in table.columns if column.header and column.header.quantity in quantities]


def _shaft_sides(column: CellColumn) -> list[str] | None:
    """The side of each row, if this column names the two shafts in turn."""
    words = [translated(plain_text(cell)).strip(" .").lower() for cell in column.cells]
    if re.search("(?i)shaft|engine|propeller|m/?e", translated(column.text)):
        words = [{"1": "p", "2": "s"}.get(word.removeprefix("no.").strip(), word) for word in words]
    sides = [next((side for side, names in zip(SIDES, _SIDE_WORDS) if word in names), "") for word in words]
    in_turn = (
        len(sides) > 1 and not len(sides) % 2 and all({*pair} == {*SIDES} for pair in zip(sides[::2], sides[1::2]))
    )
    return sides if in_turn else None


def _join_rows_of_shafts(table: CellTable, reader: Reader) -> None:
    found = ((column, _shaft_sides(column)) for column in table.columns if column.header is None)
    named, sides = next(((column, sides) for column, sides in found if sides), (None, None))
    times = _of(table, "time", "start_time")
    # A column of sides may also say where the wind came from. Then each row has its own time.
    if not (named and sides and times) or any(second not in ("", first) for first, second in _pairs(times[0])):
        return
    table.columns = [one for column in table.columns if column is not named for one in _joined(column, sides)]
    table.length //= 2
    table.row_problems = {row // 2: problem for row, problem in table.row_problems.items()}
    message = f"The table has a row for each shaft, by its column {quoted(named.text)}. Two rows were read as one run."
    reader.note("reading", message, "Each row's power is taken for that of one shaft.")


def _pairs(column: CellColumn) -> Iterator[tuple[str, str]]:
    return zip(column.cells[::2], column.cells[1::2])


def _joined(column: CellColumn, sides: list[str]) -> Iterator[CellColumn]:
    def at_rows(rows: list[int], header: Header | None) -> CellColumn:
        cells = [column.cells[row] for row in rows]
        return replace(column, header=header, cells=cells, locate=lambda row: column.locate(rows[row]))

    header = column.header
    if header and header.quantity in TWIN_QUANTITIES and all(map(any, zip(*_pairs(column)))):
        for side in SIDES:
            yield at_rows([row for row, own in enumerate(sides) if own == side], header._replace(side=side))
        return
    for run, (first, second) in enumerate(_pairs(column)):
        if header and header.quantity in ("heading", "speed_over_ground") and first and second and first != second:
            cause = f"{header.name}: the two rows of one run differ"
            raise InputError.at(column.locate(2 * run + 1), cause, "Give it once, or alike in both rows.")
    yield at_rows([row + (not column.cells[row]) for row in range(0, len(sides), 2)], header)


def _drop_absent_shaft(table: CellTable, reader: Reader) -> None:
    """A form for twin screws, filled in for one. A shaft that turns and shows no power is not absent."""
    sided = [column for column in _of(table, *TWIN_QUANTITIES) if column.header and column.header.side]
    for side in SIDES:
        own = [column for column in sided if column.header and column.header.side == side]
        is_idle = all(map(_is_idle, own))
        if is_idle and len(own) < len(sided) and any(c.header and c.header.quantity == "shaft_speed" for c in own):
            whole = {c.header.quantity for c in _of(table, *TWIN_QUANTITIES) if c.header and not c.header.side}
            for column in sided:
                assert column.header
                is_kept = column not in own and column.header.quantity not in whole
                column.header = column.header._replace(side=None) if is_kept else None
            table.absent_side = side
            note_absent_shaft(side, reader)
            return


def _drop_dead_power(table: CellTable, reader: Reader) -> None:
    """A meter may give the torque alone, and leave its column of power at zero."""
    powers, torques = _of(table, "shaft_power"), _of(table, "shaft_torque")
    if powers and torques and all(map(_is_idle, powers)) and not any(map(_is_idle, torques)):
        if any(any(column.cells) for column in powers):
            note_power_from_torque("on every run", reader)
        for column in powers:
            column.header = None


def _is_idle(column: CellColumn) -> bool:
    return all(re.fullmatch(r"[-–—/0.,]*|n/?a", cell.lower()) for cell in column.cells)


def _take_sizes(table: CellTable, reader: Reader) -> None:
    for column in _of(table, *TWIN_QUANTITIES):
        cells = [plain_text(cell) for cell in column.cells if looks_numeric(cell)]
        if column.header and column.header.side and cells and all(cell[0] == "-" for cell in cells):
            column.cells = [type(cell)(cell.lstrip("-−–")) for cell in column.cells]
            note_negative_shaft(column.header.name, reader)


def _join_parts_of_a_time(table: CellTable, reader: Reader) -> None:
    """Neighbouring columns of hours and minutes, or of minutes and seconds."""

    def size(column: CellColumn) -> float | None:
        unit = column.header.unit if column.header else column.text.rpartition(" ")[2]
        return unit_size({"hh": "h", "mm": "min", "ss": "s"}.get(unit or "", unit or ""), "time")

    for first in _of(table, "time", "start_time", "end_time", "duration"):
        parts = [first]
        places = [place for place, column in enumerate(table.columns) if column is first]
        for column in table.columns[places[0] + 1 :] if places and first.header else ():
            is_same_kind = column.header is None or column.header.quantity in (
                "time",
                "duration",
                first.header and first.header.quantity,
            )
            if not is_same_kind or not size(column) or size(parts[-1]) != 60 * (size(column) or 0):
                break
            parts.append(column)
        rows = list(zip(*(part.cells for part in parts)))
        if len(parts) == 1 or not first.header or not all(re.fullmatch(r"\d*", row[0]) for row in rows):
            continue
        unit = "mm:ss" if size(first) == 60 else "hh:mm"
        first.cells = [":".join([row[0], *map(_two_digits, row[1:])]) if all(row) else "" for row in rows]
        first.header = first.header._replace(unit=unit)
        table.columns = [column for column in table.columns if all(column is not part for part in parts[1:])]
        message = f"The column {quoted(first.text)} was read together with the next, as {unit}."
        reader.note("reading", message, "None is needed.")


def _two_digits(number: str) -> str:
    whole, point, fraction = number.replace(",", ".").partition(".")
    return f"{whole.zfill(2)}{point}{fraction}"


def _seconds(cell: str) -> float | None:
    with suppress(CellError):
        return read_stamp(cell).seconds
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    return None


def _keeps_time_with(column: CellColumn, clock: CellColumn) -> bool:
    pairs = [(_seconds(one), _seconds(other), one) for one, other in zip(column.cells, clock.cells)]
    known = [(own, other, text) for own, other, text in pairs if own is not None and other is not None]
    if known and all(":" in text for *_, text in known) and ":" in "".join(clock.cells):
        offsets = [(own - other - known[0][0] + known[0][1] + HOUR / 2) % DAY for own, other, _ in known]
        return sum(offset < HOUR for offset in offsets) >= 0.8 * len(known)
    agreeing = [(b[0] - a[0]) * (b[1] - a[1]) > 0 for a, b in pairwise(known)]
    return bool(known) and sum(agreeing) >= 0.7 * len(agreeing)


def _tell_durations_from_clocks(table: CellTable, reader: Reader) -> None:
    """Beside a clock, a `Time` that does not advance with it is the time on the mile."""

    def is_short(column: CellColumn) -> bool:
        assert column.header
        return unit_key(column.header.unit or "") in ("mm:ss", "s", "sec", "min") or column.header.is_vague

    clocks = [column for column in _of(table, "time", "start_time") if any(map(looks_numeric, column.cells))]
    clocks.sort(key=lambda column: (is_short(column), column.header and column.header.quantity == "time"))
    for column in clocks:
        assert column.header
        if column.header.mapped or column.header.quantity != "time":
            continue
        if unit_key(column.header.unit or "") == "mm:ss" or (
            column is not clocks[0] and not _keeps_time_with(column, clocks[0])
        ):
            column.header = column.header._replace(quantity="duration", is_vague=True)
            message = f"The column {quoted(column.text)} was read as the runs' durations."
            reader.note("reading", message, "If it is the clock, name it under `columns`.")


def _split_wind(table: CellTable) -> None:
    """One column with cells such as `NE 4`."""
    for column in _of(table, "wind_speed", "true_wind_speed", "wind_force"):
        found = [_POINT_AND_SPEED.fullmatch(cell) for cell in column.cells]
        if found and all(one and compass_point(one[1]) is not None for one in found):
            points, column.cells = ([one[part] for one in found if one] for part in (1, 2))
            table.columns.append(replace(column, header=Header("true_wind_direction"), cells=points))


def note_absent_shaft(side: str, reader: Reader) -> None:
    message = f"The {side} columns hold nothing, so the ship was taken to have one shaft."
    reader.note("reading", message, f"If she has a {side} shaft, its values are needed.")


def note_negative_shaft(name: str, reader: Reader) -> None:
    message = f"{name} counts negative, as if it turned the other way. It was read by its size."
    reader.note("reading", message, "None is needed, if the ship was going ahead.")


def note_power_from_torque(where: str, reader: Reader) -> None:
    message = f"The power reads zero {where}, so it was taken from the torque and the shaft speed."
    reader.note("reading", message, "Check that meter.", is_signed=True)
