"""The sheets of an xlsx workbook as grids of text."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable
from typing import Any

from trialeval.core.errors import InputError, Place, missing_extra

from .grid import Grid
from .numbers import Native
from .reader import nearest, quoted

MOST_UNPACKED_BYTES = 50_000_000
MOST_CELLS = 2_000_000
_RESAVE = "Save it again as xlsx without a password, or as CSV."
_SERIAL_ORIGIN = datetime.datetime(1899, 12, 31)


def sheet_grids(data: bytes, file: str, sheet: str | None, most_rows: int) -> dict[str, Grid]:
    """The named sheet, or all of them."""
    try:
        import openpyxl
    except ImportError:
        raise missing_extra(file, "openpyxl", "excel") from None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                cause = f"the workbook unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e6:g} MB"
                raise InputError.at(Place(file), cause, "Save the one sheet as CSV.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {one.title: one for one in book.worksheets}
            names = sheets if sheet is None else [_chosen(list(sheets), sheet, file)]
            return {name: _grid(sheets[name], file, most_rows) for name in names}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one class for a damaged file
        raise InputError.at(Place(file), f"the workbook is damaged ({quoted(str(error))})", _RESAVE) from None


def _chosen(names: list[str], wanted: str, file: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise InputError.at(Place(file), f"there is no sheet {quoted(wanted)}", nearest(wanted, names))


def _grid(sheet: Any, file: str, most_rows: int) -> Grid:
    from openpyxl.utils import get_column_letter

    sheet.reset_dimensions()  # some programs state them wrongly
    rows: list[list[str]] = []
    numbers: list[int] = []
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values) + 1
        if cells > MOST_CELLS:
            cause = f"the sheet {quoted(sheet.title)} passes the limit of {MOST_CELLS} cells"
            raise InputError.at(Place(file), cause, "Save the table alone as CSV.")
        if row := _texts(values):
            rows.append(row)
            numbers.append(number)
        if len(rows) > most_rows:  # enough to be refused, if it is the sheet that counts
            break

    def locate(row: int, column: int | None) -> Place:
        spot = f"row {numbers[row]}" if column is None else f"cell {get_column_letter(column + 1)}{numbers[row]}"
        return Place(file, f"sheet {quoted(sheet.title)}, {spot}")

    return Grid(rows, locate)


def _texts(values: Iterable[object]) -> list[str]:
    texts = [_text(value) for value in values]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.year < 1905:  # a clock time past 24:00
        value -= _SERIAL_ORIGIN
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, float):
        return Native(repr(value))
    return "" if value is None else " ".join(str(value).split())
