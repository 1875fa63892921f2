"""What a report stores so that it can be checked, and the values that its marked figures stand for.

A mark is `table.row.column`. Released reports hold these paths, so each must keep its meaning.
"""

import base64
from collections.abc import Mapping
from typing import Any

from trialeval import __version__
from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.rational.result import Result
from trialeval.commands.choices import main_choices_table
from trialeval.commands.contract import PATH_FIELDS, path_table, way_to_answer
from trialeval.commands.run.by_hand import model_test_tables, other_speeds_table, powers_table
from trialeval.commands.run.document import ANSWER_FIELDS
from trialeval.commands.run.tables import changes_table, protocol_table, runs_table, signed_runs
from trialeval.commands.witnesses import witness_means_tables, witness_table
from trialeval.core.provenance import InputFile, Inputs
from trialeval.core.units import kilowatts, knots, money
from trialeval.model.stated import Agreement, Stated
from trialeval.model.trial import Trial
from trialeval.render.table import tabulate_rows, with_radius

from .by_hand import other_choices_table, reduction_table, settings_table
from .eedi import eedi_tables
from .side_by_side import side_by_side_table

ANSWER = "answer.1"
MOST_CHOICES_SIGNED = 8  # on page 1; the marks of later ones are in another table


def stored_inputs(trial: Trial) -> dict[str, Any]:
    origin = trial.origin
    assert origin.inputs is not None
    files = [
        {"name": name, "sha256": sha256, "content": None if content is None else base64.b64encode(content).decode()}
        for name, (sha256, content) in origin.inputs.files.items()
    ]
    return {
        "version": __version__,
        "overrides": list(origin.overrides),
        "exclude": origin.exclude,
        "files": files,
        "run_means": origin.inputs.run_means,
        "agreed": list(trial.agreement.stated.values()) if trial.agreement else None,
    }


def restored_agreement(stored: Mapping[str, Any]) -> Agreement | None:
    agreed = stored.get("agreed")
    return None if agreed is None else Agreement.of(Stated(*one) for one in agreed)


def restored_inputs(stored: Mapping[str, Any]) -> Inputs:
    files = {
        str(file["name"]): InputFile(
            str(file["sha256"]), None if file["content"] is None else base64.b64decode(file["content"])
        )
        for file in stored["files"]
    }
    return Inputs(files, stored["run_means"], is_closed=True)


def answer_marks(answer: Answer) -> dict[str, str]:
    """The key figures in the form in which the answer's sentences have them."""
    marks = {"power_kw": kilowatts(answer.trial.reference_power)}
    if speed := answer.deciding.reference_speed:
        marks["speed_kn"] = with_radius(speed, "kn", 2)
    if answer.verdict:
        marks["verdict"] = answer.verdict.replace("-", " ")
    if margin := answer.deciding.margin:
        marks["margin_kn"] = with_radius(margin, "kn", 2, "+")
    if (settlement := answer.settlement) and settlement.shortfall:
        marks["shortfall_kn"] = f"shortfall {knots(settlement.shortfall)}"
        marks["penalty"] = f"penalty {money(settlement.penalty or 0.0, settlement.currency)}"
    if answer.light_running:
        marks["light_running_percent"] = with_radius(answer.light_running, "%", 1, "+")
    if answer.eedi and answer.eedi.speed:
        marks["eedi_speed_kn"] = with_radius(answer.eedi.speed, "kn", 2)
    if answer.correlation:
        marks["cp"] = with_radius(answer.correlation.power, "", 3)
    if answer.correlation and answer.correlation.shaft_speed:
        marks["cn"] = with_radius(answer.correlation.shaft_speed, "", 3)
    # Where two figures read alike, the last one gives its path, and that should be the speed.
    return {f"{ANSWER}.{key}": text for key, text in reversed(marks.items())}


def checkable_values(result: Result) -> dict[str, tuple[Any, ...]]:
    """For each path, the value and any radius."""
    answer = result.answer
    runs = runs_table(result.trial, result.solution, result.agreed.chances)
    tables = [
        tabulate_rows("answer", "", ANSWER_FIELDS, [answer]),
        *filter(None, [way_to_answer(answer, "")]),  # in reports of release 1.2
        path_table(result.solution),
        main_choices_table(result, MOST_CHOICES_SIGNED),
        other_choices_table(result, MOST_CHOICES_SIGNED),
        reduction_table(result.solution),
        settings_table(result.solution),
        protocol_table(result.trial),
        runs,
        signed_runs(result.trial, runs),
        changes_table(result.trial),
        other_speeds_table(result),
        other_speeds_table(result, on_trial=True),  # in reports up to release 1.3
        side_by_side_table(result),
        *model_test_tables(answer),
        powers_table(answer),
        witness_table(result),
        *witness_means_tables(result.trial),
        *eedi_tables(result),
        *([tabulate_rows("eedi_steps", "", PATH_FIELDS, answer.eedi.steps)] if answer.eedi else []),  # of release 1.3
    ]
    values = {}
    for table in tables:
        for row, cells in enumerate(table.records(), 1):
            for field, _, _ in table.columns:
                values[f"{table.name}.{row}.{field.key()}"] = (cells[field.key()], cells.get(field.key("radius")))
    values[f"{ANSWER}.margin_kn"] = (values[f"{ANSWER}.margin_kn"][0], values[f"{ANSWER}.speed_kn"][1])
    return values
