"""What `compare --together` adds to a comparison."""

from collections.abc import Iterator
from typing import Any

from trialeval.analysis.comparison.ranking import BestTrim, Member, TrialSeries
from trialeval.core.units import knots
from trialeval.render.page import Line
from trialeval.render.table import Field, Fields, record, tabulate_rows, with_radius, within

_MEMBER_FIELDS: Fields[Member] = (
    Field("trim", "trim by the stern", "m", lambda m: m.trim, 2),
    Field("power", "power", "kW", lambda m: m.power, figures=4, radius=True),
    Field("difference", "difference", "%", lambda m: m.difference, 1, radius=True),
    Field("separate_difference", "from separate fits", "%", lambda m: m.alone, 1, radius=True),
    Field("stands_out", "stands out", "", lambda m: m.stands_out),
)
_OF_PAIR: Fields[tuple[int, Member]] = within(lambda pair: pair[1], _MEMBER_FIELDS)
_NUMBERED = (Field[tuple[int, Member]]("trial", "trial", "", lambda pair: pair[0]), *_OF_PAIR)
_BEST_FIELDS: Fields[BestTrim] = (
    Field("trim", "", "m", lambda best: best.trim),
    Field("lowest", "", "m", lambda best: best.low),
    Field("highest", "", "m", lambda best: best.high),
    Field("saving", "", "%", lambda best: best.saving, radius=True),
)
_SHARED = {
    "trims": "Fitted together as trims of one ship on one day, with one current and one anemometer.",
    "sisters": "Fitted together as sister ships. Each keeps her own level of power.",
}


def series_section(series: TrialSeries) -> dict[str, Any]:
    note = f"A difference is from {'(1)' if series.kind == 'trims' else 'the mean of the other ships'}."
    return {
        "kind": series.kind,
        **record([Field[TrialSeries]("speed", "", "kn", lambda own: own.speed)], series),
        "trials": tabulate_rows(
            "together",
            f"Power at {knots(series.speed)} and the trial draught",
            _NUMBERED,
            enumerate(series.members, 1),
            note,
        ),
        "best_trim": series.best and record(_BEST_FIELDS, series.best),
    }


def together_lines(series: TrialSeries) -> Iterator[Line]:
    speed = knots(series.speed)
    if best := series.best:
        interval = f"between {best.low:z.2f} and {best.high:z.2f} m"
        yield Line(f"Best trim at {speed}: {best.trim:z.2f} m by the stern, {interval}", "lead")
        if best.saving.value > 1e-9:
            yield Line(f"It saves {with_radius(best.saving, '%', 1)} of the power of (1).")
        if best.is_at_end:
            yield Line("It is at the end of the range that was tried. A better one may lie beyond.")
    elif series.kind == "trims":
        for number, member in enumerate(series.members, 1):
            if member.difference is not None:
                change = with_radius(member.difference, "%", 1, "+")
                yield Line(f"Power at {speed}, ({number}) against (1): {change}", "lead")
    yield Line(_SHARED[series.kind], "quiet")
