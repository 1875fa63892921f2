"""The page of `trialeval monitor`. Programs get every sample or window; people get an overview."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.monitoring.checks import check_readings, check_vague
from trialeval.analysis.monitoring.readings import Calibration, Readings, by_sample, by_window, shortest_average
from trialeval.commands.record_fields import RECORD_FIELDS, extent, quantity_field
from trialeval.commands.run.staged import LINE_FIELDS
from trialeval.core.clock import duration_words
from trialeval.core.findings import Finding, warnings_first
from trialeval.core.least_squares import root_mean_square
from trialeval.core.provenance import Origin
from trialeval.core.units import HOUR, KNOT, fixed_point, knots
from trialeval.model.quantities import MOTION
from trialeval.model.record import Record
from trialeval.prepare.reduction.checks import check_faults, check_record
from trialeval.render.long_tables import LONG
from trialeval.render.page import Appendix, Line, Page, envelope
from trialeval.render.table import Field, Fields, Stamps, Table, radius_text, record, tabulate, within

MOST_ROWS_SHOWN = 40
MOST_WINDOWS = 3000  # for the summary and the figures
_ROUND_LENGTHS = [
    *(1, 2, 5, 10, 20, 30),
    *(60 * n for n in (1, 2, 5, 10, 15, 20, 30)),
    *(HOUR * n for n in (1, 2, 3, 6, 12)),
]


class Monitored(NamedTuple):
    record: Record
    average: float | None
    rows: Readings | None  # as asked for; None where no output shows them
    windows: Readings  # short ones: a single sample's noise would decide whether it counts as in range


def _measured(name: str) -> Field[Readings]:
    return quantity_field(name, lambda r: r.channels.get(name))


def _result(name: str, label: str, unit: str) -> Field[Readings]:
    decimals, figures = (2, None) if unit == "kn" else (None, 3 if name == "power_excess" else 4)
    return Field(name, label, unit, lambda r: (r.values[name], r.radii[name]), decimals, figures, True)


READING_FIELDS: Fields[Readings] = (
    Field("samples", "samples", "", lambda r: r.samples),
    *map(_measured, ("heading", *MOTION)),
    Field("wind_axial", "head wind", "m/s", lambda r: r.channels.get("wind_ahead"), 1),
    Field("advance_ratio", "J", "", lambda r: r.advance_ratio, 3),
    Field("in_range", "in range", "", lambda r: r.in_range),
    Field("at_trial_speed", "at trial speed", "", lambda r: r.at_trial_speed),
    _result("speed_through_water", "through water", "kn"),
    _result("current", "current", "kn"),
    _result("nominal_power", "nominal power", "kW"),
    _result("model_power", "model", "kW"),
    _result("power_excess", "excess", "kW"),
    _measured("speed_log"),
)


def _quantile(name: str, share: float) -> Callable[[Readings], object]:
    def get(windows: Readings) -> float | None:
        values = windows.values[name][windows.in_range & np.isfinite(windows.values[name])]
        return float(np.quantile(values, share)) if len(values) else None

    return get


def _excess(windows: Readings) -> tuple[float, float] | None:
    """The median excess of power and its radius, which includes the calibration's: no averaging lessens that."""
    kept = windows.in_range & windows.at_trial_speed & np.isfinite(windows.values["power_excess"])
    if not kept.any():
        return None
    model = windows.values["model_power"][kept]
    channels = {name: v[kept] for name, v in windows.channels.items()}
    shares = windows.values["power_excess"][kept] / model
    radius = np.median(windows.calibration.radii(channels)["power_excess"] / model)
    own = np.median(windows.radii["power_excess"][kept] / model) ** 2 - radius**2
    return float(np.median(shares)), float(np.sqrt(radius**2 + np.fmax(own, 0) / kept.sum()))


