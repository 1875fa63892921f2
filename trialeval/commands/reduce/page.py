"""The page of `trialeval reduce`, and the run table that it writes."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from trialeval.commands.record_fields import RECORD_FIELDS, extent, quantity_field
from trialeval.core.findings import Finding, counted
from trialeval.core.provenance import ColumnReading, Origin
from trialeval.core.units import DEGREE
from trialeval.model.quantities import APPROACH, EVIDENCE, MOTION, VOCABULARIES
from trialeval.prepare.reduction.means import Means
from trialeval.prepare.reduction.pipeline import Reduction
from trialeval.prepare.sensors import channel_of
from trialeval.render.page import Appendix, Line, Page, envelope
from trialeval.render.table import Field, Fields, Table, record, tabulate

CHANNELS = [name for name, quantity in VOCABULARIES["log"].items() if quantity.label and "runs" in quantity.tables]
_APPROACH_NOTE = "The per cent by which the power falls, at a set shaft speed, when she goes 1 % faster over ground."


def _of(name: str, get: Callable[[Means], object]) -> Callable[[Reduction], object]:
    return lambda reduction: get(reduction.means[name]) if name in reduction.means else None


def _channel_fields(name: str) -> Fields[Reduction]:
    mean = quantity_field(name, _of(name, lambda m: (m.value, m.radius)), radius=True)
    scatter = mean._replace(figures=mean.figures and 2)
    label = mean.label
    return (
        mean,
        scatter._replace(name=f"{name}_std", get=_of(name, lambda m: m.deviation), radius=False),
        scatter._replace(name=f"{name}_drift", get=_of(name, lambda m: (m.drift, m.drift_radius))),
        Field(f"{name}_samples", label, "", _of(name, lambda m: m.samples)),
        Field(f"{name}_effective_samples", label, "", _of(name, lambda m: m.effective_samples), 0),
        Field(f"{name}_normal_p_value", label, "", lambda r: r.normal_p_values.get(name), 3),
    )


def _times(name: str, label: str, for_people: bool = False) -> Field[Reduction]:
    def texts(found: Reduction) -> list[str]:
        write = found.record.moment if for_people else found.record.clock.stamp
        return [write(time) for time in getattr(found, name).tolist()]

    return Field(name, label, "", texts)


RUN_FIELDS: Fields[Reduction] = (
    Field("run", "run", "", lambda r: r.numbers),
    *(_times(name, name) for name in ("time", "start", "end")),
    Field("elapsed", "elapsed", "s", lambda r: r.time - r.record.time[0]),
    Field("duration", "duration", "s", lambda r: r.duration, figures=3),
    Field("samples", "samples", "", lambda r: r.windows.lengths),
    Field("spikes", "spikes", "", lambda r: r.spikes),
    *(field for name in CHANNELS if name not in EVIDENCE for field in _channel_fields(name)),
    Field("set_aside", "set aside", "", lambda r: [r.set_aside.get(number) for number in r.numbers.tolist()]),
    *(_channel_fields(name)[0] for name in CHANNELS if name in EVIDENCE),
    Field(APPROACH, "elasticity", "", lambda r: r.approach_elasticity, 2, radius=True),
)
SEARCH_FIELDS: Fields[Reduction] = (
    Field("windows", "", "", lambda r: "given" if r.are_given else "found"),
    Field("shortest_run", "", "s", lambda r: r.limits.shortest_run),
    Field("heading_tolerance", "", "deg", lambda r: r.limits.heading_tolerance),
    Field("shaft_speed_tolerance", "", "%", lambda r: r.limits.shaft_speed_tolerance),
    Field("steadiness", "", "", lambda r: "over_ground" if r.by_propeller is None else "through_water"),
    Field("lag", "", "s", lambda r: r.approaches.lag.seconds if r.approaches and r.approaches.lag else None),
)


def reduce_document(
    origin: Origin, found: Reduction | None, findings: Sequence[Finding], error: Exception | None = None
) -> dict[str, Any]:
    spikes = Field[Reduction]("spikes", "", "", lambda r: r.spikes.sum())
    return envelope(origin, findings, error) | {
        "log": record(RECORD_FIELDS, found and found.record) | record([spikes], found),
        "search": record(SEARCH_FIELDS, found),
        "runs": tabulate("means", "Runs", RUN_FIELDS, found),
    }


def run_table(found: Reduction) -> Table:
    """The columns that `run` reads, and no others."""
    hours = Field[Reduction]("time", "time", "h", lambda r: r.time)
    time = _times("time", "time") if found.record.clock.is_time_of_day else hours
    fields = {field.name: field for field in RUN_FIELDS}
    channels = [
        fields[name]._replace(get=_of(name, lambda m: m.value), radius=False) if name not in MOTION else fields[name]
        for name in CHANNELS
        if name in found.means
    ]
    channels += [fields["set_aside"]] if found.set_aside else []
    channels += [fields[APPROACH]] if found.traces else []
    return tabulate("runs", "Run table", (fields["run"], time, fields["duration"], *channels), found)


def without_assumed_units(table: Table, readings: Iterable[ColumnReading]) -> Table:
    """A unit that was only assumed stays out of the header, so that `run` assumes it too, and says so."""
    assumed = {channel_of(one.quantity) for one in readings if one.quantity and one.unit_from == "default"}
    assumed &= {"speed_over_ground", "shaft_power"}
    columns = [
        column._replace(field=column.field._replace(unit="")) if column.field.name in assumed else column
        for column in table.columns
    ]
    return table._replace(columns=columns)


def reduce_page(origin: Origin, found: Reduction, findings: Sequence[Finding]) -> Page:
    document = reduce_document(origin, found, findings)
    runs = document["runs"]
    limits = found.limits
    spans = tabulate("", "", [_times(name, name, for_people=True) for name in ("start", "end")], found).columns
    windows = runs.view("run duration samples spikes set_aside", "Windows")
    windows.columns[1:1] = spans

    def of_motion(part: str) -> str:
        return " ".join(["run", *(f"{name}_{part}" for name in MOTION)])

    approaches = runs.view(f"run {APPROACH}", "The propeller in the approaches", _APPROACH_NOTE)
    means = runs.view(f"run heading {' '.join(MOTION)}", "Means", "± is the 95 % interval of each mean.")
    blocks = [
        windows,
        means,
        approaches,
        runs.view("run wind_speed wind_angle", "Relative wind: the mean vector") if found.record.has_wind else None,
        runs.view(of_motion("drift"), "Drift from the start of a run to its end"),
        runs.view(
            of_motion("effective_samples"), "Effective samples", "So many independent samples are worth as much."
        ),
        runs.view(of_motion("normal_p_value"), "Distribution", "How likely a normal distribution is to look so bent."),
    ]
    how = "The windows were given."
    if not found.are_given:
        how = (
            f"A run lasts {limits.shortest_run:g} s or more, within {limits.heading_tolerance / DEGREE:g}° of its "
            f"heading and {limits.shaft_speed_tolerance * 100:g} % of its shaft speed, after the speed has settled."
        )

    def appendix() -> Appendix:
        from .figures import reduce_figures

        return Appendix(reduce_figures(found))

    count = len(found.time)
    share = np.sum(found.windows.lengths) / len(found.record.time)
    return Page(
        subject="Runs from a logger's record",
        origins=[origin],
        answer=[
            Line(
                f"{counted(count, 'run' if found.are_given else 'steady run')}, in {share * 100:.0f} % of the record",
                "lead",
            ),
            Line(f"{extent(found.record)}. {how}", "quiet"),
        ],
        findings=findings,
        blocks=[windows, means],
        full=[block for block in blocks if block and not all(column.is_empty for column in block.columns[1:])],
        files=[run_table(found), runs],
        document=document,
        appendix=appendix,
    )
