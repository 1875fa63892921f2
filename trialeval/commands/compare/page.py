"""The page of `trialeval compare`. Programs get a row for each value; people get the trials side by side."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from trialeval.analysis.comparison.ranking import TrialSeries
from trialeval.analysis.comparison.sisters import SisterSeries
from trialeval.analysis.comparison.trials import ComparedValue, Comparison
from trialeval.analysis.quasi_steady.pipeline import QuasiSteadyResult
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.contract import signed_knots
from trialeval.commands.sisters import SERIES_FIELDS, ShipInSeries
from trialeval.core.findings import listing
from trialeval.core.provenance import Origin
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import kilowatts
from trialeval.render.page import Appendix, Line, Page, envelope
from trialeval.render.table import Column, Field, Fields, Table, record, tabulate_rows, with_radius

from .series import series_section, together_lines

_TRIAL = Field[ComparedValue]("trial", "trial", "", lambda cell: cell.side + 1)
_SIGNIFICANT = Field[ComparedValue]("significant", "significant", "", lambda cell: cell.is_significant)


def _fields(name: str, unit: str, decimals: int | None = None, figures: int | None = None) -> Fields[ComparedValue]:
    value = Field[ComparedValue](name, name, unit, lambda cell: cell.value, decimals, figures, radius=True)
    difference = value._replace(name="difference", get=lambda cell: cell.difference, figures=figures and figures - 1)
    return _TRIAL, value, difference, _SIGNIFICANT


def compare_document(
    origin: Origin,
    found: Comparison | None,
    error: Exception | None = None,
    series: TrialSeries | None = None,
    sisters: SisterSeries | None = None,
) -> dict[str, Any]:
    quantity = Field[ComparedValue]("parameter", "parameter", "", lambda cell: cell.row)
    unit = Field[ComparedValue]("unit", "unit", "", lambda cell: cell.unit)
    at_speed = Field[ComparedValue]("speed", "speed", "kn", lambda cell: cell.row, figures=3)
    at_power = Field[object]("power", "power", "kW", lambda _: found and found.power, figures=4)

    def table(name: str, title: str, fields: Fields[ComparedValue]) -> Table:
        return tabulate_rows(name, title, fields, getattr(found, name, ()))

    return envelope(origin, found.findings if found else (), error) | {
        "trials": [
            {"trial": number} | {k: v for k, v in envelope(side.origin, side.findings).items() if k != "findings"}
            for number, side in enumerate(found.sides if found else (), 1)
        ],
        **record([at_power._replace(name="reference_power")], found),
        "speeds": table("speeds", "Speed at one power", (at_power, *_fields("speed", "kn", 2))),
        "powers": table("powers", "Power at common speeds", (at_speed, *_fields("power", "kW", figures=4))),
        "parameters": table("parameters", "Parameters", (quantity, *_fields("value", ""), unit)),
        "series": record(SERIES_FIELDS[1:], sisters) if sisters else None,
        "together": series and series_section(series),
    }


def compare_page(
    found: Comparison,
    solutions: Sequence[Solution | QuasiSteadyResult],
    series: TrialSeries | None,
    sisters: SisterSeries | None,
) -> Page:
    document = compare_document(found.sides[0].origin, found, series=series, sisters=sisters)
    together = [document["together"]["trials"]] if series else []
    tables = [document[name] for name in ("speeds", "powers", "parameters")]
    powers, parameters = (_side_by_side(table, len(found.sides)) for table in tables[1:])
    if sisters:  # the marks would be of differences from the first ship, and not of standing out
        powers = powers._replace(columns=powers.columns[: len(found.sides) + 1], note="")
    powers = powers._replace(note=f"{powers.note} {_where(found)}".strip())
    ships = [ShipInSeries(ship, sisters) for ship in sisters.ships] if sisters else []

    def appendix() -> Appendix:
        from trialeval.commands.sister_figures import ships_plot

        from .figures import overlays, series_plot

        return Appendix(
            [
                *([ships_plot(ships, "sisters", f"Speed at {kilowatts(ships[0].ship.power)}", False)] if ships else []),
                *([series_plot(series, [side.label for side in found.sides])] if series else []),
                *overlays(found, solutions, bool(series and series.kind == "trims")),
            ]
        )

    return Page(
        subject="Comparison",
        origins=[side.origin for side in found.sides],
        answer=[
            *(together_lines(series) if series else ()),
            *(_sister_lines(found, sisters) if sisters else _answer(found)),
        ],
        findings=found.findings,
        blocks=[powers, *together],
        full=[powers, parameters, *together],
        files=[*tables, *together],
        document=document,
        appendix=appendix,
    )


def _where(found: Comparison) -> str:
    """At which conditions and draught each trial's figures hold."""
    places = defaultdict(list)
    for number, side in enumerate(found.sides, 1):
        if side.where:
            places[side.where].append(f"({number})")
    if len(places) == 1:
        return f"At {next(iter(places))}."
    return " ".join(f"{listing(numbers)}: at {where}." for where, numbers in places.items())