def _against_log(figure: Callable[[np.ndarray, np.ndarray], float]) -> Callable[[Readings], object]:
    """A figure of our speed less the speed log's, and of our interval."""

    def get(windows: Readings) -> float | None:
        differences = windows.values["speed_through_water"] - windows.channels.get("speed_log", np.nan)
        kept = windows.in_range & np.isfinite(differences)
        return float(figure(differences[kept], windows.radii["speed_through_water"][kept])) if kept.any() else None

    return get


SUMMARY_FIELDS: Fields[Readings] = (
    Field("in_range", "", "%", lambda w: np.average(w.in_range, weights=w.samples)),
    *(
        Field(f"{name}_{part}", "", "kn", _quantile(name, share))
        for name in ("speed_through_water", "current")
        for part, share in (("low", 0.05), ("median", 0.5), ("high", 0.95))
    ),
    Field("power_excess", "", "%", _excess, radius=True),
    Field("speed_log_difference", "", "kn", _against_log(lambda differences, _: np.mean(differences))),
    Field("speed_log_difference_rms", "", "kn", _against_log(lambda differences, _: root_mean_square(differences))),
    Field("speed_log_covered", "", "%", _against_log(lambda differences, radii: np.mean(np.abs(differences) < radii))),
)
_LINE: Fields[Calibration] = within(lambda c: c.propeller.line, LINE_FIELDS)
CALIBRATION_FIELDS: Fields[Calibration] = (
    Field("id", "", "", lambda c: c.trial.origin.id),
    Field("file", "", "", lambda c: c.trial.origin.file),
    Field("input_sha256", "", "", lambda c: c.trial.origin.sha256),
    Field("lowest_advance_ratio", "", "", lambda c: c.advance_ratios[0]),
    Field("highest_advance_ratio", "", "", lambda c: c.advance_ratios[1]),
    *_LINE,
    Field("wake_allowance", "", "%", lambda c: c.wake_allowance),
)


def monitored(calibration: Calibration, log: Record, average: float | None, wants_rows: bool) -> Monitored:
    windows = by_window(calibration, log, _round_length(log, MOST_WINDOWS, max(shortest_average(log), 120)))
    rows = None
    if average:  # for every output, since the findings count its spikes
        rows = by_window(calibration, log, average)
    elif wants_rows or len(log.time) <= MOST_ROWS_SHOWN:
        rows = by_sample(calibration, log)
    return Monitored(log, average, rows, windows)


def monitor_document(
    origin: Origin, found: Monitored | None, findings: Sequence[Finding], error: Exception | None = None
) -> dict[str, Any]:
    return envelope(origin, findings, error) | {
        "calibration": record(CALIBRATION_FIELDS, found and found.windows.calibration),
        "log": record(RECORD_FIELDS, found and found.record),
        "average_s": found and found.average,
        "summary": record(SUMMARY_FIELDS, found and found.windows),
        "samples": _table(found and found.rows, found and found.record),
    }


def monitor_page(origin: Origin, found: Monitored, notes: Sequence[Finding]) -> Page:
    log = found.record
    calibration = found.windows.calibration
    spikes = found.rows.spikes if found.rows else 0
    shown = found.rows
    length = found.average
    note = "The current is along the heading. ± is the 95 % interval."
    if shown is None or len(shown.time) > MOST_ROWS_SHOWN:
        length = _round_length(log, MOST_ROWS_SHOWN, max(shortest_average(log), found.average or 0))
        # Of a long record the short windows are averaged, which spares a pass over its samples.
        windows = found.windows
        brief = replace(log, time=windows.time, channels=windows.channels) if len(log.time) > LONG else log
        shown = by_window(calibration, brief, length)
        note += (
            " --csv and --json give every "
            f"{f'window of {duration_words(found.average)}' if found.average else 'sample'}."
        )
    vague = check_vague(found.windows, shown, *filter(None, [found.rows]))
    checks = [*check_readings(found.windows), *vague, *check_faults(log), *check_record(log, spikes)]
    findings = warnings_first([*checks, *notes])
    document = monitor_document(origin, found, findings)
    title = f"Means over {duration_words(length)}" if length else "Samples"

    def appendix() -> Appendix:
        from .figures import monitor_figures

        return Appendix(monitor_figures(found.windows, log))

    trial = calibration.trial
    return Page(
        subject="Monitoring",
        origins=[trial.origin, origin],
        answer=[
            *_answer(document["summary"]),
            *_wake_line(calibration),
            Line(
                f"{extent(log)}. The propeller is that of {trial.origin.id}: a fouled propeller voids its calibration.",
                "quiet",
            ),
        ],
        findings=findings,
        blocks=[
            _table(shown, log, for_people=True).view(
                "time in_range speed_through_water speed_log current shaft_power power_excess", title, note
            )
        ],
        files=[document["samples"]],
        document=document,
        appendix=appendix,
    )


