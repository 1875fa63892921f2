"""Tables whose columns are set apart by blanks, as in a printout."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from .naming import HEADER_DEPTH, Naming
from .numbers import looks_numeric
from .unit_names import dimension_of

_WORD = re.compile(r'"[^"]*"|(?:\[[^\]]{0,30}\]|\([^)]{0,30}\)|\S)+')
_SIDE = re.compile(r"(?i)s|p|stbd?|port|sb|bb")
_CLOCK_END = re.compile(r"(?i)[ap]\.?m\.?|z|utc|[-+]\d\d:\d\d")
_DATE_AND_CLOCK = re.compile(r"\d+[-./]\w+[-./]\d+ +\d+:\d.*")
_MOST_WORDS_IN_NAME = 6


class AlignedCell(NamedTuple):
    text: str
    start: int
    end: int

    def joined(self, other: "AlignedCell") -> "AlignedCell":
        return AlignedCell(f"{self.text} {other.text}", self.start, other.end)


def aligned_rows(lines: list[str], naming: Naming) -> list[list[str]]:
    rows = [_cells(line.expandtabs()) for line in lines]
    counts = Counter(len(row) for row in rows if sum(looks_numeric(cell.text) for cell in row) > 1)
    if not counts:
        return [[cell.text for cell in row] for row in rows]
    usual = counts.most_common(1)[0][0]
    header = next(row for row in rows if len(row) == usual)
    best = 1
    for index, row in enumerate(rows[:HEADER_DEPTH]):
        if row and not any(looks_numeric(cell.text) for cell in row):
            # Names with blanks in them are whole if wider gaps set them apart; else they have to be recognised.
            if len(row) < usual - 1 or _score(_names(lines[index], naming), naming) > _score(row, naming):
                split = _names(lines[index], naming)
                if len(split) == usual - 1:
                    split = _with_one_name_cut(split, naming)
                if len(split) < usual == len(lines[index].split()):  # names that are not known, of one word each
                    split = _words(lines[index].expandtabs())
                row = split if len(row) < usual or len(split) == usual else row
            if (score := _score(row, naming)) > best:
                best = score
                header = row
                rows[index] = row
            elif _is_row_of_units(lines[index].split(), usual):
                rows[index] = _words(lines[index].expandtabs())
    rows = [_with_stamps(row) if len(row) > len(header) else row for row in rows]
    extents = [(cell.start, cell.end) for cell in header]
    for row in rows:
        if len(row) == len(header) and any(looks_numeric(cell.text) for cell in row):
            extents = [(min(start, cell.start), max(end, cell.end)) for (start, end), cell in zip(extents, row)]
    is_aligned = all(left[1] <= right[0] for left, right in pairwise(extents))
    return [_by_position(row, extents) if is_aligned else [cell.text for cell in row] for row in rows]


def _is_row_of_units(words: list[str], columns: int) -> bool:
    """A row with a word for each column may have some that are no known unit."""
    units = sum(dimension_of(word) is not None for word in words)
    return units == len(words) or (len(words) == columns and 2 * units > columns)


def _score(row: list[AlignedCell], naming: Naming) -> int:
    return sum(naming.recognise(cell.text) is not None for cell in row)


def _words(line: str) -> list[AlignedCell]:
    return [AlignedCell(word.group().strip('"'), word.start(), word.end()) for word in _WORD.finditer(line)]


def _cells(line: str) -> list[AlignedCell]:
    """Words, joined across one blank where they make one cell: `S 30`, `1:30 PM`, `7.05 m`, or running text."""
    cells: list[AlignedCell] = []
    for word in _words(line):
        if cells and word.start - cells[-1].end == 1 and _belong_together(cells[-1].text, word.text):
            cells[-1] = cells[-1].joined(word)
        else:
            cells.append(word)
    return cells


def _belong_together(left: str, right: str) -> bool:
    if _CLOCK_END.fullmatch(right) and ":" in left:
        return True
    if right == "1/min":
        return True
    if looks_numeric(right):
        return bool(_SIDE.fullmatch(left))
    if looks_numeric(left):
        return dimension_of(right) not in (None, "number") and not _SIDE.fullmatch(right)
    return True


def _names(line: str, naming: Naming) -> list[AlignedCell]:
    """A header cut into the longest names that are known. Unknown words in a row stay together."""
    words = _words(line.expandtabs())
    last_known = True
    names: list[AlignedCell] = []
    while words:
        name = words[0]
        taken = 0
        phrase = words[0]
        for count, word in enumerate(words[:_MOST_WORDS_IN_NAME], 1):
            if count > 1:
                if word.start - phrase.end > 1 or (phrase.text[-1] in "])" and word.text[0] not in "[("):
                    break
                phrase = phrase.joined(word)
            is_next_name = count > 1 and word.text.isupper() and naming.recognise(word.text) is not None
            if naming.recognise(phrase.text) and not (taken and is_next_name and dimension_of(word.text)):
                name = phrase
                taken = count
        if taken or last_known or name.start - names[-1].end > 1:
            names.append(name)
        else:
            names[-1] = names[-1].joined(name)
        last_known = bool(taken)
        words = words[taken or 1 :]
    return names


def _with_one_name_cut(names: list[AlignedCell], naming: Naming) -> list[AlignedCell]:
    """Where the rows have one cell more, a name such as `Run Time` is two, if just one can be cut like that."""
    cuts = []
    for index, name in enumerate(names):
        first, _, rest = name.text.partition(" ")
        others = {header.name for one in names if one is not name and (header := naming.recognise(one.text))}
        parts = [naming.recognise(first), naming.recognise(rest)]
        if all(part and part.name not in others for part in parts) and parts[0] != parts[1]:
            middle = name.start + len(first)
            halves = [AlignedCell(first, name.start, middle), AlignedCell(rest, middle + 1, name.end)]
            cuts.append([*names[:index], *halves, *names[index + 1 :]])
    return cuts[0] if len(cuts) == 1 else names


def _with_stamps(row: list[AlignedCell]) -> list[AlignedCell]:
    """A date and the clock time behind it as one cell."""
    for index, (left, right) in enumerate(pairwise(row)):
        if _DATE_AND_CLOCK.fullmatch(left.joined(right).text):
            return [*row[:index], left.joined(right), *row[index + 2 :]]
    return row


def _by_position(row: list[AlignedCell], extents: list[tuple[int, int]]) -> list[str]:
    """Put the cells of a short row under the columns that they stand below."""
    if len(row) >= len(extents):
        return [cell.text for cell in row]
    texts = [""] * len(extents)
    for cell in row:
        overlaps = [min(end, cell.end) - max(start, cell.start) for start, end in extents]
        column = overlaps.index(max(overlaps))
        if texts[column]:
            return [cell.text for cell in row]
        texts[column] = cell.text
    return texts
