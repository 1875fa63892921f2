"""The page of `trialeval audit`: in plain words, which differences exceed our interval."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trialeval.analysis.comparison.audit import Audit, ReportedDifference, ReportedStep
from trialeval.analysis.contract.settlement import Settlement
from trialeval.analysis.rational.result import attempts_of
from trialeval.analysis.rational.solution import Solution
from trialeval.analysis.traditional.method import what_it_lacks
from trialeval.commands.contract import CORRECTION_WORDS, path_table, signed_knots, where_it_counts
from trialeval.commands.run.answer import answer_lines
from trialeval.commands.run.document import CONTRACT_FIELDS, CURRENT_FIELDS
from trialeval.commands.run.fits import fits_section
from trialeval.core.findings import listing
from trialeval.core.provenance import Origin
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, kilowatts, knots, money, power_decimals
from trialeval.model.conventions import METHOD_WORDS
from trialeval.render.page import Appendix, Line, Page, envelope
from trialeval.render.table import Field, Fields, Table, record, tabulate, tabulate_rows, with_radius

# For each difference: its unit, its decimals, and the words for it.
_DIFFERENCES = {
    "current": ("kn", 3, "Current"),
    "power_ratio": ("", 4, "K_P against the propeller line"),
    "speed": ("kn", 2, "Speed at the reported power"),
    "power": ("kW", None, "Power at the reported speed"),
    "shaft_speed": ("rpm", 2, "Shaft speed at the reported speed"),
}


def _difference_fields(name: str) -> Fields[Audit]:
    """A difference at the runs, whether it exceeds our radius there, and its mean."""
    unit, decimals, _ = _DIFFERENCES[name]
    figures = 3 if decimals is None else None

    def exceeds(found: Audit) -> list[bool | None]:
        difference = found.differences[name]
        known = difference.judged & np.isfinite(difference.at_runs.radius)
        return [bool(beyond) if is_known else None for beyond, is_known in zip(difference.exceeds, known)]

    at_runs = Field[Audit](
        f"{name}_difference", "difference", unit, lambda a: a.differences[name].at_runs, decimals, figures, True
    )
    return (
        at_runs,
        Field(f"{name}_exceeds", "outside", "", exceeds),
        at_runs._replace(get=lambda a: a.differences[name].mean),
    )


RUN_FIELDS: Fields[Audit] = (
    Field("run", "run", "", lambda a: a.evaluation.trial.runs.number),
    Field("used", "used", "", lambda a: a.evaluation.trial.used),
    Field("reported_current", "current", "kn", lambda a: a.current, 2),
    Field("reported_speed_through_water", "speed", "kn", lambda a: a.speed, 2),
    Field("reported_shaft_power", "power", "kW", lambda a: a.power, figures=4),
    Field("reported_shaft_speed", "shaft speed", "rpm", lambda a: a.shaft_speed, 1),
    Field("reported_advance_ratio", "J", "", lambda a: a.advance_ratio, 4),
    Field("reported_power_ratio", "K_P", "", lambda a: a.power_ratio, 4),
    *(field for name in _DIFFERENCES for field in _difference_fields(name)[:2]),
    Field("resistance", "resistance", "kN", lambda a: a.resistance, figures=4, radius=True),
)
REPORTED_FIELDS: Fields[Audit] = (
    Field("current_is_implied", "", "", lambda a: a.is_current_implied),
    Field("current_mean", "", "kn", lambda a: a.tide and a.tide.coefficients[0], radius=True),
    Field("current_amplitude", "", "kn", lambda a: a.tide and a.tide.amplitude, radius=True),
    Field("current_scatter", "", "kn", lambda a: a.tide_fit and a.tide_fit.residual_std),
    *(_difference_fields(name)[2] for name in _DIFFERENCES),
    Field("propulsive_efficiency", "", "", lambda a: a.efficiency),
    Field("speed", "", "kn", lambda a: a.evaluation.trial.reported_speed),
    Field("contract_speed_difference", "", "kn", lambda a: a.claim, radius=True),
    Field("is_speed_within", "", "", lambda a: a.is_claim_within),
    Field("verdict", "", "", lambda a: a.claimed_verdict),
    Field("penalty", "", "", lambda a: a.claimed_settlement and a.claimed_settlement.penalty),
    Field("currency", "", "", lambda a: a.claimed_settlement and a.claimed_settlement.currency),
    Field("may_cancel", "", "", lambda a: a.claimed_settlement and a.claimed_settlement.may_cancel),
)


def _our_change(method: str) -> Field[ReportedStep]:
    return Field(
        f"{method}_change", METHOD_WORDS[method].removeprefix("the "), "kn", lambda step: step.ours.get(method), 2
    )


REPORTED_STEP_FIELDS: Fields[ReportedStep] = (
    Field("step", "correction for", "", lambda step: step.name),
    Field("reported_change", "reported", "kn", lambda step: step.theirs, 2),
    *map(_our_change, METHOD_WORDS),
    Field("difference", "reported less agreed", "kn", lambda step: step.difference, 2),
)


def audit_document(origin: Origin, found: Audit | None, error: Exception | None = None) -> dict[str, Any]:
    solution = found and found.evaluation.solution
    title = "Their corrections beside ours"
    steps = tabulate_rows("reported_steps", title, REPORTED_STEP_FIELDS, found.steps if found else ())
    return envelope(origin, found.findings if found else (), error) | {
        "reported": record(REPORTED_FIELDS, found) | {"steps": steps},
        "fits": fits_section(found.evaluation.attempts if found else attempts_of(error), error),
        "current": record(CURRENT_FIELDS, solution),
        "contract": record(CONTRACT_FIELDS, solution.answer if solution else None),
        "runs": tabulate("runs", "Runs", RUN_FIELDS, found),
    }


def audit_page(found: Audit) -> Page:
    solution = found.evaluation.solution
    document = audit_document(solution.trial.origin, found)
    runs = document["runs"]
    reported = runs.rows_at(np.isfinite([found.current, found.speed, found.power, found.shaft_speed]).any(axis=0))
    tables = {
        "current": (
            "reported_current",
            "The current, as " + ("their speeds imply it" if found.is_current_implied else "reported"),
        ),
        "power_ratio": ("reported_advance_ratio reported_power_ratio", "Their points against our propeller line"),
        "speed": ("reported_shaft_power reported_speed_through_water", "Their speed against our nominal curve"),
        "power": ("reported_speed_through_water reported_shaft_power", "Their power against our nominal curve"),
        "shaft_speed": (
            "reported_speed_through_water reported_shaft_speed",
            "Their shaft speed against our nominal curve",
        ),
    }
    blocks = [
        reported.view(f"run {columns} {name}_difference {name}_exceeds", title)
        for name, (columns, title) in tables.items()
        if found.differences[name].judged.any()
    ]
    if found.resistance is not None:
        note = f"Our nominal power over the speed, times their mean propulsive efficiency of {found.efficiency:.3f}."
        table = runs.rows_at(np.isfinite(found.resistance.value))
        blocks.append(table.view("run reported_speed_through_water resistance", "Resistance", note))

    def appendix() -> Appendix:
        from trialeval.commands.run.statements import particulars

        from .figures import audit_figures

        plots = audit_figures(found, solution)
        return Appendix(plots[1:], particulars(solution.trial), front=plots[0] if plots else None)

    ours = [line._replace(tone=line.tone.replace("lead", "")) for line in answer_lines(solution)]
    return Page(
        subject="Audit of reported results",
        origins=[solution.trial.origin],
        answer=[
            *_claim_in_words(found),
            *_largest_difference(found),
            *(_in_words(found, solution) if solution.trial.reported else ()),
            Line(""),
            Line("Our evaluation", "lead"),
            *ours,
            Line(solution.method_sentences(), "quiet"),
        ],
        findings=found.findings,
        run_labels=solution.trial.runs.label_of,
        blocks=blocks[:1],
        full=blocks,
        files=[runs, document["reported"]["steps"]],
        document=document,
        appendix=appendix,
        verdict=solution.answer.verdict,
        way=_claim_tables(found, document["reported"]["steps"]),
    )


def _claim_tables(found: Audit, steps: Table) -> list[Table]:
    """The corrections, and the claim in money beside each of our methods."""
    trial = found.evaluation.trial
    if trial.reported_speed is None:
        return [steps]
    rows = [("Reported", Uncertain(trial.reported_speed), found.claimed_verdict, found.claimed_settlement)]
    for name, solution in found.solutions.items():
        answer = solution.answer
        label = METHOD_WORDS[name].capitalize() + (", as agreed" if solution is found.evaluation.solution else "")
        rows.append((label, answer.deciding.speed or Uncertain(np.nan), answer.verdict, answer.settlement))
    fields: Fields[tuple[str, Uncertain, str | None, Settlement | None]] = (
        Field("evaluation", "", "", lambda row: row[0]),
        Field("speed", "speed", "kn", lambda row: row[1], 2, radius=True),
        Field("verdict", "verdict", "", lambda row: row[2] and row[2].replace("-", " ")),
        Field("penalty", "penalty", "", lambda row: _sum_due(row[3])),
    )
    note = ""
    if len(rows) == 2:
        lacking = what_it_lacks(trial)
        note = f"The traditional method needs {listing(lacking)}." if lacking else "Our other method has no answer."
    title = f"Speed at {kilowatts(trial.reference_power)}{where_it_counts(found.evaluation.answer)}"
    claims = tabulate_rows("claims", title, fields, rows, note)
    return [steps if steps.length else path_table(found.evaluation.solution), claims]


def _sum_due(settlement: Settlement | None) -> str | None:
    return None if settlement is None or settlement.penalty is None else money(settlement.penalty, settlement.currency)


def _largest_difference(found: Audit) -> Iterator[Line]:
    stated = [step for step in found.steps if step.difference is not None]
    if not stated:
        return
    largest = max(stated, key=lambda step: abs(step.difference or 0.0))
    name = CORRECTION_WORDS.get(largest.name, largest.name)
    text = f"The correction for the {name} differs most: theirs less ours is {signed_knots(largest.difference)} kn."
    if found.claim:
        rest = found.claim.value - sum(step.difference or 0.0 for step in stated)
        text += f" Their corrections leave {signed_knots(rest)} kn of the whole difference unexplained."
    yield Line(text)


def _claim_in_words(found: Audit) -> Iterator[Line]:
    theirs = found.evaluation.trial.reported_speed
    if theirs is None:
        return
    start = f"The reported speed of {knots(theirs)}"
    ours = found.evaluation.answer.deciding.speed
    if found.claim is None or ours is None or found.is_claim_within is None:
        yield Line(f"{start} cannot be judged: we have no speed with an interval.", "open")
        return
    where = "within" if found.is_claim_within else "outside"
    text = f"{start} lies {where} our interval, {with_radius(ours, 'kn', 2)}."
    text += f" It differs by {signed_knots(found.claim.value)} kn."
    settlement = found.evaluation.answer.settlement
    claimed, due = _sum_due(found.claimed_settlement), _sum_due(settlement)
    if claimed and due:
        text += f" It costs {claimed}, and ours {'the same' if claimed == due else due}."
    yield Line(text, "good" if found.is_claim_within and claimed == due else "open")


def _in_words(found: Audit, solution: Solution) -> Iterator[Line]:
    yield Line("The reported results minus ours, on average", "lead")
    for name, (unit, decimals, words) in _DIFFERENCES.items():
        difference = found.differences[name]
        if (mean := difference.mean) is None:
            yield Line(f"{words}: not reported for a run in use.", "quiet")
            continue
        size = with_radius(
            mean, unit, power_decimals(solution.trial.reference_power) if decimals is None else decimals, "+"
        )
        yield Line(f"{words}: {size}, {_judgement(difference, solution)}.", "open" if difference.exceeds.any() else "")
    if found.tide is not None and found.tide_fit is not None and (amplitude := found.tide.amplitude):
        text = f"A tide fitted to their current has a mean of {found.tide.coefficients.value[0] / KNOT:z.3f} kn"
        text += f" and an amplitude of {amplitude.value / KNOT:.3f} kn"
        scatter = f"; they scatter about it by {knots(found.tide_fit.residual_std)}" if found.tide_fit.dof else ""
        yield Line(f"{text}{scatter}.")


def _judgement(difference: ReportedDifference, solution: Solution) -> str:
    if not np.isfinite(difference.at_runs.radius[difference.judged]).any():
        return "and we have no interval to judge it by"
    if not difference.exceeds.any():
        return "within our interval on every run"
    is_all = difference.exceeds.sum() == difference.judged.sum()
    which = "every run" if is_all else solution.trial.name_runs(solution.trial.runs.number[difference.exceeds])
    return f"outside our interval on {which}"
