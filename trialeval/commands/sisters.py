"""Series of sister ships, as rows, in sentences and as a table of their ships. `batch` and `compare` share these."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from trialeval.analysis.comparison.sisters import IntervalTest, Sister, SisterSeries, interval_test
from trialeval.commands.contract import signed_knots
from trialeval.core.findings import listing
from trialeval.render.page import Line
from trialeval.render.table import Field, Fields, Table, tabulate_rows

MOST_RATIO_OPEN = 1.5  # the intervals are said to hold only if a scatter this much too large is ruled out

SERIES_FIELDS: Fields[SisterSeries] = (
    Field("series", "series", "", lambda s: s.name),
    Field("ships", "ships", "", lambda s: len(s.ships)),
    Field("ids", "trials", "", lambda s: [ship.id for ship in s.ships]),
    Field("speed", "mean speed", "kn", lambda s: s.speed.mean, 2, radius=True),
    Field("scatter", "scatter", "kn", lambda s: s.speed.scatter, 2),
    Field("expected_scatter", "foretold", "kn", lambda s: s.speed.expected_scatter, 2),
    Field("cp", "C_P", "", lambda s: s.factor("cp"), 3, radius=True),
    Field("cn", "C_N", "", lambda s: s.factor("cn"), 3, radius=True),
    Field("standing_out", "stands out", "", lambda s: [ship.id for ship in s.standing_out]),
    Field("power", "at", "kW", lambda s: s.ships[0].power, 0),
    Field("draught", "draught", "m", lambda s: s.draught, 1),
    Field("left_out", "left out", "", lambda s: [ship.id for ship in s.left_out]),
    Field("is_doubted", "in doubt", "", lambda s: s.is_doubted),
)


class ShipInSeries(NamedTuple):
    ship: Sister
    series: SisterSeries | None

    @property
    def from_mean(self) -> float | None:
        return self.ship.speed.value - self.series.speed.value if self.ship.speed and self.series else None

    @property
    def margin(self) -> float | None:
        return self.ship.speed.value - self.ship.guaranteed if self.ship.speed and self.ship.guaranteed else None

    @property
    def stands_out(self) -> bool:
        return self.series is not None and self.ship in self.series.standing_out


SHIP_FIELDS: Fields[ShipInSeries] = (
    Field("id", "trial", "", lambda one: one.ship.id),
    Field("ship_name", "ship", "", lambda one: one.ship.identity.get("name")),
    Field("hull_number", "hull", "", lambda one: one.ship.identity.get("hull_number")),
    Field("date", "date", "", lambda one: one.ship.date or None),
    Field("series", "series", "", lambda one: one.series and one.series.name),
    Field("draught", "draught", "m", lambda one: one.ship.draught, 1),
    Field(
        "speed",
        "speed",
        "kn",
        lambda one: one.ship.speed and (one.ship.speed.value, one.ship.speed.radius),
        2,
        radius=True,
    ),
    Field("doubt", "", "", lambda one: "?" * one.ship.is_doubted),
    Field(
        "from_mean",
        "over the mean",
        "kn",
        lambda one: signed_knots(one.from_mean) + "*" * one.stands_out or None,
        is_typed=True,
    ),
    Field("margin", "over the guarantee", "kn", lambda one: signed_knots(one.margin) or None, is_typed=True),
)


def series_table(series: Iterable[SisterSeries]) -> Table:
    return tabulate_rows("series", "Series of sister ships, at the contract's conditions", SERIES_FIELDS, series)


def series_lines(series: Sequence[SisterSeries]) -> Iterator[Line]:
    """What an archive's series show."""
    if not series:
        yield Line("There is no series. Give sister ships the same ship.design, or their length and beam.", "open")
        return
    odd = [f"{ship.name} of {one.name}" for one in series for ship in one.standing_out]
    yield Line(
        f"Standing out from her sisters: {_some(odd)}." if odd else "No ship stands out from her sisters.",
        "open" if odd else "",
    )
    left_out = [ship.id for one in series for ship in one.left_out]
    if left_out:
        yield Line(
            f"Left out of the means, since they have no sure speed or repeat another file's runs: {_some(left_out)}."
        )
    doubted = [one.name for one in series if one.is_doubted]
    if doubted:
        yield Line(f"In doubt, since a warning withholds the verdict of each ship: {_some(doubted)}.", "open")
    test = interval_test(series)
    if test:
        yield _interval_line(test)


def _some(names: Sequence[str], most: int = 12) -> str:
    return listing([*names[:most], *([f"{len(names) - most} more"] if names[most:] else [])])


def _interval_line(test: IntervalTest) -> Line:
    verdict, tone = "The intervals hold.", "good"
    if test.lowest > 1:
        verdict, tone = "The intervals do not hold: they are too narrow, or these sisters truly differ.", "bad"
    elif test.highest > MOST_RATIO_OPEN:
        verdict, tone = "These are too few ships to tell whether the intervals hold.", "open"
    return Line(
        f"{verdict} In {test.series} series with {test.ships} ships, sisters scatter {test.ratio:.2f} times as much as "
        f"their intervals foretell ({test.lowest:.2f} to {test.highest:.2f}). "
        "Errors that sisters share are not tested by this.",
        tone,
    )
