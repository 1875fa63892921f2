"""The tables with which a surveyor can redo the steps from the GPS to the contract."""

from collections.abc import Iterator
from itertools import starmap

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.curves import round_speeds
from trialeval.analysis.contract.draught import Conversion
from trialeval.analysis.contract.on_trial import setting_means
from trialeval.analysis.contract.steps import Step
from trialeval.analysis.rational.result import Result
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.choices import choices_that_matter, price_table
from trialeval.commands.run.fits import OTHER_SPEEDS
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import kilowatts, power_decimals
from trialeval.model.conventions import METHOD_WORDS
from trialeval.model.double_runs import power_settings
from trialeval.model.trial import Trial
from trialeval.render.table import Field, Fields, Table, tabulate, tabulate_rows, text_table


def reduction_table(solution: Solution) -> Table:
    """What was taken out of each run in use."""
    trial = solution.trial
    setting = np.zeros(len(trial.used), dtype=int)
    for number, rows in enumerate(power_settings(trial), 1):
        setting[rows] = number
    last = solution.stages()[-1]

    def power_field(name: str, power: np.ndarray) -> Field[Trial]:
        return Field(
            f"{name}_power", name.replace("_", " "), "kW", lambda _: power, power_decimals(trial.reference_power)
        )

    def drag_field(name: str, drag: np.ndarray) -> Field[Trial]:
        return Field(f"{name}_drag", name, "kN", lambda _: drag, 1)

    fields: Fields[Trial] = (
        Field("run", "run", "", lambda _: trial.runs.number),
        Field("setting", "setting", "", lambda _: setting),
        Field("speed_over_ground", "over ground", "kn", lambda _: trial.runs.speed_over_ground, 3),
        Field(
            "current", "current", "kn", lambda _: trial.runs.speed_over_ground - solution.speed_through_water.value, 3
        ),
        Field("speed_through_water", "through water", "kn", lambda _: solution.speed_through_water.value, 3),
        power_field("measured", trial.runs.shaft_power),
        *starmap(power_field, solution.added_powers.items()),
        power_field("reduced", last.power),
        *starmap(drag_field, solution.weather_drags().items()),
    )
    note = "The current is positive where it was with the ship. The wind's power is that beyond still air."
    return tabulate("reductions", "What is taken out of each run", fields, trial, note).rows_at(trial.used)


def settings_table(solution: Solution) -> Table:
    """The means from which the steps on trial are interpolated."""
    trial = solution.trial
    stages = [stage for stage in solution.stages() if stage.is_applied]
    decimals = power_decimals(trial.reference_power)

    def means(name: str, label: str, unit: str, values: np.ndarray) -> Field[Trial]:
        return Field(name, label, unit, lambda _: setting_means(trial, values), 3 if unit == "kn" else decimals)

    fields = [
        Field[Trial]("setting", "setting", "", lambda _: np.arange(len(power_settings(trial))) + 1),
        means("speed_over_ground", "over ground", "kn", stages[0].speed),
        means("speed_through_water", "through water", "kn", stages[1].speed),
        means("measured_power", "measured", "kW", stages[0].power),
        *(means(f"{one.name}_power", f"without {one.name.replace('_', ' ')}", "kW", one.power) for one in stages[2:]),
    ]
    power = kilowatts(trial.reference_power)
    note = (
        f"Each correction is read at {power}, on the line between the two settings around that, or else the nearest "
        "two."
    )
    if len(power_settings(trial)) == 1:
        note = f"There is one setting only, so each correction is carried to {power} by P ∝ V³."
    return tabulate("settings", "The means of each power setting", fields, trial, note)


def corrections_table(solution: Solution) -> Table:
    answer = solution.answer
    rows = [(name.capitalize(), formula) for name, formula in solution.weather_formulas()]
    for change in answer.changes:
        rows.append((change.label, f"{change.formula} Its error is taken as {100 * change.error:.0f} % of it."))
    wind = answer.trial.contract.wind
    if wind and answer.fitted.wind_law:
        added = (
            "This power is added, for the true wind U from the angle γ: W cos α = U cos γ + V, and W sin α = U sin γ."
        )
        rows.append((answer.steps[-1].label, f"{answer.fitted.wind_law.formula()} {added}"))
    return text_table("How each correction is made", ("correction for", "formula"), rows)


