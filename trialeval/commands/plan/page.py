"""The page of `trialeval plan`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trialeval.analysis.contract.settlement import settle
from trialeval.analysis.planning.pipeline import MOST_DOUBLE_RUNS, Option, Plan, Remedy
from trialeval.analysis.planning.under_way import UnderWay
from trialeval.commands.plan.on_board import answer_so_far, instruction, is_on_board, runs_so_far
from trialeval.core.findings import counted, listing
from trialeval.core.provenance import Origin
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import DEGREE, HOUR, KILOWATT, KNOT, kilowatts, knots, money, power_decimals
from trialeval.model.trial import PlannedRun
from trialeval.render.page import Appendix, Line, Page, envelope
from trialeval.render.table import Field, Fields, record, tabulate_rows, text_table, within


def _kilowatts(option: Option) -> list[float]:
    """Whole numbers for a ship, so that a list of them reads well."""
    return [round(power / KILOWATT, power_decimals(power) or None) for power in option.powers]


OPTION_FIELDS: Fields[Option] = (
    Field("double_runs", "double runs", "", lambda o: len(o.powers)),
    Field("added", "at these powers, in order", "kW", _kilowatts),
    Field("hours", "hours", "", lambda o: o.duration / HOUR, 1),
    Field("speed_radius", "95 % interval ±", "kn", lambda o: o.radius, 3),
    Field("chance_decided", "chance of a verdict", "%", lambda o: o.chance_decided, 0),
    Field("chance_met", "of 'met'", "%", lambda o: o.chance_met, 0),
    Field("own", "yours", "", lambda o: o.is_own),
)
NOW_FIELDS: Fields[Plan] = (
    Field("speed", "", "kn", lambda plan: plan.so_far and plan.so_far.answer.reported.reference_speed, radius=True),
    Field("verdict", "", "", lambda plan: plan.verdict),
    Field("draught", "", "", lambda plan: "contract" if plan.so_far and plan.so_far.answer.conversion else "trial"),
    Field("runs", "", "", lambda plan: plan.trial.used.sum()),
)
_REMEDY_OPTION: Fields[Remedy] = within(lambda remedy: remedy.option, OPTION_FIELDS[:4])
REMEDY_FIELDS = (Field[Remedy]("change", "with", "", lambda remedy: remedy.change), *_REMEDY_OPTION)
_PLAN_FIELDS: Fields[Plan] = (
    Field("reference_power", "", "kW", lambda plan: plan.trial.reference_power),
    Field("wanted_radius", "", "kn", lambda plan: plan.wanted),
    Field("double_runs_saved", "", "", lambda plan: plan.double_runs_saved),
    Field("advice", "", "", lambda plan: plan.advice.action),
    Field("advice_reason", "", "", lambda plan: plan.advice.reason),
    Field("advice_run", "", "", lambda plan: plan.advice.run),
)
NEXT_FIELDS: Fields[PlannedRun] = (
    Field("heading", "", "deg", lambda run: run.heading),
    Field("power", "", "kW", lambda run: run.shaft_power),
    Field("shaft_speed", "", "rpm", lambda run: run.shaft_speed),
)
_UNDER_WAY_FIELDS: Fields[UnderWay] = (
    Field("state", "", "", lambda now: now.state),
    Field("duration", "", "s", lambda now: now.duration),
    Field("heading", "", "deg", lambda now: now.heading),
    Field("shaft_speed", "", "rpm", lambda now: now.shaft_speed),
    Field("speed_over_ground", "", "kn", lambda now: now.speed),
    Field("is_finished", "", "", lambda now: now.is_finished),
)


def plan_document(origin: Origin, plan: Plan | None, error: Exception | None = None) -> dict[str, Any]:
    title = "The best schedules" + (" for the runs to come" if plan and plan.so_far else "")
    repeats = [(int(plan.trial.runs.number[slot.row]), slot.fault) for slot, _ in plan.day.to_repeat] if plan else []
    return envelope(origin, plan.findings if plan else (), error) | {
        **record(_PLAN_FIELDS, plan),
        "next": record(NEXT_FIELDS, plan.advice.next) if plan and plan.advice.next else None,
        "under_way": record(_UNDER_WAY_FIELDS, plan.under_way) if plan and plan.under_way else None,
        "now": record(NOW_FIELDS, plan if plan and plan.so_far else None),
        "repeat": text_table("Worth repeating", ("run", "reason"), repeats, name="repeat"),
        "options": tabulate_rows("options", title, OPTION_FIELDS, plan.options if plan else ()),
        "shortest": record(OPTION_FIELDS, plan.shortest) if plan and plan.shortest else None,
        "remedies": tabulate_rows("remedies", "What would help", REMEDY_FIELDS, plan.remedies if plan else ()),
        "without_sister": tabulate_rows(
            "without_sister", "Without the sister ship's trial", OPTION_FIELDS[:4], plan.without_sister if plan else ()
        ),
    }


def plan_page(plan: Plan) -> Page:
    document = plan_document(plan.trial.origin, plan)
    names = "double_runs added hours speed_radius chance_decided chance_met" + (
        " own" if plan.options[0].is_own else ""
    )
    options = document["options"].view(names, note=_outlook(plan))

    def appendix() -> Appendix:
        from .figures import plan_figure

        return Appendix([plan_figure(plan)], blocks=[runs_so_far(plan), options, document["remedies"]])

    return Page(
        subject="Plan of a speed trial",
        origins=[plan.trial.origin],
        answer=[*instruction(plan), *answer_so_far(plan), *_prospects(plan), *_wanted(plan), *_sister(plan)],
        leads_with_answer=is_on_board(plan),
        findings=plan.findings,
        blocks=[options, document["remedies"]],
        files=[document[name] for name in ("options", "repeat", "remedies", "without_sister")],
        document=document,
        appendix=appendix,
        verdict=plan.verdict,
        run_labels=plan.trial.runs.label_of,
    )


def _outlook(plan: Plan) -> str:
    wind = plan.outlook.wind
    waves = plan.outlook.waves
    parts = []
    if wind is not None:
        off_course = np.arcsin(abs(np.sin(np.angle(wind) - plan.outlook.course))) / DEGREE
        parts.append(f"a true wind of {abs(wind):.1f} m/s, {off_course:.0f}° off the line of the runs")
    parts += [f"a {name} of {height:.1f} m" for name, (height, _) in waves.items() if height or name == "sea"]
    parts += ["a sea that is not recorded"] if "sea" not in waves else []
    return (
        f"For {listing(parts)}{', as on the last runs' if plan.trial.used.any() else ''}. Each interval is a "
        "typical outcome."
    )


def _schedule(option: Option) -> str:
    return f"{listing(_kilowatts(option))} kW"


def _interval(radius: float) -> str:
    return f"± {knots(radius)}" if radius > 0.2 * KNOT else f"± {radius / KNOT:.3f} kn"


def _prospects(plan: Plan) -> Iterator[Line]:
    best = [option for option in plan.options if not option.is_own]
    for own in plan.options[: len(plan.options) - len(best)]:
        yield Line(f"Your schedule, {_schedule(own)}, should give {_interval(own.radius)}.")
    if not plan.so_far:
        radii = listing(f"{_interval(option.radius)} from {len(option.powers)}" for option in best[:3])
        yield Line(
            f"At {kilowatts(plan.trial.reference_power)}, expect {radii} double runs.",
            "" if is_on_board(plan) else "lead",
        )
        return
    if plan.advice.action == "stop":
        yield from _open_sum(plan, best[min(2, len(best) - 1)])
        return
    yield Line(f"The best further double run is at {_schedule(best[0])}. It should give {_interval(best[0].radius)}.")
    one, two = (option.chance_decided for option in best[:2])
    if one is not None and two is not None and plan.verdict == "undecided":
        yield Line(
            f"One more double run decides the verdict with a chance of {100 * one:.0f} %, and two {100 * two:.0f} %."
        )


def _open_sum(plan: Plan, option: Option) -> Iterator[Line]:
    """A verdict may be decided while the penalty is not. Says what further runs can do about that."""
    assert plan.so_far is not None
    answer = plan.so_far.answer
    now = answer.settlement
    speed, reported = answer.deciding.speed, answer.reported.speed
    contract = plan.trial.contract
    if not (plan.verdict and now and speed and reported and contract.speed) or now.least_penalty == now.most_penalty:
        return
    radius = speed.radius * min(option.radius / reported.radius, 1)
    later = settle(Uncertain.stated(speed.value, radius, "forecast"), contract.speed, contract.terms)
    ends = dict.fromkeys(money(end or 0.0, later.currency) for end in (later.least_penalty, later.most_penalty))
    text = (
        f"The sum is still open. {counted(len(option.powers), 'more double run')} would narrow the interval from "
        f"± {knots(speed.radius)} to ± {knots(radius)}. Around today's speed, that gives {' to '.join(ends)}."
    )
    if len(ends) > 1:
        text += " Runs do not narrow the errors of the instruments, the corrections and the model tests."
    yield Line(text, "open")


def _wanted(plan: Plan) -> Iterator[Line]:
    if plan.wanted is None:
        return
    wanted = f"± {plan.wanted / KNOT:g} kn"
    if plan.shortest is None:
        helping = [one for one in plan.remedies if one.option.radius <= plan.wanted]
        singly = [one.change for one in helping if not one.is_combined]
        rest = "Nor would the changes above." if plan.remedies else ""
        if helping:
            rest = f"It would take {listing(singly, 'or') or 'all of the changes above'}."
        yield Line(
            f"In this weather, no schedule of up to {MOST_DOUBLE_RUNS} double runs reaches {wanted}. {rest}", "open"
        )
    elif not plan.shortest.powers:
        yield Line(f"{wanted} is reached already.", "good")
    else:
        count = counted(len(plan.shortest.powers), "double run")
        yield Line(
            f"{wanted} takes {count}, or {plan.shortest.duration / HOUR:.1f} h: {_schedule(plan.shortest)}.", "good"
        )


def _sister(plan: Plan) -> Iterator[Line]:
    if (sister := plan.trial.conventions.priors.sister) and (saved := plan.double_runs_saved) is not None:
        is_beyond = plan.without_sister[-1].radius > plan.chosen.radius
        count = (
            "no whole double run" if not saved else f"{'at least ' if is_beyond else ''}{counted(saved, 'double run')}"
        )
        yield Line(f"The trial of {sister.origin.id} saves {count}, for {_interval(plan.chosen.radius)}.")
