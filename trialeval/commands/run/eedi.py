"""The report's section on the reference speed for the EEDI or the EEXI."""

from collections.abc import Iterator

from trialeval.analysis.contract.answer import Answer, ReferenceSpeed
from trialeval.commands.contract import PATH_FIELDS
from trialeval.core.units import kilowatts
from trialeval.model.particulars import Eedi
from trialeval.render.table import Field, Fields, Table, tabulate_rows, text_table

_DRAUGHTS = {
    "trial": "That of the trial.",
    "contract": "That of the contract, by model_tests.contract_draught.",
    "eedi": "Its own, by model_tests.eedi_draught.",
}
_RULES = (
    "We know these rules from secondary sources only, and claim no conformity. A verifier asks for the traditional "
    "method, by ISO 15016 or the ITTC's procedure."
)


def eedi_tables(answer: Answer, method: str) -> Iterator[Table]:
    """`method` is the name of the one that gave the curve."""
    given = answer.trial.particulars and answer.trial.particulars.eedi
    found = answer.eedi
    if not (given and found):
        return
    rows = [
        (
            "draught",
            f"{_DRAUGHTS[given.draught]} The rules ask for the summer load line, or for 70 % of the deadweight of a "
            "container ship. That is seldom the contract's draught.",
        ),
        ("power", _power_words(given)),
        ("conditions", "Deep and calm water of 15 °C and 1026 kg/m³, as far as the trial's were recorded."),
        ("method", f"{method[0].upper()}{method[1:]}."),
    ]
    if found.conversion and found.conversion.curve:
        ratio = found.conversion.curve.ratio.value
        rows.append(("model test", f"Its powers are multiplied by {ratio:.4f}, the ship's mean ratio on trial."))
    yield text_table("The reference speed for the EEDI or EEXI", ("", "how"), rows, _RULES)
    yield _steps_table(found)
    if given.draught == "eedi" and given.test:
        fields: Fields[tuple[float, float]] = (
            Field("speed", "speed", "kn", lambda row: row[0], 2),
            Field("power", "power", "kW", lambda row: row[1], figures=4),
        )
        yield tabulate_rows("eedi_test", "The model test at the EEDI's draught", fields, zip(*given.test))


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
    return f"{brake} Times {eedi.shaft_efficiency:g} (shaft efficiency), that is {kilowatts(eedi.shaft_power)}."


def _steps_table(found: ReferenceSpeed) -> Table:
    title = f"From the trial to the EEDI, at {kilowatts(found.shaft_power)}"
    return tabulate_rows("eedi_steps", title, PATH_FIELDS, found.steps)
