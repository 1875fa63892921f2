"""Tables as one workbook. Numbers stay numbers, and text never becomes a formula."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from rich.cells import cell_len

from trialeval.core.errors import InputError, Place, missing_extra
from trialeval.core.text import printable
from trialeval.core.units import figure_decimals
from trialeval.render.table import Table

MOST_SHEET_ROWS = 1_048_575  # of a sheet, below its header
_CREATOR = "trialeval"
_WIDEST = 70
_MEASURED_ROWS = 200


def require_openpyxl() -> None:
    try:
        import openpyxl  # noqa: F401
    except ImportError as error:
        raise missing_extra("--xlsx", error, "excel") from None


def is_our_workbook(content: bytes) -> bool:
    with (
        suppress(zipfile.BadZipFile, KeyError, OSError),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
        archive.open("docProps/core.xml") as properties,
    ):
        return f">{_CREATOR}</dc:creator>".encode() in properties.read(10_000)
    return False


def workbook(tables: Sequence[Table], answer: Sequence[str] = ()) -> bytes:
    """The first sheet has the answer: its sentences, and the figures of a table named `answer`."""
    try:
        return _workbook(tables, answer)
    except OSError as error:  # openpyxl keeps each sheet in a temporary file
        cause = f"the workbook cannot be put together in the folder for temporary files: {error.strerror or error}"
        raise InputError.at(Place("--xlsx"), cause, "Free some space there, or use --csv.") from None


def _workbook(tables: Sequence[Table], answer: Sequence[str]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator = _CREATOR
    if answer:
        figures = [row for table in tables if table.name == "answer" for row in _downwards(table)]
        sheet = _sheet(book, "answer", [34, 14, 16, 8])
        for row in [*figures, *([[]] if figures else []), *([text] for text in answer)]:
            sheet.append([_cell(sheet, value, _number_format(value)) for value in row])
    for table in tables:
        if table.length > MOST_SHEET_ROWS:
            cause = f"the table {table.name} has more rows than a sheet holds"
            raise InputError.at(Place("--xlsx"), cause, "Use --csv, or --average.")
        if table.length and table.name != "answer":
            _add_table(book, table)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _downwards(table: Table) -> Iterator[list[Any]]:
    yield ["quantity", "value", "95 % interval ±", "unit"]
    for field, values, radii in table.columns:
        if values[0] is not None:
            yield [field.name.replace("_", " "), values[0], radii and radii[0], field.unit or None]


def _sheet(book: Any, name: str, widths: Sequence[float]) -> Any:
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(name[:31])
    for place, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    return sheet


def _add_table(book: Any, table: Table) -> None:
    from openpyxl.styles import Alignment, Font

    headers = []
    for field, _, _ in table.columns:
        unit = f" [{field.unit}]" if field.unit else ""
        name = field.name.replace("_", " ")
        headers += [f"{name}{unit}", f"{name} ±{unit}"] if field.radius else [f"{name}{unit}"]
    samples = list(zip(*islice(table.rows(), _MEASURED_ROWS)))
    widths = [_width(header, sample) for header, sample in zip(headers, samples)]
    formats = [
        _number_format(max((abs(one) for one in sample if isinstance(one, float)), default=None)) for sample in samples
    ]
    sheet = _sheet(book, table.name, widths)
    sheet.freeze_panes = "B2"
    heads = [_cell(sheet, header, None) for header in headers]
    for head in heads:
        head.font = Font(bold=True)
        head.alignment = Alignment(wrap_text=True, vertical="bottom")
    sheet.append(heads)
    for row in table.rows():
        sheet.append([_cell(sheet, value, form) for value, form in zip(row, formats)])


def _width(header: str, sample: Iterable[Any]) -> float:
    texts = [cell_len(_as_text(value)) for value in sample if isinstance(value, str | list)]
    return min(max([10, len(header) / 2, *map(len, header.split()), *texts]) + 2, _WIDEST)


def _as_text(value: str | list) -> str:
    return printable(value if isinstance(value, str) else " ".join(map(str, value)))


def _number_format(largest: Any) -> str | None:
    """Four figures are shown. The cell holds them all."""
    if not isinstance(largest, float) or largest.is_integer():
        return None
    return f"0.{'0' * figure_decimals(largest)}".rstrip(".")


def _cell(sheet: Any, value: Any, number_format: str | None) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, str | list):
        cell = WriteOnlyCell(sheet, _as_text(value))
        cell.data_type = "s"
        return cell
    cell = WriteOnlyCell(sheet, value)
    if number_format and isinstance(value, float):
        cell.number_format = number_format
    return cell
