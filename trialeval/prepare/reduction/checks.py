"""Checks of a logger's record, and of the means that were taken from it."""

from collections.abc import Iterator, Mapping

import numpy as np

from trialeval.core.findings import Finding, counted, listing, name_runs, note, warning
from trialeval.core.units import DEGREE
from trialeval.model.approaches import unused_approaches
from trialeval.model.quantities import EVIDENCE
from trialeval.model.record import Record, Windows
from trialeval.prepare.shafts import shafts_differ

from .legs import FEWEST_SAMPLES, USUAL_RUN, Steadiness
from .means import Means
from .pipeline import Reduction
from .set_aside import PASSAGE, shares_covered
from .settling import MOST_TREND

MOST_LEFT_OUT = 0.1  # of the rows, or of a run's samples
# From a run's start to its end, as shares of the mean. The speed over ground may drift with the tide.
MOST_DRIFT = {"speed_over_ground": 0.015, "shaft_speed": 0.005, "shaft_power": 0.015}
GROSS_DRIFT = 0.03  # of the speed that the propeller shows; its wake alone does not wander so far
NORMALITY_SIGNIFICANCE = 0.01  # for all runs and channels together


def check_record(record: Record, spikes: int = 0) -> Iterator[Finding]:
    flaws = record.flaws
    counts = {
        "broken row": flaws.broken_rows,
        "row without a time": flaws.rows_without_time,
        "row with a repeated stamp": flaws.repeated_stamps,
        "empty cell": flaws.empty_cells,
        "unreadable or impossible cell": flaws.unreadable_cells,
        "sentence with a bad checksum": flaws.bad_checksums,
        "void fix or reading": flaws.void_fixes,
        "spike": spikes,
    }
    parts = [_plural(count, noun) for noun, count in counts.items() if count]
    sentences = [f"Left out of the log's {record.rows} rows: {listing(parts)}."] if parts else []
    sentences += [f"The log has {counted(record.gaps, 'gap')} in time."] if record.gaps else []
    if flaws.rows_out_of_order:
        sentences.append(f"Its time steps back {counted(flaws.rows_out_of_order, 'time')}, so the rows were sorted.")
    if sentences:
        share = record.rows_left_out / record.rows
        make = note
        remedy = "None is needed, if the logger is known to do this."
        if share > MOST_LEFT_OUT:
            make = warning
            remedy = "Check the log. Saving it from a spreadsheet can cut the seconds off its times."
        yield make("left-out", " ".join(sentences), remedy, figure=(share * 100, MOST_LEFT_OUT * 100, "%"))


@np.errstate(all="ignore")
def check_reduction(reduction: Reduction, used: np.ndarray | bool = True) -> list[Finding]:
    """The findings on the record, and on those of its runs that are in use."""
    record = reduction.record
    is_aside = np.isin(reduction.numbers, list(reduction.set_aside))
    found = [*check_faults(record, reduction.windows, used & np.ones_like(is_aside), reduction.set_aside)]
    if passages := [number for number, reason in reduction.set_aside.items() if reason == PASSAGE]:
        message = f"{name_runs(passages, 'Run')} set aside as a passage: steady, but no part of a double run."
        found.append(note("passage", message, "If it is a run of the trial, give the windows yourself.", runs=passages))
    used = used & ~is_aside
    return [
        *found,
        *check_record(reduction.record, int(reduction.spikes.sum())),
        *_unsettled(reduction),
        *_unsteady(reduction, used),
        *_sparse(reduction, used),
        *_drifts(reduction, used),
        *_approaches(reduction),
        *_distributions(reduction, used),
    ]


