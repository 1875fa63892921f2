"""What the trial engineer reads on board: the instruction, the answer so far, and the runs."""

from collections.abc import Iterator

from trialeval.analysis.planning.pipeline import Plan
from trialeval.analysis.planning.under_way import UnderWay
from trialeval.commands.contract import verdict_lines, where_it_counts
from trialeval.commands.run.tables import runs_table
from trialeval.core.findings import counted
from trialeval.core.units import DEGREE, RPM, kilowatts, knots
from trialeval.model.trial import PlannedRun
from trialeval.render.page import Line
from trialeval.render.table import Table, with_radius


def is_on_board(plan: Plan) -> bool:
    return bool(len(plan.trial.used) or plan.trial.schedule or plan.trial.log)


def _setting(run: PlannedRun) -> str:
    parts = [] if run.heading is None else [f"heading {round(run.heading / DEGREE) % 360:03}°"]
    parts += [f"{run.shaft_speed / RPM:.1f} rpm"] if run.shaft_speed else []
    if run.shaft_power:
        parts.append(f"about {kilowatts(float(f'{run.shaft_power:.3g}'))}")
    return ", ".join(parts)


def instruction(plan: Plan) -> Iterator[Line]:
    action, reason, following, run = plan.advice
    because = f"{reason[0].upper()}{reason[1:]}."
    if following is None:
        yield Line(f"Stop: {reason}.", "good")
    elif action == "return":
        yield Line(f"Sail the return run: {_setting(following)}.", "lead")
    elif action == "repeat":
        yield Line(f"Repeat {plan.trial.name_runs([run or 0])}: {_setting(following)}.", "open")
        yield Line(f"{because} Check its record first: a typing error needs no run.")
    elif is_on_board(plan):
        yield Line(f"{'Go on' if plan.trial.used.any() else 'Begin'} with a double run: {_setting(following)}.", "lead")
        yield Line(because)
    else:
        yield Line(f"Begin with a double run: {_setting(following)}.")
    yield from _last_remark(plan)
    if now := plan.under_way:
        readings = f"{now.heading / DEGREE:03.0f}°, {now.shaft_speed / RPM:.1f} rpm, {knots(now.speed)}"
        yield Line(f"Now: {readings}. {_state(now, plan)}")


def _last_remark(plan: Plan) -> Iterator[Line]:
    """The engineer may have noted a mishap that the figures do not show."""
    runs = plan.trial.runs
    if plan.day.last is not None and (remark := runs.remarks.get(int(runs.number[plan.day.last]))):
        yield Line(f'The protocol says of the last run, {plan.trial.run_names[plan.day.last]}: "{remark}".')


def _state(now: UnderWay, plan: Plan) -> str:
    minutes = f"{(now.duration or 0) / 60:.0f} min"
    if now.run in plan.trial.runs.number[list(plan.day.faults)].tolist():
        return f"On run {now.run} for {minutes}."
    if now.state == "settled":
        return f"Settled for {minutes}: " + (f"run {now.run} counts." if now.is_finished else "hold on.")
    return f"Steady for {minutes}, but the speed has not settled." if now.state == "settling" else "Not steady yet."


def answer_so_far(plan: Plan) -> Iterator[Line]:
    if plan.so_far and (speed := plan.so_far.answer.deciding.reference_speed):
        start = f"So far, from {counted(plan.trial.used.sum(), 'run')}"
        where = f"{kilowatts(plan.trial.reference_power)}{where_it_counts(plan.so_far.answer)}"
        yield Line(f"{start}: {with_radius(speed, 'kn', 2)} at {where}", "lead")
        if plan.verdict:
            yield from verdict_lines(plan.so_far.answer)
        elif plan.so_far.answer.verdict:
            yield Line(f"No verdict yet: the double runs do not enclose {kilowatts(plan.trial.reference_power)}.")


def runs_so_far(plan: Plan) -> Table:
    result = plan.so_far
    runs = runs_table(plan.trial, result.solution if result else None, result.agreed.chances if result else None)
    used = "" if plan.trial.used.all() else "used"
    names = f"run {used} clock heading speed_over_ground shaft_speed shaft_power speed_through_water chance_faulty"
    runs = runs.view(names, "Runs so far").with_labels(plan.trial.runs.label_of)
    return runs._replace(columns=[column._replace(radii=None) for column in runs.columns])
