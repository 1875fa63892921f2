"""What is kept of an archive's trials for its series and its report."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from trialeval.analysis.comparison.sisters import Sister, SisterSeries, series_in
from trialeval.commands.sisters import SHIP_FIELDS, ShipInSeries, series_lines, series_table
from trialeval.core.findings import counted
from trialeval.core.provenance import Origin
from trialeval.core.units import money
from trialeval.render.page import Appendix, Line, Page
from trialeval.render.table import Field, Fields, Table, tabulate_rows, text_table

from .page import summary
from .rows import Entry

MOST_WARNINGS_SHOWN = 10


class Collected:
    def __init__(self) -> None:
        self.rows: list[dict[str, Any]] = []
        self.ships: list[Sister] = []
        self.paths: list[str] = []

    def add(self, entry: Entry) -> None:
        self.rows.append(entry.row)
        self.ships += filter(None, [entry.ship])
        self.paths += entry.paths

    @cached_property
    def series(self) -> list[SisterSeries]:
        """Once all trials are in."""
        return series_in(self.ships)


def shown_series(series: Sequence[SisterSeries]) -> list[Table]:
    """Two tables, since one would be too wide."""
    table = series_table(series)
    note = "Scatter is the standard deviation of the ships' speeds. Beside it is what their intervals foretell."
    speeds = table.view("series ships power draught speed scatter expected_scatter", note=note)
    factors = table.view("series cp cn", "Ship against model test")
    return [speeds, factors.rows_at([value is not None for value in table.column("cp").values] or slice(0))]


def archive_page(archive: Collected) -> Page:
    rows = archive.rows
    series = archive.series
    ships = [ShipInSeries(ship, one) for one in series for ship in one.ships]
    placed = {id(one.ship) for one in ships}
    ships += [ShipInSeries(ship, None) for ship in archive.ships if id(ship) not in placed]
    note = "At the contract's conditions. * She stands out from her sisters. ? A warning puts the speed in doubt."
    failed = [(row["file"], textwrap.shorten(row["error"], 300, placeholder=" …")) for row in rows if row["error"]]

    def appendix() -> Appendix:
        from trialeval.commands.sister_figures import archive_plots

        lists = [
            tabulate_rows("ships", "The ships", SHIP_FIELDS, ships, note),
            text_table("Files that failed", ("file", "why"), failed),
        ]
        return Appendix(list(archive_plots(series, ships)), after_plots=lists)

    return Page(
        subject="Archive of speed trials",
        origins=[
            Origin(
                f"{counted(len(rows), 'trial')}, with {len(series)} series of sister ships",
                "",
                paths=tuple(archive.paths),
            )
        ],
        answer=[Line(summary(Counter(row["status"] for row in rows)), "lead"), *series_lines(series)],
        findings=(),
        blocks=[_verdicts(rows), _sums(rows), _warnings(rows), *shown_series(series)],
        files=(),
        document={},
        appendix=appendix,
        has_status=False,
    )


def _verdicts(rows: Sequence[dict[str, Any]]) -> Table:
    counts = Counter(row["verdict"] for row in rows if not row["error"])
    words = {"met": "met", "undecided": "undecided", "not-met": "not met", None: "no guarantee stated"}
    return text_table("Verdicts", ("verdict", "trials"), [(words[key], counts[key]) for key in words if counts[key]])


def _sums(rows: Sequence[dict[str, Any]]) -> Table:
    by_currency = defaultdict(list)
    for row in rows:
        if row["penalty"] is not None:
            by_currency[row["currency"]].append(row)

    def total(own: list[dict[str, Any]], key: str) -> str:
        """Shares of different prices make no sum."""
        return "-" if own[0]["currency"] == "%" else money(float(sum(row[key] or 0 for row in own)), None)

    fields: Fields[list[dict[str, Any]]] = (
        Field("currency", "currency", "", lambda own: own[0]["currency"] or "not stated"),
        Field("trials", "trials", "", len),
        Field("with_penalty", "with a penalty", "", lambda own: sum(row["penalty"] > 0 for row in own)),
        Field("penalty", "sum", "", partial(total, key="penalty"), is_typed=True),
        Field("least", "at least", "", partial(total, key="least_penalty"), is_typed=True),
        Field("most", "at most", "", partial(total, key="most_penalty"), is_typed=True),
    )
    note = "The last two columns take every ship at the same end of her interval."
    return tabulate_rows("penalties", "Penalties", fields, by_currency.values(), note)


def _warnings(rows: Sequence[dict[str, Any]]) -> Table:
    trials = defaultdict(list)
    for row in rows:
        for code in row["warnings"]:
            trials[code].append(row["id"])
    commonest = sorted(trials.items(), key=lambda pair: -len(pair[1]))[:MOST_WARNINGS_SHOWN]
    cells = [(code, len(ids), ", ".join(ids[:3])) for code, ids in commonest]
    return text_table("The commonest warnings", ("warning", "trials", "such as"), cells)