def _table(readings: Readings | None, log: Record | None, for_people: bool = False) -> Table:
    def labels(time: np.ndarray, log: Record) -> Sequence[str]:
        if not for_people:
            return Stamps(time, log.clock)
        moments = [log.moment(one) for one in time.tolist()]
        if log.is_of_many_days:  # the date takes the room of the seconds
            return [moment.rpartition(":")[0] for moment in moments]
        return moments

    times: Fields[Readings] = (
        Field("time", "time", "", lambda r: log and labels(r.time, log)),
        Field("elapsed", "elapsed", "s", lambda r: log and r.time - log.time[0]),
    )
    return tabulate("samples", "Samples", (*times, *READING_FIELDS), readings)


def _answer(summary: dict[str, Any]) -> Iterator[Line]:
    if summary["speed_through_water_median_kn"] is None:
        yield Line("No part of the record gives a speed in the calibrated range.", "open")
        return
    for name, words in (("speed_through_water", "Speed through water"), ("current", "Current along the heading")):
        low, median, high = (summary[f"{name}_{part}_kn"] for part in ("low", "median", "high"))
        if median is None:
            yield Line(f"{words}: unknown, for want of a speed over ground in the calibrated range", "open")
            continue
        yield Line(
            f"{words}: median {knots(median * KNOT)}, mostly {fixed_point(low, 2)} to {knots(high * KNOT)}", "lead"
        )
    if (excess := summary["power_excess_percent"]) is not None:
        radius = summary["power_excess_radius_percent"]
        span = "" if radius is None else f" ± {radius_text(radius, 1)}"
        yield Line(f"Power against the trial's model: median {fixed_point(excess, 1, '+')}{span} %", "lead")
    if (difference := summary["speed_log_difference_kn"]) is not None:
        yield Line(
            f"Against the ship's speed log: {fixed_point(difference, 2, '+')} kn on average, "
            f"{summary['speed_log_difference_rms_kn']:.2f} kn rms. The log is within our interval for "
            f"{summary['speed_log_covered_percent']:.0f} % of the time."
        )
    yield Line(f"These are of the {summary['in_range_percent']:.0f} % of the record that is in the calibrated range.")


def _wake_line(calibration: Calibration) -> Iterator[Line]:
    if calibration.wake_allowance > 0.001:
        percent = 100 * calibration.wake_allowance
        text = f"The intervals allow {percent:.1f} % in speed for the wake's change since the trial"
        yield Line(text + (", and more for another draught." if calibration.draught else ", at her draught on trial."))


def _round_length(log: Record, most_windows: int, shortest: float) -> float:
    """The shortest round length that cuts the record into so few windows."""
    least = max(shortest, len(log.time) * log.step / most_windows)
    lengths = (*_ROUND_LENGTHS, *(24 * HOUR * 2**power for power in range(40)))
    return next(
        (one for one in lengths if one >= least and np.count_nonzero(np.diff(log.time // one)) < most_windows),
        lengths[-1],
    )
