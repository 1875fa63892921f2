"""`exclude` and `corrections`: the user's changes to the runs, each with its reason."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from trialeval.core.errors import Place
from trialeval.inputs.columns.columns import TIME_COLUMNS, Columns
from trialeval.inputs.columns.headers import ColumnNames, recognise
from trialeval.model.quantities import VOCABULARIES
from trialeval.model.trial import ON_COMMAND_LINE, Correction, Exclusion
from trialeval.parsing.numbers import CellError, split_number
from trialeval.parsing.reader import nearest, quoted
from trialeval.parsing.section import RunNames, Section, parse_run_numbers
from trialeval.parsing.unit_names import SCALED, unit_size


class Request(NamedTuple):
    """A correction as the file asks for it."""

    run: int
    column: str
    text: str
    reason: str
    place: Place


def read_exclusions(root: Section, on_command_line: str, numbers: RunNames | None) -> tuple[Exclusion, ...]:
    exclusions = []
    for item in root.items("exclude"):
        if not isinstance(item.value, dict):
            remedy = "Write `- {runs: [1, 2], reason: why}`."
            root.reader.problem(item.place, "an exclusion needs its runs and its reason", remedy)
            continue
        entry = Section(item, "exclude", ("runs", "run", "reason"), root.reader)
        if "run" not in entry:
            entry.require("runs", "[1, 2]")
        entry.require("reason", "rudder moved")
        if runs := sorted({*entry.run_numbers("runs", numbers), *entry.run_numbers("run", numbers)}):
            exclusions.append(Exclusion(tuple(runs), entry.text("reason") or ""))
    if on_command_line:
        try:
            exclusions.append(Exclusion(parse_run_numbers(on_command_line, numbers), ON_COMMAND_LINE))
        except CellError as error:
            root.reader.problem(Place(root.place.file, "--exclude"), error.cause, error.remedy)
    return tuple(exclusions)


def set_aside(reasons: Mapping[int, str], by_user: tuple[Exclusion, ...]) -> tuple[Exclusion, ...]:
    """The runs that a log's reduction could not use. They keep their rows, so that the others keep their numbers."""
    excluded = {run for exclusion in by_user for run in exclusion.runs}
    groups: dict[str, list[int]] = {}
    for run, reason in sorted(reasons.items()):
        if reason and run not in excluded:
            groups.setdefault(reason, []).append(run)
    return tuple(Exclusion(tuple(runs), f"set aside in the log: {why}", True) for why, runs in groups.items())


def in_use(numbers: list[int], exclusions: Iterable[Exclusion]) -> np.ndarray:
    excluded = {run for exclusion in exclusions for run in exclusion.runs}
    return np.array([number not in excluded for number in numbers])


def read_requests(root: Section, numbers: RunNames, naming: ColumnNames, has_time: bool = True) -> list[Request]:
    requests: dict[tuple[int, str], Request] = {}
    for item in root.items("corrections"):
        entry = Section(item, "corrections", None, root.reader)
        entry.require("run", "3")
        entry.require("reason", "misprint")
        runs = entry.run_numbers("run", numbers)
        keys = [key for key in entry.members if key not in ("run", "reason")]
        if not keys and not entry.is_broken:
            root.reader.problem(item.place, "the correction names no value", "Add one, as in `shaft_power: 11549 kW`.")
        for key in keys:
            header = recognise(key, naming) or recognise(key, ColumnNames("runs"))
            text = entry.text(key)
            if header is None or header.quantity not in VOCABULARIES["runs"] or header.quantity == "run":
                root.reader.problem(
                    item.place, f"unknown key {quoted('corrections.' + key)}", nearest(key, VOCABULARIES["runs"])
                )
                continue
            for run in runs if text else ():
                name = "start_time" if header.name == "time" and not has_time else header.name
                if (run, name) in requests:
                    entry.problem(key, f"run {run} is corrected twice", "Keep one of the two.")
                is_scaled = header.unit and SCALED.fullmatch(header.unit)  # that is the column's, and not this value's
                value = f"{text} {header.unit}" if header.unit and not is_scaled else f"{text}"
                requests[run, name] = Request(run, name, value, entry.text("reason") or "", entry.place_of(key))
    return list(requests.values())


def correct_cell(columns: Columns, row: int, request: Request) -> Correction:
    """Put the corrected text in the cell's place, so that it is read as the cell would be."""
    column = columns.by_name[request.column]
    unit = columns.unit(request.column)
    kind = columns.kind(request.column)
    measured = column.cells[row]
    locate = column.locate
    column.cells[row] = request.text
    column.worked_out.pop(row, None)
    column.locate = lambda index: request.place if index == row else locate(index)
    if request.column in TIME_COLUMNS or unit is None:
        return Correction(request.run, request.column, measured or "nothing", request.text, request.reason)

    def is_bare(text: str) -> bool:
        try:
            return not split_number(text, kind).unit
        except CellError:
            return False

    sizes = {unit_size(spelling, kind.dimension) for spelling in (unit, kind.default_unit or unit)}
    if is_bare(request.text) and len(sizes) > 1:
        cause = f"the correction {quoted(request.text)} may be in {kind.default_unit} or, like its column, in {unit}"
        columns.reader.problem(request.place, cause, "Write the unit behind it.")
    before, after = (f"{text} {unit}" if is_bare(text) else text or "nothing" for text in (measured, request.text))
    return Correction(request.run, request.column, before, after, request.reason)
