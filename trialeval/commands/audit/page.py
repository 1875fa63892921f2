"""The page of `trialeval audit`: in plain words, which differences exceed our interval."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trialeval.analysis.comparison.audit import Audit, ReportedDifference
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.contract import path_table, signed_knots
from trialeval.commands.run.answer import answer_lines
from trialeval.commands.run.document import CONTRACT_FIELDS, CURRENT_FIELDS
from trialeval.core.findings import name_runs
from trialeval.core.provenance import Origin
from trialeval.core.units import KNOT, knots, power_decimals
from trialeval.render.page import Appendix, Line, Page, envelope
from trialeval.render.table import Field, Fields, record, tabulate, with_radius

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
)


def audit_document(origin: Origin, found: Audit | None, error: Exception | None = None) -> dict[str, Any]:
    solution = found and found.evaluation.solution
    return envelope(origin, found.findings if found else (), error) | {
        "reported": record(REPORTED_FIELDS, found),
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
            *(_in_words(found, solution) if solution.trial.reported else ()),
            Line(""),
            Line("Our evaluation", "lead"),
            *ours,
            Line(solution.method_sentences(), "quiet"),
        ],
        findings=found.findings,
        blocks=blocks[:1],
        full=blocks,
        files=[runs],
        document=document,
        appendix=appendix,
        verdict=solution.answer.verdict,
        way=[path_table(solution)] if solution.trial.reported_speed else [],
    )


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
    yield Line(text, "good" if found.is_claim_within else "open")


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
    which = "every run" if is_all else name_runs(solution.trial.runs.number[difference.exceeds])
    return f"outside our interval on {which}"
