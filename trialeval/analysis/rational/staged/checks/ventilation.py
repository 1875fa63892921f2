"""A propeller that draws air: K_P too low on the runs into wind and sea."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.rational.checks.measured import LEAST_SUBMERGENCE
from trialeval.analysis.rational.staged.scrutiny import Scrutiny
from trialeval.analysis.rational.staged.supplied import SuppliedSystem
from trialeval.core.findings import Finding, warning
from trialeval.core.least_squares import added_columns_test
from trialeval.model.trial import Trial

SIGNIFICANCE = 0.01
LEAST_LOSS = 0.01


def check_ventilation(trial: Trial, system: SuppliedSystem, scrutiny: Scrutiny) -> Iterator[Finding]:
    depth = trial.tip_submergence
    diameter = trial.ship.propeller_diameter
    upwind = trial.may_draw_air
    if upwind is None:
        return
    if not system.has_slope:
        losses = [_below_their_partners(trial, scrutiny, upwind)]
    else:
        losses = [_below_the_line(trial, system, upwind & trial.used)]
        if scrutiny.suspects and depth is not None and depth < LEAST_SUBMERGENCE * diameter:
            suspects = trial.runs.number[[row for suspect in scrutiny.suspects for row in suspect.deletion.rows]]
            losses.append(_below_the_line(trial, system, trial.named(suspects) & upwind))
    for numbers, loss in losses:
        if loss > LEAST_LOSS:
            yield warning(
                "ventilation",
                f"The propeller may have drawn air: into the weather, on {trial.name_runs(numbers)}, K_P is about "
                f"{loss * 100:.0f} % too low (limit {LEAST_LOSS * 100:.0f} %).",
                "Exclude these runs, and take the current from another trial with conventions.current.from.",
                runs=numbers,
                figure=(loss * 100, LEAST_LOSS * 100, "%"),
            )
            return


def _below_the_line(trial: Trial, system: SuppliedSystem, group: np.ndarray) -> tuple[np.ndarray, float]:
    """The runs, and the share of power that they lack; zero where that is not significant."""
    cube = system.design[:, 0]
    loss = 0.0
    if 0 < group.sum() < trial.used.sum():
        test = added_columns_test(system.fit, (cube * group)[trial.used, None])
        if test is not None and test[1] / 2 < SIGNIFICANCE:
            loss = -test[0][0] * cube[group].sum() / trial.runs.shaft_power[group].sum()
    return trial.runs.number[group], loss


def _below_their_partners(trial: Trial, scrutiny: Scrutiny, upwind: np.ndarray) -> tuple[np.ndarray, float]:
    """Where the loss has turned the line itself. Against the weather, a sound propeller has the higher K_P."""
    ratio = trial.runs.shaft_power / trial.runs.shaft_speed**3
    pairs = [pair if upwind[pair[0]] else pair[::-1] for pair in scrutiny.pairs if upwind[list(pair)].sum() == 1]
    losses = {up: loss for up, down in pairs if (loss := 1 - ratio[up] / ratio[down]) > LEAST_LOSS}
    # A single low run is as likely a misprint.
    return trial.runs.number[list(losses)], max(losses.values()) if len(losses) > 1 else 0.0
