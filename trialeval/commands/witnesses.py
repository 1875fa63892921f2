"""What the witnesses say: as JSON, as a table, and in sentences."""

from collections.abc import Collection, Iterator, Mapping
from operator import itemgetter
from typing import Any

from trialeval.analysis.rational.result import Result
from trialeval.analysis.witnesses import WITNESSED, RecordComparison, difference_words, protocol_values
from trialeval.core.findings import listing
from trialeval.core.units import UNITS
from trialeval.model.trial import Trial
from trialeval.model.witnesses import SteadyLeg
from trialeval.render.page import Line
from trialeval.render.table import Field, Fields, Table, record, tabulate, tabulate_rows

from .choices import OUTCOME_FIELDS, outcome_words
from .contract import signed_knots

_COMPARISON_FIELDS: Fields[RecordComparison] = (
    Field("file", "witness", "", lambda one: one.file),
    Field("quantity", "quantity", "", lambda one: one.quantity),
    Field("runs", "runs", "", lambda one: list(one.runs)),
    Field("mean_difference", "", "", lambda one: one.mean_difference and one.mean_difference / UNITS[one.unit].size),
    Field("unit", "", "", lambda one: one.unit),
    Field("change", "", "kn", lambda one: one.change),
    Field("agrees", "agrees", "", lambda one: one.agrees),
)


def witness_section(result: Result | None) -> dict[str, Any] | None:
    """The JSON's `witness`; None without any."""
    if result is None or result.testimony is None:
        return None
    clock = result.trial.clock
    leg_fields: Fields[tuple[str, SteadyLeg]] = (
        Field("file", "", "", lambda one: one[0]),
        Field("start", "", "", lambda one: clock.label(one[1].start)),
        Field("end", "", "", lambda one: clock.label(one[1].end)),
        Field("course", "", "deg", lambda one: one[1].course),
        Field("speed_over_ground", "", "kn", lambda one: one[1].speed),
    )
    return {
        "comparisons": tabulate_rows("witnesses", "Witnesses", _COMPARISON_FIELDS, result.testimony.comparisons),
        "unlisted_runs": tabulate_rows("unlisted_runs", "", leg_fields, result.testimony.unlisted),
        **record(OUTCOME_FIELDS, result.testimony.answer),
    }


def _covered(runs: Collection[int], trial: Trial) -> str:
    count = int(trial.used.sum())
    return f"all {count} runs" if len(runs) == count else trial.name_runs(runs)


def witness_table(result: Result) -> Table:
    """For people. It has no rows without a witness."""
    count = int(result.trial.used.sum())
    fields: Fields[RecordComparison] = (
        _COMPARISON_FIELDS[0],
        Field("quantity", "record", "", lambda one: one.words),
        Field("runs", "runs", "", lambda one: f"{len(one.runs)} of {count}"),
        Field("difference", "less protocol", "", difference_words, is_typed=True),
        Field("change", "effect on speed", "kn", lambda one: signed_knots(one.change), is_typed=True),
        _COMPARISON_FIELDS[-1],
    )
    comparisons = result.testimony.comparisons if result.testimony else ()
    return tabulate_rows("witnesses", "The witnesses against the protocol", fields, comparisons)


def witness_lines(result: Result) -> Iterator[Line]:
    """The answer by the witnesses' values, which stands beside the deciding one."""
    testimony = result.testimony
    if testimony and testimony.comparisons:
        outcome = outcome_words(testimony.answer) or "no answer"
        yield Line(f"By the witnesses' values, at the same conditions: {outcome}. That does not decide.")


def witness_words(result: Result) -> str:
    """Which records were witnessed, and which rest on the protocol alone."""
    trial = result.trial
    comparisons = result.testimony.comparisons if result.testimony else []
    compared = [one for one in comparisons if one.agrees is not None]
    if not compared:
        return "None. All records rest on the protocol alone."
    groups: dict[tuple[str, str, str], list[str]] = {}
    for one in compared:
        verb = "agrees in" if one.agrees else "differs in"
        groups.setdefault((one.file, verb, _covered(one.runs, trial)), []).append(one.words)
    sentences = [f"{file} {verb} the {listing(words)}, on {runs}." for (file, verb, runs), words in groups.items()]
    alone = []
    for quantity, (words, _, names) in WITNESSED.items():
        covered = {run for one in compared if one.quantity == quantity for run in one.runs}
        rest = set(trial.runs.number[trial.used].tolist()) - covered
        if rest and protocol_values(trial, names[0]) is not None:
            alone.append(f"{words} on {trial.name_runs(rest)}" if covered else words)
    return " ".join([*sentences, f"On the protocol alone: {'; '.join(alone) or 'no record of the runs'}."])


def witness_means_tables(trial: Trial) -> Iterator[Table]:
    """Each witness's means on the runs, so that they can be ticked off against its file."""
    units = {"course": "deg", "shaft_power": "kW", "shaft_speed": "rpm", "speed_over_ground": "kn", "wind_speed": "m/s"}
    by_part = {"height": "m", "depth": "m", "period": "s", "angle": "deg"}
    for number, witness in enumerate(trial.witnesses, 1):
        fields: list[Field[Mapping[str, Any]]] = [Field("run", "run", "", lambda _: trial.runs.number)]
        for name in witness.means:
            unit = units.get(name) or by_part[name.rpartition("_")[2]]
            decimals = 0 if unit in ("deg", "kW") else 2
            fields.append(Field(name, name.replace("_", " "), unit, itemgetter(name), decimals))
        if witness.means:
            yield tabulate(
                f"witness_{number}", f"The run means of {witness.name}", fields, witness.means, witness.clock_words
            )
