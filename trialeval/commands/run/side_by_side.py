"""The steps of a rational fit and of the traditional method side by side, so that it shows where they differ."""

from trialeval.analysis.rational.result import Result
from trialeval.commands.contract import CORRECTION_WORDS, signed_knots
from trialeval.core.findings import listing
from trialeval.core.units import kilowatts, knots
from trialeval.model.conventions import METHOD_WORDS
from trialeval.render.table import Field, Fields, Table, tabulate_rows, text_table, with_radius

_TITLE = "The rational and the traditional method, correction by correction"


def side_by_side_table(result: Result) -> Table:
    trial = result.trial
    fit = trial.with_rational_fit().conventions.fit
    if "traditional" not in result.attempts:
        from trialeval.analysis.traditional.method import what_it_lacks

        return text_table(_TITLE, ("",), [("",)], f"The traditional method needs {listing(what_it_lacks(trial))}.")
    attempts = {name: result.attempts[name] for name in (fit, "traditional")}
    rational, traditional = (attempt.solution for attempt in attempts.values())
    if rational is None or traditional is None:
        name = fit if rational is None else "traditional"
        return text_table(
            _TITLE, ("",), [("",)], f"There is no answer by {METHOD_WORDS[name]}: {attempts[name].outcome}"
        )
    own, other = rational.changes, traditional.changes

    def difference(topic: str) -> str:
        return signed_knots((other.get(topic) or 0.0) - (own.get(topic) or 0.0))

    fields: Fields[str] = (
        Field("step", "correction for", "", lambda name: CORRECTION_WORDS.get(name, name)),
        Field("rational", METHOD_WORDS[fit][4:], "kn", lambda topic: signed_knots(own.get(topic)), is_typed=True),
        Field("traditional", "traditional", "kn", lambda topic: signed_knots(other.get(topic)), is_typed=True),
        Field("difference", "difference", "kn", difference, is_typed=True),
    )
    start = rational.trial_steps[0].speed
    ends = [one.answer.deciding.reference_speed for one in (rational, traditional)]
    first, second = (with_radius(speed, "kn", 2) if speed else "no speed" for speed in ends)
    over_ground = knots(start.value) if start else "the speed"
    deciding = METHOD_WORDS[trial.conventions.fit].capitalize()
    note = (
        f"Both start at {over_ground} over ground, at {kilowatts(trial.reference_power)}. They end at {first} and "
        f"{second}. {deciding} decides. {traditional.CAVEAT}"
    )
    return tabulate_rows("side_by_side", _TITLE, fields, own | other, note)
