"""The answer to the contract, as fields and in sentences. Every command that gives a verdict uses these."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from trialeval.analysis.contract.answer import Answer, ReferenceSpeed
from trialeval.analysis.contract.correlation import Correlation
from trialeval.analysis.contract.curves import round_speeds
from trialeval.analysis.contract.limits import Limit, conditions_of
from trialeval.analysis.contract.settlement import Settlement
from trialeval.analysis.contract.steps import Step
from trialeval.analysis.rational.solution import Solution
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, fixed_point, kilowatts, knots, money
from trialeval.model.contract import Contract, PowerClause, Terms
from trialeval.render.page import Line
from trialeval.render.table import Column, Field, Fields, Table, record, tabulate_rows, with_radius

VERDICT_TONES = {"met": "good", "not-met": "bad", "undecided": "open"}
ON_PRIORS = "rests on the stated height and on typical ships more than on the runs"
SPEED_FIELDS: Fields[Uncertain] = (Field("speed", "speed", "kn", lambda speed: speed, 2, radius=True),)


def _description(step: Step) -> str:
    return f"{step.label}. It {ON_PRIORS}" if step.rests_on_priors else step.label


STEP_FIELDS: Fields[Step] = (
    Field("step", "step", "", lambda step: step.name),
    Field("speed", "speed", "kn", lambda step: step.speed, 2, radius=True),
    Field("change", "change", "kn", lambda step: step.change, 2),
    Field("description", "description", "", _description),
)
PATH_FIELDS: Fields[Step] = (
    Field("step", "correction for", "", lambda step: f"{step.label} †" if step.rests_on_priors else step.label),
    Field("change", "change", "kn", lambda step: signed_knots(step.change), is_typed=True),
    Field("speed", "speed", "kn", lambda step: step.speed, 2, radius=True),
)
SETTLEMENT_FIELDS: Fields[Settlement] = (
    Field("shortfall", "shortfall", "kn", lambda s: s.shortfall, 2),
    Field("penalty", "penalty", "", lambda s: s.penalty, 0),
    Field("currency", "currency", "", lambda s: s.currency),
    Field("chance_of_penalty", "chance of a penalty", "%", lambda s: s.chance_of_penalty, 0),
    Field("may_cancel", "may cancel", "", lambda s: s.may_cancel),
)
PENALTY_RANGE_FIELDS: Fields[Settlement] = (
    Field("least_penalty", "least penalty", "", lambda s: s.least_penalty, 0),
    Field("most_penalty", "most penalty", "", lambda s: s.most_penalty, 0),
)
LIGHT_RUNNING: Field[Answer] = Field("light_running", "light running", "%", lambda a: a.light_running, 1, radius=True)
EEDI_FIELDS: Fields[ReferenceSpeed] = (
    Field("speed", "speed", "kn", lambda eedi: eedi.speed, 2, radius=True),
    Field("shaft_power", "shaft power", "kW", lambda eedi: eedi.shaft_power),
)
CORRELATION_FIELDS: Fields[Correlation] = (
    Field("cp", "C_P", "", lambda found: found.power, 3, radius=True),
    Field("cn", "C_N", "", lambda found: found.shaft_speed, 3, radius=True),
)
CORRECTION_WORDS = {
    "water_depth": "depth",
    "contract_depth": "contract's depth",
    "contract_wind": "contract's wind",
    "curve": "fitted curve",
}
_DOUBT = {"yard": "the upper end of the interval", "owner": "the lower end of the interval"}


def settlement_section(answer: Answer | None) -> dict[str, Any] | None:
    if answer is None or answer.settlement is None:
        return None
    return record((*SETTLEMENT_FIELDS, *PENALTY_RANGE_FIELDS), answer.settlement)


def steps_and_settlement(answer: Answer | None) -> dict[str, Any]:
    return {
        "steps": tabulate_rows("steps", "Corrections", STEP_FIELDS, answer.steps if answer else ()),
        "curve": deciding_curve(answer),
        "settlement": settlement_section(answer),
    }


def trial_condition(answer: Answer | None, steps: Sequence[Step]) -> dict[str, Any]:
    speed = record(SPEED_FIELDS, answer.at_trial.reference_speed if answer else None)
    return speed | {"steps": tabulate_rows("trial_steps", "Corrections on trial", STEP_FIELDS, steps)}


def path_table(solution: Solution, with_margin: bool = True) -> Table:
    answer = solution.answer
    rows = solution.path
    guaranteed = answer.trial.contract.speed
    if with_margin and guaranteed and answer.deciding.margin:
        rows.append(Step("margin", f"Margin over the contract's {knots(guaranteed)}", lambda: answer.deciding.margin))
    end = "the verdict" if answer.verdict and with_margin else "the answer"
    note = f"† It {ON_PRIORS}." if any(step.rests_on_priors for step in solution.trial_steps) else ""
    return tabulate_rows(
        "path", f"From the GPS to {end}, at {kilowatts(answer.trial.reference_power)}", PATH_FIELDS, rows, note
    )


def way_to_answer(answer: Answer, start: str) -> Table | None:
    """The speed on trial, and each step from there. `start` says what the first speed holds for."""
    if not answer.steps:
        return None
    title = f"From the trial to the contract, at {kilowatts(answer.trial.reference_power)}"
    return tabulate_rows("way", title, PATH_FIELDS, [replace(answer.on_trial, label=start), *answer.steps])


def signed_knots(change: float | None) -> str:
    return "" if change is None else fixed_point(change / KNOT, 2, "+")


def _percent(share: float) -> str:
    return f"{100 * share:.4g} %"


def penalty_words(amount: float, currency: str | None) -> str:
    return f"penalty {money(amount, currency)}" if amount else "no penalty"


def power_words(clause: PowerClause) -> str:
    """The power as the contract has it."""
    if clause.share_of_mcr:
        return f"{_percent(clause.share_of_mcr)} of the MCR of {kilowatts(clause.stated / clause.share_of_mcr)}"
    places = {"shaft": "at the shaft", "brake": "at the brake", "delivered": "at the propeller"}
    return f"{kilowatts(clause.stated)} {places[clause.place]}"


def power_sum(contract: Contract) -> Iterator[Line]:
    """The sum that leads to the shaft power, unless the contract names that itself."""
    clause = contract.clause
    if clause is None or (clause.place == "shaft" and not clause.sea_margin):
        return
    terms = [power_words(clause)]
    if clause.place != "shaft":
        terms.append(f"{'×' if clause.place == 'brake' else '/'} {clause.shaft_efficiency:g} (shaft efficiency)")
    if clause.sea_margin:
        terms.append(f"/ {1 + clause.sea_margin:g} (sea margin)")
    yield Line(f"Shaft power: {' '.join(terms)} = {kilowatts(clause.in_calm_water)}")


def where_it_counts(answer: Answer) -> str:
    """Goes on from `Speed at 6500 kW`."""
    return f" and {answer.where}" if answer.steps else ""


def verdict_lines(answer: Answer, suffix: str = "") -> Iterator[Line]:
    speed = answer.trial.contract.speed
    if answer.verdict is None or speed is None:
        return
    margin = answer.deciding.margin
    words = f"margin {with_radius(margin, 'kn', 2, '+')}" if margin else "no margin can be given"
    if answer.is_withheld:
        words = "since a warning could change the verdict"
    draught = "contract" if answer.conversion else "trial"
    text = f"Contract {knots(speed)}: {answer.verdict.replace('-', ' ')} at the {draught} draught, {words}{suffix}"
    if answer.needs_acceptance:
        text += (
            ". That holds only if the parties accept the trial, since the weather was worse than the contract allows"
        )
    yield Line(text, VERDICT_TONES[answer.verdict])
    terms = answer.trial.contract.terms
    if answer.settlement and terms != Terms():
        yield Line(_settlement_words(answer.settlement, terms), "settlement")


def _settlement_words(found: Settlement, terms: Terms) -> str:
    parts = [f"shortfall {knots(found.shortfall)}" if found.shortfall else "no shortfall"]
    if terms.doubt_goes_to in _DOUBT:
        parts[0] += f" at {_DOUBT[terms.doubt_goes_to]} ({knots(found.speed)})"
    if found.shortfall and terms.allowance:
        where = "beyond"
        if found.shortfall < terms.allowance + 1e-9:
            where = "at" if found.penalty else "within"
        parts.append(f"{where} the allowance of {knots(terms.allowance)}")
    if found.penalty is not None:
        parts.append(penalty_words(found.penalty, found.currency))
    if found.may_cancel is not None:
        parts.append("the owner may cancel" if found.may_cancel else "no right to cancel")
    text = f"Settlement: {'; '.join(parts)}."
    if found.least_penalty is not None and found.most_penalty not in (None, found.least_penalty):
        least, most = (money(one or 0.0, found.currency) for one in (found.least_penalty, found.most_penalty))
        text += f" Across the interval, the sum is {least} to {most}."
    if (chance := found.chance_of_penalty) is not None:
        words = "under 1 %" if chance < 0.01 else "over 99 %" if chance > 0.99 else f"{100 * chance:.0f} %"
        text += f" The chance that her true speed incurs a penalty is {words}."
    return text


def eedi_line(answer: Answer) -> Iterator[Line]:
    if eedi := answer.eedi:
        speed = with_radius(eedi.speed, "kn", 2) if eedi.speed else "none"
        if answer.trial.has_own_eedi_method:
            speed += ", by the traditional method"
        yield Line(
            f"Reference speed for the EEDI or EEXI, at {kilowatts(eedi.shaft_power)} on the shaft: {speed}", "further"
        )


def correlation_line(answer: Answer) -> Iterator[Line]:
    """The ship's power and shaft speed over those of her model test."""
    found = answer.correlation
    if found:
        text = f"Ship against model test: C_P {with_radius(found.power, '', 3)}"
        if found.shaft_speed:
            text += f", C_N {with_radius(found.shaft_speed, '', 3)}"
        yield Line(text, "further")


