"""The tables with which a surveyor can redo the steps from the trial to the contract."""

from collections.abc import Iterator
from itertools import starmap

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.curves import round_speeds
from trialeval.analysis.contract.draught import Conversion
from trialeval.analysis.contract.figures import Figures
from trialeval.analysis.rational.result import Result
from trialeval.commands.run.fits import OTHER_SPEEDS
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import kilowatts
from trialeval.render.table import Field, Fields, Table, tabulate, tabulate_rows, text_table


def corrections_table(answer: Answer) -> Table:
    rows = [
        (change.label, f"{change.formula} Its error is taken as {100 * change.error:.0f} % of it.")
        for change in answer.changes
    ]
    return text_table("How each correction is made", ("step", "formula"), rows)


def powers_table(answer: Answer) -> Table:
    """The curve after each step, at round speeds."""
    speeds = round_speeds(*answer.fitted.curve.speed_range)
    stages = [("trial", answer.at_trial), *((step.name, step.after) for step in answer.steps)]

    def power_field(name: str, figures: Figures) -> Field[np.ndarray]:
        label = "on trial" if name == "trial" else f"after {name.replace('_', ' ')}"
        curve = figures.curve
        return Field(
            name, label, "kW", lambda at: curve and curve.power(at), figures=4, radius=figures is answer.deciding
        )

    fields = [Field[np.ndarray]("speed", "speed", "kn", lambda at: at, figures=3), *starmap(power_field, stages)]
    title = "Shaft power after each step" if answer.steps else "Shaft power on the curve"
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
        Field("run", "run", "", lambda _: answer.trial.runs.number[answer.trial.used]),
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


def other_speeds_table(result: Result) -> Table:
    """What other assumptions would give at the trial's own conditions. None of these counts."""
    agreed = result.trial.conventions.fit
    rows = [(f"The {agreed} fit, as agreed", result.solution.reference_speed)]
    rows += [(OTHER_SPEEDS[name], speed) for name, speed in result.agreed.other_speeds.items()]
    for name, attempt in result.attempts.items():
        if name != agreed:
            rows.append(
                (f"The {name} fit, which is not agreed", attempt.solution.reference_speed if attempt.solution else None)
            )
    fields: Fields[tuple[str, Uncertain | None]] = (
        Field("evaluation", "", "", lambda row: row[0]),
        Field("speed", "speed", "kn", lambda row: row[1], 2, radius=True),
    )
    title = f"Speed on trial at {kilowatts(result.trial.reference_power)}, for comparison"
    return tabulate_rows("other_speeds", title, fields, rows, result.solution.method_sentences())