def check_faults(
    record: Record, windows: Windows | None = None, used: np.ndarray | bool = True, set_aside: Mapping[int, str] = {}
) -> Iterator[Finding]:
    """Without runs, a fault is judged by its share of the whole record."""
    for words, is_left_out in dict.fromkeys((fault.words, fault.is_left_out) for fault in record.faults):
        faults = [fault for fault in record.faults if fault.words == words]
        shares = shares_covered(record, windows or Windows.of([(0, len(record.time))]), faults) * used
        spans = _spans([f"{record.moment(one.start)} to {record.moment(one.end)}" for one in faults])
        runs = (np.flatnonzero(shares > (0 if is_left_out else MOST_LEFT_OUT)) + 1).tolist() if windows else []
        message = f"From {spans}{f', on {name_runs(runs)}' if runs else ''}, {words}."
        figure = (shares.max() * 100, MOST_LEFT_OUT * 100, "%")
        if not is_left_out:
            if shares.max() > MOST_LEFT_OUT:  # in a turn the shafts differ as a matter of course
                yield shafts_differ(message, faults[0].is_gross, runs=runs, figure=figure)
            continue
        lost = [run for run in runs if set_aside.get(run) == words]
        message += " Those values are left out." + (
            f" Too little is left of {name_runs(lost)}, so it is set aside." if lost else ""
        )
        make = warning if lost or (not windows and shares.max() > MOST_LEFT_OUT) else note
        yield make("sensor-fault", message, "Check the instrument.", runs=runs, figure=figure)


def _spans(spans: list[str]) -> str:
    return listing(spans if len(spans) <= 6 else [*spans[:5], f"{len(spans) - 5} more times"])


def _plural(count: int, noun: str) -> str:
    if noun.startswith("void") and count > 1:
        return f"{count} void fixes or readings"
    head, *rest = noun.split(" with", 1)
    return " with".join([counted(count, head), *rest])


def _words(name: str) -> str:
    return name.replace("_", " ")


def _unsettled(reduction: Reduction) -> Iterator[Finding]:
    record = reduction.record
    time = record.time
    spans = [
        f"{record.moment(time[start])} to {record.moment(time[end - 1])}" for start, end in reduction.unsettled.pairs()
    ]
    if spans:
        message = f"Heading and shaft speed were steady from {_spans(spans)}, but the speed did not settle."
        remedy = "If that was a run, give the windows yourself, or lower the shortest run."
        yield note("not-settled", message, remedy, figure=(len(spans), 0, ""))


def _unsteady(reduction: Reduction, used: np.ndarray | bool) -> Iterator[Finding]:
    """A window that the user gave may take in a manoeuvre, whose samples would pass for spikes."""
    heading = reduction.means["heading"]
    shaft_speed = reduction.means["shaft_speed"]
    limits = reduction.limits
    for name, spread, limit, size, unit in (
        ("heading", np.hypot(heading.deviation, heading.drift / 3.46), limits.heading_tolerance, DEGREE, "deg"),
        ("shaft speed", shaft_speed.deviation / np.abs(shaft_speed.value), limits.shaft_speed_tolerance, 0.01, "%"),
    ):
        if reduction.are_given and (faulty := used & (spread > limit)).any():
            numbers = reduction.numbers[faulty]
            worst = spread[faulty].max() / size
            yield warning(
                "unsteady",
                f"The {name} is not steady on {name_runs(numbers)}: it scatters by up to {worst:.3g} {unit} "
                f"(limit {limit / size:g} {unit}).",
                "Narrow the window to the steady part.",
                runs=numbers,
                figure=(worst, limit / size, unit),
            )
    share = reduction.spikes / reduction.windows.lengths
    if (faulty := used & (share > MOST_LEFT_OUT)).any():
        numbers = reduction.numbers[faulty]
        worst = share[faulty].max() * 100
        yield warning(
            "unsteady",
            f"On {name_runs(numbers)}, up to {worst:.0f} values in 100 samples were left out as spikes "
            f"(limit {MOST_LEFT_OUT * 100:.0f}).",
            "Look at the record in the report: the window may take in a manoeuvre, or a sensor may be failing.",
            runs=numbers,
            figure=(worst, MOST_LEFT_OUT * 100, "%"),
        )


def _sparse(reduction: Reduction, used: np.ndarray | bool) -> Iterator[Finding]:
    for name, means in reduction.means.items():
        if name not in ("wind_angle", *EVIDENCE) and (faulty := used & (means.samples < FEWEST_SAMPLES)).any():
            numbers = reduction.numbers[faulty]
            fewest = int(means.samples[faulty].min())
            yield warning(
                "few-samples",
                f"The {_words(name)} has as few as {counted(fewest, 'sample')} on {name_runs(numbers)} "
                f"(limit {FEWEST_SAMPLES}).",
                "Check the sensor, and exclude these runs.",
                runs=numbers,
                figure=(fewest, FEWEST_SAMPLES, ""),
            )
        if name in MOST_DRIFT and (stuck := used & (means.samples >= FEWEST_SAMPLES) & np.isnan(means.radius)).any():
            numbers = reduction.numbers[stuck]
            message = f"The {_words(name)} does not scatter on {name_runs(numbers)}, so its mean has no interval."
            yield note("constant", message, "Check that it is measured, and finely enough.", runs=numbers)


