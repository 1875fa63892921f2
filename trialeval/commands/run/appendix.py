"""What the report of a trial shows besides the terminal's page."""

from collections.abc import Sequence
from typing import Any

from trialeval.analysis.rational.result import Result
from trialeval.commands.record_figures import record_plot
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.trial import Trial
from trialeval.render.page import Appendix
from trialeval.render.table import Table, record, text_table

from .document import TRIAL_FIELDS
from .figures import run_figures, speed_power_figure
from .tables import protocol_table

_SYMBOLS = (
    "P: shaft power; N: shaft speed; V: speed through water; V_G: over ground; d: +1 on the reference course, −1 on "
    "the reciprocal; t: hours from the mean time; ω = 2π / 12.417 h; W: relative wind; U: relative speed of the "
    "waves; H: their height; x: the part from ahead."
)


def run_appendix(result: Result, document: dict[str, Any], rest: Sequence[Table]) -> Appendix:
    solution = result.solution
    trial = result.trial
    waves = " ".join(f"{system}_{part}" for system in WAVE_SYSTEMS for part in ("height", "period", "angle"))
    blocks = [
        protocol_table(trial),
        *([document["runs"].view(f"run {waves}", "Waves", "Angles are off the bow.")] if trial.runs.waves else []),
        document["changes"],
    ]
    equations = text_table("The method's equations", ("part", "convention", "equation"), solution.equations(), _SYMBOLS)
    plots = run_figures(solution)
    plots += [record_plot(trial.log, trial.runs.number[~trial.used].tolist())] if trial.log else []
    return Appendix(plots, particulars(trial), [*blocks, *rest, equations], speed_power_figure(result))


def particulars(trial: Trial) -> list[tuple[str, str]]:
    values = record(TRIAL_FIELDS, trial)
    return [(f.label, f"{values[f.key()]:.6g} {f.unit}") for f in TRIAL_FIELDS if values[f.key()] is not None]