def other_choices_table(result: Result, most_on_page_1: int) -> Table:
    shown = choices_that_matter(result, most_on_page_1)
    others = [choice for choice in result.pricing.choices if choice not in shown]
    return price_table(result, others, "other_choices", "What each further choice adds")


def powers_table(answer: Answer) -> Table:
    """The curve after each step, at round speeds."""
    speeds = round_speeds(*answer.fitted.curve.speed_range)
    steps = [answer.on_trial, *answer.steps]

    def power_field(step: Step) -> Field[np.ndarray]:
        name, label = step.name, f"after {step.name.replace('_', ' ')}"
        if step is answer.on_trial:
            name, label = "trial", "on trial"
        curve = step.curve
        return Field(name, label, "kW", lambda at: curve and curve.power(at), figures=4, radius=step is steps[-1])

    fields = [Field[np.ndarray]("speed", "speed", "kn", lambda at: at, figures=3), *map(power_field, steps)]
    title = "Shaft power after each correction" if answer.steps else "Shaft power on the curve"
    return tabulate("powers", title, fields, speeds, "The last column decides. ± is the 95 % interval.")


def model_test_tables(answer: Answer) -> Iterator[Table]:
    given = answer.trial.particulars
    conversion = answer.conversion
    if not (conversion and given and given.trial_draught_test and given.contract_draught_test):
        return
    tests = {"trial": given.trial_draught_test, "contract": given.contract_draught_test}
    powers = {name: dict(zip(test.x.tolist(), test.y.tolist())) for name, test in tests.items()}
    fields: Fields[float] = (
        Field("speed", "speed", "kn", float, 2),
        *(Field(name, f"{name} draught", "kW", own.get, figures=4) for name, own in powers.items()),
    )
    speeds = sorted({speed for own in powers.values() for speed in own})
    yield tabulate_rows("model_tests", "The model tests", fields, speeds, "They are interpolated in logarithms.")
    ratio_fields: Fields[Conversion] = (
        _points_field(answer),
        Field("speed", "through water", "kn", lambda c: c.speeds, 2),
        Field("power", "curve, corrected", "kW", lambda c: c.powers, figures=4),
        Field("tested", "model test", "kW", lambda c: c.tested, figures=4),
        Field("ratio", "ratio", "", lambda c: c.powers / c.tested, 4),
    )
    note = ""
    if conversion.curve:
        note = (
            "The model test at the contract draught is multiplied by the mean ratio, "
            f"{conversion.curve.ratio.value:.4f}."
        )
        if answer.trial.model_test_error:
            how = "taken as a usual" if given.model_test_radius is None else "stated as"
            note += f" The tests' own error is {how} {100 * answer.trial.model_test_error:.3g} %."
    yield tabulate(
        "model_ratio", "The ship against the model test, at the trial draught", ratio_fields, conversion, note
    )


def _points_field(answer: Answer) -> Field[Conversion]:
    """Mean of means gives one point for each setting, and every other method one for each run."""
    numbers = answer.trial.runs.number[answer.trial.used]
    if len(numbers) == len(answer.fitted.speeds):
        return Field("run", "run", "", lambda _: numbers)
    return Field("point", "setting", "", lambda conversion: np.arange(len(conversion.speeds)) + 1)


def other_speeds_table(result: Result, on_trial: bool = False) -> Table:
    """What other assumptions would give. None of these counts. Reports up to release 1.3 have them on trial."""
    agreed = result.trial.conventions.fit
    rows: list[tuple[str, Solution | None]] = [(f"{METHOD_WORDS[agreed].capitalize()}, as agreed", result.solution)]
    rows += [(OTHER_SPEEDS[name], other) for name, other in result.agreed.others.items()]
    for name, attempt in result.attempts.items():
        if name != agreed:
            rows.append((f"{METHOD_WORDS[name].capitalize()}, which is not agreed", attempt.solution))

    def speed(solution: Solution | None) -> Uncertain | None:
        if solution is None:
            return None
        return solution.reference_speed if on_trial else solution.answer.deciding.reference_speed

    fields: Fields[tuple[str, Solution | None]] = (
        Field("evaluation", "", "", lambda row: row[0]),
        Field("speed", "speed", "kn", lambda row: speed(row[1]), 2, radius=True),
    )
    title = f"Speed at {kilowatts(result.trial.reference_power)} and {result.answer.where}, for comparison"
    name = "other_speeds" if on_trial else "other_answers"
    return tabulate_rows(name, title, fields, rows, result.solution.method_sentences())
