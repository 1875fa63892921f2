"""The sheets of a workbook as grids of text: xlsx by openpyxl, which sees formulas, and xls and ods by calamine."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from trialeval.core.errors import InputError, Place, missing_extra

from .grid import Grid
from .numbers import UNCALCULATED, Native
from .reader import nearest, quoted

MOST_UNPACKED_BYTES = 50_000_000
MOST_CELLS = 2_000_000
_RESAVE = "Save it again as xlsx without a password, or as CSV."
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")

Sheets = Mapping[str, Callable[[], Iterable[Iterable[object]]]]  # each gives its rows


def sheet_grids(data: bytes, file: str, sheet: str | None, most_rows: int) -> dict[str, Grid]:
    """The named sheet, or all of them."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            sheets = _sheets(data, file)
            names = sheets if sheet is None else [_chosen(list(sheets), sheet, file)]
            return {name: _grid(name, sheets[name](), file, most_rows) for name in names}
    except ImportError as error:
        raise missing_extra(file, (error.name or "openpyxl").replace("_", "-"), "excel") from None
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # neither library has one class for a damaged file
        cause = f"the workbook is damaged, or has a password ({quoted(str(error))})"
        raise InputError.at(Place(file), cause, _RESAVE) from None


def _sheets(data: bytes, file: str) -> Sheets:
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                cause = f"the workbook unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e6:g} MB"
                raise InputError.at(Place(file), cause, "Save the one sheet as CSV.")
            if "content.xml" not in archive.namelist():
                return _xlsx_sheets(data, archive)
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def rows(name: str) -> Iterator[list[object]]:
        for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False):
            yield [int(value) if isinstance(value, float) and value.is_integer() else value for value in row]

    return {name: partial(rows, name) for name in book.sheet_names}


def _xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> Sheets:
    import openpyxl

    def opened(data_only: bool) -> dict[str, Any]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
        return {sheet.title: sheet for sheet in book.worksheets}

    results = opened(True)
    if not any(_FORMULA.search(archive.read(name)) for name in archive.namelist() if "worksheets/" in name):
        return {name: partial(sheet.iter_rows, values_only=True) for name, sheet in results.items()}
    return {name: partial(_with_formulas_marked, results[name], sheet) for name, sheet in opened(False).items()}


def _with_formulas_marked(results: Any, formulas: Any) -> list[list[object]]:
    """A program that writes formulas without calculating them stores no result, or zero for all of them."""
    rows: list[list[object]] = []
    numeric = []
    cells = 0
    for stored, written in zip(results.iter_rows(), formulas.iter_rows()):
        rows.append([cell.value for cell in stored])
        numeric += [
            (rows[-1], n) for n, cell in enumerate(written) if cell.data_type == "f" and stored[n].data_type == "n"
        ]
        if (cells := cells + len(stored) + 1) > MOST_CELLS:
            break
    all_zero = len(numeric) > 3 and not any(row[n] for row, n in numeric)
    for row, n in numeric:
        row[n] = UNCALCULATED if all_zero or row[n] is None else row[n]
    return rows


def _chosen(names: list[str], wanted: str, file: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise InputError.at(Place(file), f"there is no sheet {quoted(wanted)}", nearest(wanted, names))


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _grid(title: str, sheet: Iterable[Iterable[object]], file: str, most_rows: int) -> Grid:
    rows: list[list[str]] = []
    numbers: list[int] = []
    cells = 0
    for number, values in enumerate(map(list, sheet), 1):
        cells += len(values) + 1
        if cells > MOST_CELLS:
            cause = f"the sheet {quoted(title)} passes the limit of {MOST_CELLS} cells"
            raise InputError.at(Place(file), cause, "Save the table alone as CSV.")
        if row := _texts(values):
            rows.append(row)
            numbers.append(number)
        if len(rows) > most_rows:  # enough to be refused, if it is the sheet that counts
            break

    def locate(row: int, column: int | None) -> Place:
        spot = f"row {numbers[row]}" if column is None else f"cell {_letters(column)}{numbers[row]}"
        return Place(file, f"sheet {quoted(title)}, {spot}")

    return Grid(rows, locate)


def _texts(values: Iterable[object]) -> list[str]:
    texts = [_text(value) for value in values]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.year < 1905:  # a clock time past 24:00, in either epoch
        value -= datetime.datetime(1904, 1, 1) if value.year == 1904 else datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, float):
        return Native(repr(value))
    return "" if value is None else " ".join(str(value).split())