def _drifts(reduction: Reduction, used: np.ndarray | bool) -> Iterator[Finding]:
    """Where the propeller shows the speed through water well, it stands in for the speed over ground and the power."""
    shown = reduction.by_propeller
    is_shown = np.zeros(len(reduction.time), dtype=bool)
    if shown is not None:
        ground = reduction.means["speed_over_ground"]
        most_tide = MOST_TREND * reduction.duration / Steadiness().shortest_run
        is_shown = (shown.drift_radius < GROSS_DRIFT) & (np.abs(ground.drift / ground.value) < most_tide)
        # The wake wanders, as the tide does. A slight drift is the ship's own only if both speeds have it.
        over_ground = ground.drift / ground.value * np.sign(shown.drift)
        limit = MOST_DRIFT["speed_over_ground"]
        is_own = (over_ground > limit / 2) | (np.abs(shown.drift) > GROSS_DRIFT)
        # What spoils a run is the rate of the change, and the speed of a long one wanders further.
        is_own &= np.abs(shown.drift) > np.minimum(limit * np.sqrt(reduction.duration / USUAL_RUN), GROSS_DRIFT)
        remedy = "The ship was not steady: give a later or shorter window."
        words = "speed through water that the propeller shows"
        yield from _drift(reduction.numbers, words, shown, limit, used & is_shown & is_own, remedy)
    remedy = "Unless tide or wind explain it, the ship was not steady: give a later or shorter window."
    for name, limit in MOST_DRIFT.items():
        counts = used & (~is_shown | (name == "shaft_speed"))
        yield from _drift(reduction.numbers, _words(name), reduction.means[name], limit, counts, remedy)


def _drift(
    numbers: np.ndarray, words: str, means: Means, limit: float, counts: np.ndarray, remedy: str
) -> Iterator[Finding]:
    share = np.abs(means.drift / means.value)
    faulty = counts & (share > limit) & ~(np.abs(means.drift) < means.drift_radius)
    if faulty.any():
        worst = share[faulty].max() * 100
        message = (
            f"The {words} drifts by up to {worst:.2g} % within {name_runs(numbers[faulty])} (limit {limit * 100:g} %)."
        )
        yield warning("drift", message, remedy, runs=numbers[faulty], figure=(worst, limit * 100, "%"))


def _approaches(reduction: Reduction) -> Iterator[Finding]:
    approaches = reduction.approaches
    if approaches is None:
        return
    if approaches.why_unused:
        yield unused_approaches(approaches.why_unused)
    elif approaches.lag and (seconds := approaches.lag.seconds):
        message = (
            f"In the turns, the shaft's instruments are {abs(seconds):.0f} ± {approaches.lag.radius:.0f} s "
            f"{'behind' if seconds > 0 else 'ahead of'} the GPS. That lag was taken out of the approaches."
        )
        yield note("lag", message, "None is needed. Check the clocks, and any filter.", figure=(seconds, 0, "s"))


def _distributions(reduction: Reduction, used: np.ndarray | bool) -> Iterator[Finding]:
    tests = sum(int(np.isfinite(p_values).sum()) for p_values in reduction.normal_p_values.values())
    limit = NORMALITY_SIGNIFICANCE / max(tests, 1)
    for name, p_values in reduction.normal_p_values.items():
        if (faulty := used & (p_values < limit)).any():
            numbers = reduction.numbers[faulty]
            least = p_values[faulty].min()
            yield note(
                "samples-not-normal",
                f"The samples of the {_words(name)} are not normally distributed on {name_runs(numbers)}: "
                f"p = {least:.2g} (limit {limit:.2g}).",
                "Look at the record in the report. Regular waves do this harmlessly; a step does not.",
                runs=numbers,
                figure=(least, limit, ""),
                is_technical=True,
            )
