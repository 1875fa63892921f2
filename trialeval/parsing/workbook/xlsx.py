"""The sheets of an xlsx file, by openpyxl. What it skips when it streams a sheet is taken from the sheet's XML."""

import io
import re
import zipfile
from collections import defaultdict
from functools import cache, partial
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries

from trialeval.core.findings import listing, note
from trialeval.parsing.numbers import STRUCK, UNCALCULATED
from trialeval.parsing.reader import quoted
from trialeval.parsing.workbook.cells import MOST_CELLS, Sheet, Tab, TooManyCellsError, cell_text

_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_STYLED_TEXT = re.compile(rb"<(\w+:)?rPr[ >]")
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^>]*\b(?:hidden="(?:1|true)"|(?:ht|width)="0")[^>]*)>')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"drawingml/main": b"drawingml/2006/main",
}
_RAISED = str.maketrans("0123456789()abcd", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵃᵇᶜᵈ")


def xlsx_tabs(data: bytes) -> dict[str, Tab]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if _STRICT in archive.read("_rels/.rels"):
        return xlsx_tabs(_as_transitional(archive))

    @cache
    def opened(data_only: bool, is_streamed: bool = True) -> Any:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=is_streamed, data_only=data_only, rich_text=True)
        for sheet in book.worksheets if is_streamed else ():
            sheet.reset_dimensions()  # some programs state them wrongly
        return book

    def read(results: Any) -> Sheet:
        xml = archive.read(results._worksheet_path)
        sheet = _values(results, opened(True, False)[results.title] if _STYLED_TEXT.search(xml) else None)
        if _FORMULA.search(xml):
            _mark_uncalculated(sheet.rows, results, opened(False)[results.title])
        return _with_layout(sheet, xml)

    return {one.title: Tab(one.sheet_state != "visible", partial(read, one)) for one in opened(True).worksheets}


def _as_transitional(archive: zipfile.ZipFile) -> bytes:
    """Strict xlsx differs in its namespaces, which openpyxl does not know."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            for strict, usual in _USUAL_NAMES.items():
                content = content.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
            copy.writestr(name, content.replace(_STRICT, b"http://schemas.openxmlformats.org/"))
    return stream.getvalue()


def _values(results: Any, styled: Any) -> Sheet:
    """`styled` is the sheet loaded whole, where streaming it would lose the styles within a cell."""
    rows: dict[int, dict[int, str]] = defaultdict(dict)
    struck = set()
    edited = []
    count = 0
    for row, cells in enumerate(results.iter_rows()):
        if (count := count + len(cells)) > MOST_CELLS:
            raise TooManyCellsError
        for column, cell in enumerate(cells):
            if (value := cell.value) is None:
                continue
            if styled and isinstance(value, str):
                value = styled.cell(row + 1, column + 1).value
            if isinstance(value, CellRichText):
                value, has_struck_part = _seen_text(value)
                edited += [cell.coordinate] if has_struck_part else []
            if text := cell_text(value, cell.number_format):
                rows[row][column] = text
                if cell.font and cell.font.strike:
                    struck.add((row, column))
    marks = []
    if edited:
        message = (
            f"In the sheet {quoted(results.title)}, text that is struck through was left out: {listing(edited[:10])}."
        )
        marks.append(note("unseen", message, "None is needed, if the rest of each cell is right."))
    return Sheet(rows, struck=struck, marks=marks)


def _seen_text(parts: CellRichText) -> tuple[str, bool]:
    """The text without what is struck through, and with raised characters as such."""
    text = ""
    has_struck_part = False
    for part in parts:
        font = getattr(part, "font", None)
        if font and font.strike:
            has_struck_part = True
        elif font and font.vertAlign == "superscript":
            text += str(part).replace("-", "⁻").translate(_RAISED)
        else:
            text += str(part)
    return text if text.strip() or not has_struck_part else STRUCK, has_struck_part


def _mark_uncalculated(rows: dict[int, dict[int, str]], results: Any, formulas: Any) -> None:
    """A program that writes formulas without calculating them stores no result, or zero for all of them."""
    numeric = [
        (row, column, stored[column].value)
        for row, (stored, written) in enumerate(zip(results.iter_rows(), formulas.iter_rows()))
        for column, cell in enumerate(written)
        if cell.data_type == "f" and stored[column].data_type == "n"
    ]
    are_all_zero = len(numeric) > 3 and not any(value for _, _, value in numeric)
    for row, column, value in numeric:
        if are_all_zero or value is None:
            rows[row][column] = UNCALCULATED


def _with_layout(sheet: Sheet, xml: bytes) -> Sheet:
    rows = set()
    columns: set[int] = set()
    for kind, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml or b'="0"' in xml else ():
        numbers = {name: int(value) for name, value in re.findall(rb'\b(r|min|max)="(\d{1,7})"', attributes)}
        if kind == b"row" and b"r" in numbers:
            rows.add(numbers[b"r"] - 1)
        elif kind == b"col":
            columns.update(range(numbers.get(b"min", 1) - 1, min(numbers.get(b"max", 0), 16_384)))
    ranges = [[(bound or 1) - 1 for bound in range_boundaries(text.decode())] for text in _MERGED.findall(xml)]
    merged = [(top, left, bottom, right) for left, top, right, bottom in ranges]
    return sheet._replace(hidden_rows=rows, hidden_columns=columns, merged=merged)
