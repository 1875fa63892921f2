"""The report's sheet on the reference speed. It stands alone, so that it can go to the verifier."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from trialeval.analysis.contract.answer import ReferenceSpeed
from trialeval.analysis.rational.result import Result
from trialeval.analysis.rational.solution import Solution
from trialeval.analysis.traditional.method import check_omissions
from trialeval.analysis.traditional.solution import TraditionalSolution
from trialeval.commands.contract import limits_of
from trialeval.commands.marks import POWER_AXIS, SPEED_AXIS, mark_runs
from trialeval.commands.run.statements import weather_words
from trialeval.core.findings import Finding, listing
from trialeval.core.units import KILOWATT, KNOT, kilowatts, knots
from trialeval.model.double_runs import power_settings
from trialeval.model.hull import with_derived_values
from trialeval.model.model_tests import Loading
from trialeval.model.particulars import Eedi, Particulars
from trialeval.model.trial import Trial
from trialeval.render.page import Line, Sheet
from trialeval.render.report.canvas import Plot
from trialeval.render.report.marks import GREEN, GREY, band, span
from trialeval.render.table import Table, text_table, with_radius

from .eedi import corrected_points, eedi_tables
from .figures import draw_model_tests
from .statements import particulars

_DRAUGHTS = {"trial": "that of the trial", "contract": "that of the contract", "eedi": "its own"}
_OF_CONTRACT = ("choices-not-agreed", "departure", "narrow-margin", "condition-not-named", "clause", "outside-limits")
_OF_RULES = (
    "We did not have the text of ISO 15016 or of the IMO's guidelines. The formulas and the limits are from secondary "
    "sources, and we claim no conformity."
)


def eedi_sheets(result: Result) -> list[Sheet]:
    """One sheet, or none where the file does not ask for the reference speed."""
    given = result.trial.particulars
    found = result.answer.eedi
    if not (given and given.eedi and found):
        return []
    solution = result.eedi_solution
    statements = [("Power", _power_words(given.eedi)), ("Draught", _draught_words(result.trial, given))]
    blocks: list[Table | Plot] = []
    if solution and found.steps:
        statements += [
            ("Weather", weather_words(solution)),
            ("Method", solution.method_sentences().removeprefix("Method: ")),
        ]
        runs, *rest = eedi_tables(result)
        caption = "The labelled points are the corrected runs, at the trial's draught."
        figure = Plot("eedi", "The reference speed", caption, partial(_draw, solution, found), 2.9)
        doubts = text_table("What we could not confirm", ("", " "), enumerate(_unconfirmed(solution), 1))
        blocks = [runs, figure, *rest, doubts]
    speed = with_radius(found.speed, "kn", 2) if found.speed else "none"
    answer = [
        Line(f"Reference speed at {kilowatts(found.shaft_power)} on the shaft: {speed}", "lead"),
        Line("At the EEDI's draught, in deep and calm water of 15 °C and 1026 kg/m³. ± is the 95 % interval."),
        *(Line(f"Warning. {one.message}", "open") for one in result.findings if _bears_on_eedi(one, result)),
    ]
    parties = ("the yard", "the owner", "the verifier")
    return [
        Sheet("Reference speed for the EEDI or EEXI", particulars(result.trial), statements, answer, blocks, parties)
    ]


def _bears_on_eedi(finding: Finding, result: Result) -> bool:
    if finding.severity != "warning":
        return False
    if result.trial.has_own_eedi_method and finding in result.attempts["traditional"].findings:
        return True
    return finding.code not in _OF_CONTRACT


def _power_words(eedi: Eedi) -> str:
    brake = f"P_ME is stated as {kilowatts(eedi.brake_power)}."
    if eedi.rated:
        brake = f"P_ME = 75 % of the MCR of {kilowatts(eedi.rated)} = {kilowatts(eedi.brake_power)}."
    if eedi.rated and eedi.limited:
        brake = (
            f"P_ME = {kilowatts(eedi.brake_power)}, the less of 75 % of the MCR of {kilowatts(eedi.rated)} and 83 % of "
            f"the limit of {kilowatts(eedi.limited)}. That holds for a limit that can be overridden; a permanent one "
            "is the MCR."
        )
    return (
        f"{brake} Times {eedi.shaft_efficiency:g} (shaft efficiency), that is {kilowatts(eedi.shaft_power)}. "
        "A ship with a shaft generator or a shaft motor has another P_ME, which has to be given as eedi.power."
    )


def _draught_words(trial: Trial, given: Particulars) -> str:
    assert given.eedi is not None
    name = given.eedi.draught
    draught, _, displacement = given.tests[name].loading if name in given.tests else Loading()
    if name == "trial":
        draught = with_derived_values(trial).draught
        displacement = trial.intended_displacement or trial.conditions.displacement
    elif name == "contract" and isinstance(trial.contract.draught, float):
        draught = trial.contract.draught
    figures = f"{draught:.2f} m" if draught else "not stated"
    figures += f", and the displacement {displacement:.0f} m³" if displacement else ", and no displacement is stated"
    return (
        f"The EEDI's draught is {_DRAUGHTS[name]}: {figures}. The rules ask for the summer load line, or for 70 % of "
        "the deadweight of a container ship."
    )


def _unconfirmed(solution: Solution) -> Iterator[str]:
    trial = solution.trial
    yield _OF_RULES
    if not isinstance(solution, TraditionalSolution):
        yield "A verifier asks for the traditional method. To use it here, write eedi.method: traditional."
    if unknown := [one.condition.replace("_", " ") for one in limits_of(solution) if one.holds is None]:
        yield f"The file does not tell whether these conditions hold: {listing(unknown)}."
    estimates = list(solution.answer.corrector.known.estimates)
    estimates += solution.corrections.estimated if isinstance(solution, TraditionalSolution) else ()
    if estimates:
        yield f"Not given, and estimated where needed: {listing(name.replace('_', ' ') for name in estimates)}."
    if isinstance(solution, TraditionalSolution):
        yield from (one.message for one in check_omissions(solution) if one.code == "not-applied")
    power = solution.answer.eedi.shaft_power if solution.answer.eedi else trial.reference_power
    nearest = min(power_settings(trial), key=lambda rows: abs(trial.runs.shaft_power[rows].mean() - power))
    if len(nearest) < 4:
        yield "She has one double run near the EEDI's power. That is enough for a sister, and a first ship needs two."
    yield "The records and the model tests are taken as they were given."


def _draw(solution: Solution, found: ReferenceSpeed, panel: Axes) -> None:
    trial = solution.trial
    speed, powers = corrected_points(solution, found)
    *_, corrected = powers.values()
    mark_runs(panel, trial, speed / KNOT, corrected / KILOWATT)
    on_trial = [step.curve for step in found.steps if step.curve and step.name != "draught"][-1]
    speeds = span(on_trial.speed_range)
    panel.plot(speeds / KNOT, on_trial.power_value(speeds) / KILOWATT, color=GREY, label="at the trial's draught")
    if found.conversion and found.conversion.curve and found.speed:
        speeds = span([0.9 * found.speed.value, 1.08 * found.speed.value])
        band(panel, speeds / KNOT, found.conversion.curve.power(speeds), KILOWATT, "at the EEDI's draught")
    if found.speed:
        point = found.speed.value / KNOT, found.shaft_power / KILOWATT
        panel.plot(*point, "*", color=GREEN, ms=12, zorder=5, label=f"reference speed, {knots(found.speed.value)}")
    panel.set(xlabel=SPEED_AXIS, ylabel=POWER_AXIS)
    assert trial.particulars and trial.particulars.eedi
    draw_model_tests(panel, trial, dict.fromkeys(("trial", trial.particulars.eedi.draught)))
