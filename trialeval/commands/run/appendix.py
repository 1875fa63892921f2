"""What the report of a trial shows besides the terminal's page."""

from collections.abc import Sequence
from typing import Any

from trialeval.analysis.rational.solution import Solution
from trialeval.commands.record_figures import record_plot
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.trial import Trial
from trialeval.render.page import Appendix
from trialeval.render.table import Table, record, text_table

from .document import TRIAL_FIELDS
from .figures import run_figures

_SYMBOLS = (
    "P: shaft power; N: shaft speed; V: speed through water; V_G: over ground; d: +1 on the reference course, −1 on "
    "the reciprocal; t: hours from the mean time; ω = 2π / 12.417 h; W: relative wind; U: relative speed of the "
    "waves; H: their height; x: the part from ahead."
)


def run_appendix(solution: Solution, document: dict[str, Any], measured: Table, rest: Sequence[Table]) -> Appendix:
    waves = " ".join(f"{system}_{part}" for system in WAVE_SYSTEMS for part in ("height", "period", "angle"))
    blocks = [
        measured,
        *[document["runs"].view(f"run {waves}", "Waves")] * bool(solution.trial.runs.waves),
        document["changes"],
    ]
    blocks.append(text_table("Conventions", ("part", "convention", "equation"), solution.equations(), _SYMBOLS))
    trial, plots = solution.trial, run_figures(solution)
    plots += [record_plot(trial.log, trial.runs.number[~trial.used].tolist())] if trial.log else []
    return Appendix(plots, particulars(solution.trial), [*blocks, *rest])


def particulars(trial: Trial) -> list[tuple[str, str]]:
    values = record(TRIAL_FIELDS, trial)
    return [(f.label, f"{values[f.key()]:.6g} {f.unit}") for f in TRIAL_FIELDS if values[f.key()] is not None]
