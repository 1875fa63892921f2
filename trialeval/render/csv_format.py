"""CSV that Excel opens correctly: UTF-8 with a byte-order mark, and no text that turns into a formula."""

import codecs
import csv
import io
from collections.abc import Callable, Iterable, Sequence
from typing import Any, BinaryIO

from trialeval.core.text import printable

from .long_tables import is_long, long_text
from .table import Table

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'", "＝", "＋", "－", "＠")


def cell(value: Any) -> Any:
    if isinstance(value, list):
        value = " ".join(map(str, value))
    if isinstance(value, str):
        is_formula = value.startswith(_FORMULA_STARTS) or value.lstrip().startswith(_FORMULA_STARTS)
        return ("'" if is_formula else "") + printable(value)
    return str(value).lower() if isinstance(value, bool) else value


def text_of(written: str) -> str:
    """The text that `cell` was given."""
    return written.removeprefix("'")


def write_rows(stream: BinaryIO, rows: Iterable[Sequence[Any]]) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([value if type(value) is float else cell(value) for value in row] for row in rows)
    stream.write(text.getvalue().encode())


def write_header(stream: BinaryIO, headers: Sequence[str]) -> None:
    stream.write(codecs.BOM_UTF8)
    write_rows(stream, [headers])


def write_table(stream: BinaryIO, table: Table, on_progress: Callable[[float], None] = lambda _: None) -> None:
    write_header(stream, table.headers())
    if not is_long(table):
        write_rows(stream, table.rows())
        return
    for text, share in long_text(table, ["", *"," * (len(table.headers()) - 1), "\r\n"], ""):
        stream.write(text)
        on_progress(share)
