"""The sheets of an xls file, by xlrd, and of an ods or xlsb file, by calamine."""

import io
import re
import zipfile
from collections import defaultdict
from functools import partial
from typing import Any, cast

from trialeval.core.findings import warning
from trialeval.parsing.workbook.cells import Sheet, Tab, cell_text

_ODS_UNSEEN = re.compile(rb'table:visibility="(collapse|filter)"|text-line-through-style="solid"')


def xls_tabs(data: bytes) -> dict[str, Tab]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2e6:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return cell_text(moment.time() if cell.value < 1 else moment)
        value = int(cell.value) if isinstance(cell.value, float) and cell.value.is_integer() else cell.value
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return cell_text(value, number_format.format_str or "" if number_format else "")

    def read(sheet: Any) -> Sheet:
        cells = {(row, column): cell for row in range(sheet.nrows) for column, cell in enumerate(sheet.row(row))}
        rows: dict[int, dict[int, str]] = defaultdict(dict)
        struck = set()
        for (row, column), cell in cells.items():
            if cell.value != "" and (found := text(cell)):
                rows[row][column] = found
                if book.font_list[book.xf_list[cell.xf_index].font_index].struck_out:
                    struck.add((row, column))
        return Sheet(
            rows,
            {row for row, info in sheet.rowinfo_map.items() if info.hidden},
            {column for column, info in sheet.colinfo_map.items() if info.hidden},
            struck,
            [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells],
        )

    return {sheet.name: Tab(bool(sheet.visibility), partial(read, sheet)) for sheet in book.sheets()}


def other_tabs(data: bytes, archive: zipfile.ZipFile) -> dict[str, Tab]:
    """calamine gives the values alone, so a sheet that hides something gets a warning."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    marks = []
    if "content.xml" in archive.namelist() and _ODS_UNSEEN.search(archive.read("content.xml")):
        message = "The workbook has hidden or struck-through cells. In an ods file they are read like any other."
        marks.append(warning("unseen", message, "Save it as xlsx, where they are told apart."))

    def text(value: object) -> str:
        is_whole = isinstance(value, float) and value.is_integer()
        return cell_text(int(cast(float, value)) if is_whole else value)

    def read(name: str) -> Sheet:
        table = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = ({column: text(value) for column, value in enumerate(row) if value != ""} for row in table)
        return Sheet({number: row for number, row in enumerate(rows) if row}, marks=marks)

    return {
        one.name: Tab(one.visible != SheetVisibleEnum.Visible, partial(read, one.name)) for one in book.sheets_metadata
    }