def _sister_lines(found: Comparison, sisters: SisterSeries) -> Iterator[Line]:
    """Sound sisters differ a little, so a ship is held against the others, and not against the first."""
    numbers = {side.label: f"({number})" for number, side in enumerate(found.sides, 1)}
    odd = [numbers[ship.id] for ship in sisters.standing_out]
    draught = f", at a draught of {sisters.draught:.1f} m" if sisters.draught else ""
    conditions = found.sides[0].where.partition(" and ")[0]
    where = f"at {kilowatts(sisters.ships[0].power)} and {conditions}{draught}"
    yield Line(f"Mean speed {where}: {with_radius(sisters.speed.mean, 'kn', 2)}", "lead")
    for ship in sisters.ships:
        assert ship.speed is not None
        speed = with_radius(Uncertain.stated(ship.speed.value, ship.speed.radius, ship.id), "kn", 2)
        difference = signed_knots(ship.speed.value - sisters.speed.value)
        yield Line(f"{numbers[ship.id]} {ship.name}: {speed}; {difference} kn from the mean")
    yield from (
        Line(f"{numbers[ship.id]} {ship.name} has no sure speed, and is left out.") for ship in sisters.left_out
    )
    if not odd:
        yield Line("No ship stands out.", "lead")
    elif len(sisters.ships) == 2:
        yield Line("The two differ more than sisters do.", "open")
    else:
        yield Line(f"Ship {listing(odd)} stands out." if len(odd) == 1 else f"Ships {listing(odd)} stand out.", "open")
    yield Line("± is the 95 % interval. Each speed is by the ship's own trial.", "quiet")


def _answer(found: Comparison) -> Iterator[Line]:
    if found.speeds and found.power is not None:
        yield Line(f"Speed at {kilowatts(found.power)}, in no wind and slack water:", "lead")
    for index, side in enumerate(found.sides):
        yield Line(f"({index + 1}) {side.origin.id}{_speed(found.speeds[index]) if found.speeds else ''}")
    if found.speeds:
        yield Line(_where(found))
    significant = dict.fromkeys(str(cell.row) for cell in found.parameters if cell.is_significant)
    yield Line(f"Parameters that differ significantly: {', '.join(significant) or 'none'}.", "aside")
    yield Line("± is the 95 % interval. A difference is from (1), and significant if it exceeds its ±.", "quiet")


def _speed(cell: ComparedValue) -> str:
    text = f": {with_radius(cell.value, 'kn', 2) if cell.value else 'none'}"
    if cell.difference is None:
        return text
    judgement = {True: "significant", False: "not significant", None: "cannot be judged"}[cell.is_significant]
    return f"{text}; difference {with_radius(cell.difference, 'kn', 2, '+')}, {judgement}"


def _side_by_side(table: Table, count: int) -> Table:
    key, _, value, difference, significant, *_ = table.columns

    def of_side(column: Column, side: int, label: str) -> Column:
        radii = None if column.radii is None else column.radii[side::count]
        return Column(column.field._replace(label=label), column.values[side::count], radii)

    columns = [of_side(key, 0, key.field.label), *(of_side(value, side, f"({side + 1})") for side in range(count))]
    for side in range(1, count):
        marks = of_side(significant, side, "")
        marks = marks._replace(values=["*" if value else "" for value in marks.values])
        columns += [of_side(difference, side, f"({side + 1}) - (1)"), marks]
    if table.name != "parameters":
        return table._replace(columns=columns, note="* significant.")
    units = dict(zip(key.values, table.column("unit").values))
    by_unit = {unit: [name for name in units if units[name] == unit] for unit in units.values() if unit}
    note = "; ".join(f"{', '.join(names)} in {unit}" for unit, names in by_unit.items())
    return table._replace(columns=columns, note=f"* significant. Units: {note}.")