def curve_fields(answer: Answer) -> Fields[float]:
    """A point of the deciding curve, from its speed."""
    curve = answer.deciding.curve
    return (
        Field("speed", "speed", "kn", float, 2),
        Field("power", "power", "kW", lambda at: curve.power(at) if curve and at > 0 else None, figures=4, radius=True),
        Field("extrapolated", "extrapolated", "", lambda speed: not answer.fitted.curve.covers(speed)),
    )


def deciding_curve(answer: Answer | None) -> Table:
    """At round speeds, over the powers that were sailed."""
    if answer is None or answer.deciding.curve is None:
        return Table("contract_curve", "", [Column(Field("speed", "speed", "kn", float), [])])
    title = f"Speed and power{where_it_counts(answer).replace(' and ', ' at ')}"
    return tabulate_rows("contract_curve", title, curve_fields(answer), round_speeds(*answer.speed_range).tolist())


LIMIT_FIELDS: Fields[Limit] = (
    Field("condition", "condition", "", lambda one: one.condition),
    Field("value", "value", "", lambda one: one.value),
    Field("limit", "limit", "", lambda one: one.limit),
    Field("unit", "unit", "", lambda one: one.unit or None),
    Field("holds", "holds", "", lambda one: one.holds),
)


def limits_of(solution: Solution | None) -> list[Limit]:
    return conditions_of(solution.trial, solution.speed_through_water.value) if solution else []


def conditions_table(solution: Solution | None) -> Table:
    return tabulate_rows("conditions", "The trial's conditions", LIMIT_FIELDS, limits_of(solution))
