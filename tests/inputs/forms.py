"""The runs of PATE_02 as rows of text, to be bent into the forms in which people keep them."""

from ..support import PATE_TEXT

_BEFORE, _REST = PATE_TEXT.split("runs: |\n")
_TABLE, _AFTER = _REST.split("exclude:")
HEADER, *ROWS = [[cell.strip() for cell in line.split(",")] for line in _TABLE.splitlines()]
TIME, HEADING, SPEED, TURNING, POWER, WIND, ANGLE = range(7)


def around(source, more=""):
    return f"{_BEFORE}runs: {source}\nexclude:{_AFTER}{more}\n"


def joined(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def changed(position, header=None, cell=lambda text: text, rows=None):
    """All rows, with another header and other cells in one column."""
    first, *rest = rows or [HEADER, *ROWS]
    new = [header or first[position], *(cell(row[position]) for row in rest)]
    return [[*row[:position], text, *row[position + 1 :]] for row, text in zip([first, *rest], new)]


def widened(header, cells, rows=None):
    first, *rest = rows or [HEADER, *ROWS]
    return [[*first, header], *([*row, cell] for row, cell in zip(rest, cells))]


def scaled(factor):
    return lambda text: repr(float(text) * factor)


def minutes(text):
    return int(text[:2]) * 60 + int(text[3:])


def later(text, hours):
    total = minutes(text) + 60 * hours
    return f"{total // 60 % 24:02}:{total % 60:02}"


def figures(result):
    contract, parameters = result["contract"], result["required"]["parameters"]
    return [contract["speed_kn"], contract["shaft_speed_rpm"], result["current"]["amplitude_kn"], parameters["wind"]]
