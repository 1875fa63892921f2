"""The report of a trial: the page that is signed, what is needed to redo it, and the appendix."""

from collections.abc import Iterator, Sequence
from typing import Any

from trialeval.analysis.rational.approaches import approach_slope
from trialeval.analysis.rational.result import Result
from trialeval.commands.choices import agreement_words, flags_of, main_choices_table
from trialeval.commands.contract import path_table
from trialeval.commands.record_figures import approaches_plot, record_plot
from trialeval.commands.run.answer import whole_answer
from trialeval.commands.run.by_hand import corrections_table, model_test_tables, other_speeds_table, powers_table
from trialeval.commands.run.checkable import answer_marks, stored_inputs
from trialeval.commands.run.statements import clause_words, particulars, ship_name, weather_words
from trialeval.commands.run.tables import signed_runs
from trialeval.commands.witnesses import witness_means_tables, witness_table, witness_words
from trialeval.core.findings import Finding
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.trial import Trial
from trialeval.render.page import Appendix, Signed
from trialeval.render.report.canvas import Plot
from trialeval.render.table import Table, text_table

from .by_hand import other_choices_table, reduction_table, settings_table
from .checkable import MOST_CHOICES_SIGNED
from .eedi_sheet import eedi_sheets
from .figures import run_figures, speed_power_figure
from .side_by_side import side_by_side_table
from .statements import particulars_table
from .tables import protocol_table
from .witness_figures import witness_figures

_SIGNED_NOTES = ("outlier", "outside-limits")
_MAIN_FIGURES = ("steps", "current", "light_running", "record", "approaches", "witness_track", "witness_records")
_SYMBOLS = (
    "P: shaft power; N: shaft speed; V: speed through water; V_G: over ground; d: +1 on the reference course, −1 on "
    "the reciprocal; t: hours from the mean time; ω = 2π / 12.417 h; W: relative wind; U: relative speed of the "
    "waves; H: their height; x: the part from ahead."
)


def _is_signed(finding: Finding) -> bool:
    if finding.is_in_answer:
        return False
    return finding.severity == "warning" or finding.is_signed or finding.code in _SIGNED_NOTES


def _statements(result: Result, drop_outliers: bool) -> Iterator[tuple[str, str]]:
    trial = result.trial
    yield "Contract", clause_words(trial)
    yield "Weather", weather_words(result.solution)
    yield "Agreement", agreement_words(result)
    method = f"{result.solution.NAME}, on {result.solution.runs_in_use}, in format {trial.rules.format}"
    yield "Method", f"{method[0].upper()}{method[1:]}. {result.solution.CAVEAT}".strip()
    yield "Witnesses", witness_words(result)
    flags = flags_of(trial.origin, drop_outliers)
    if flags:
        yield "Changed on the command line", f"{'; '.join(flags)}."


def _approaches_plots(trial: Trial) -> list[Plot]:
    """Only a log has the samples. A run table has each leg's slope alone, which its protocol shows."""
    found = approach_slope(trial)
    if not (found and trial.log):
        return []
    traces = {number: trial.log.traces[number] for number in trial.runs.number[found.is_traced].tolist()}
    return [approaches_plot(traces, found.p1.value, trial.scale)]


def run_appendix(
    result: Result, document: dict[str, Any], evaluated: Table, rest: Sequence[Table], drop_outliers: bool
) -> Appendix:
    solution = result.solution
    trial = result.trial
    answer = result.answer
    waves = " ".join(f"{system}_{part}" for system in WAVE_SYSTEMS for part in ("height", "period", "angle"))
    blocks = [
        protocol_table(trial, with_labels=not trial.runs.label_of),
        *([document["runs"].view(f"run {waves}", "Waves", "Angles are off the bow.")] if trial.runs.waves else []),
        document["changes"],
        *witness_means_tables(trial),
        reduction_table(solution),
        settings_table(solution),
        corrections_table(solution),
        *model_test_tables(answer),
        powers_table(answer),
        evaluated,
        side_by_side_table(result),
        other_speeds_table(result),
    ]
    equations = text_table("The method's equations", ("part", "convention", "equation"), solution.equations(), _SYMBOLS)
    plots = run_figures(solution)
    plots += [record_plot(trial.log, trial.runs.number[~trial.used].tolist())] if trial.log else []
    plots += [*_approaches_plots(trial), *witness_figures(trial)]
    signed = Signed(
        name=ship_name(trial),
        answer=[line for line in whole_answer(result) if line.tone not in ("aside", "method", "agreement")],
        findings=[one for one in result.findings if _is_signed(one)],
        marks=answer_marks(answer),
        tables=[path_table(solution), main_choices_table(result, MOST_CHOICES_SIGNED)],
        runs=signed_runs(trial, document["runs"]),
        next_page=[witness_table(result), other_choices_table(result, MOST_CHOICES_SIGNED), particulars_table(trial)],
        record=stored_inputs(trial) | {"drop_outliers": drop_outliers},
    )
    return Appendix(
        plots=[plot for plot in plots if plot.name in _MAIN_FIGURES],
        particulars=particulars(trial),
        blocks=blocks,
        front=speed_power_figure(result),
        signed=signed,
        statements=list(_statements(result, drop_outliers)),
        parties=("the yard", "the owner", "the classification society"),
        sheets=eedi_sheets(result),
        full_blocks=[table._replace(name="") for table in (*rest, equations)],  # without a name, no cell is marked
        full_plots=[plot for plot in plots if plot.name not in _MAIN_FIGURES],
    )
