"""Scrutiny: refits of the first solve without each run and each double run.

Leaving out the rows I gains e_I' (1 − H_II)⁻¹ e_I of the sum of squares, so no refit is actually solved.
Each gain is tested by F, and the significance is divided among all the tests (Bonferroni).
"""

from typing import NamedTuple

import numpy as np

from trialeval.core.least_squares import Fit, RankDeficientError, f_test, fit
from trialeval.model.double_runs import double_runs
from trialeval.model.trial import Trial

from .supplied import SuppliedSystem

SIGNIFICANCE = 0.05
# Nearly exact data make any rounding significant; no trial measures power better than this share.
SMALLEST_DEVIATION = 0.001
MOST_ROUNDS = 10
# What is left after a round was chosen for fitting well. With fewer, the next round would flag by chance.
FEWEST_DOF_TO_GO_ON = 3
_UNTESTABLE = 1e-8


class Deletion(NamedTuple):
    """The refit without one run or one double run."""

    rows: tuple[int, ...]  # indices of runs
    f_ratio: float
    dof: int
    p_value: float
    rest: float  # the sum of squares that is left


class Suspect(NamedTuple):
    deletion: Deletion
    tests: int
    rivals: tuple[int, ...]  # runs whose removal would serve as well

    @property
    def rows(self) -> list[int]:
        return [*self.deletion.rows, *self.rivals]

    @property
    def corrected_p_value(self) -> float:
        return self.deletion.p_value * self.tests


class Scrutiny(NamedTuple):
    fit: Fit
    pairs: list[tuple[int, int]]  # the double runs in use
    deletions: list[Deletion]
    suspects: list[Suspect]
    clean: Fit  # without the suspects


def scrutinise(trial: Trial, system: SuppliedSystem) -> Scrutiny:
    """Find the worst run or double run, set it aside, and look again."""
    pairs = double_runs(trial)
    power = trial.runs.shaft_power
    rows = np.flatnonzero(trial.used).tolist()
    solution = system.fit
    first = tests = deletions(solution, rows, pairs)
    suspects: list[Suspect] = []
    clean = solution
    while len(suspects) < MOST_ROUNDS and (suspect := _worst(tests)):
        rows = [row for row in rows if row not in suspect.deletion.rows]
        try:
            solution = fit(system.design[rows], power[rows])
        except RankDeficientError:
            break
        aside = list(suspect.deletion.rows)
        deviation = 1 - system.design[aside] @ solution.parameters.value / power[aside]
        if np.abs(deviation).max() < SMALLEST_DEVIATION:
            break
        suspects = [*suspects, suspect]
        clean = solution
        tests = [test for test in deletions(solution, rows, pairs) if test.dof >= FEWEST_DOF_TO_GO_ON]
    return Scrutiny(system.fit, pairs, first, suspects, clean)


def deletions(solution: Fit, rows: list[int], pairs: list[tuple[int, int]]) -> list[Deletion]:
    """Every test that the degrees of freedom allow. `rows` are the runs behind the fit's residuals."""
    residuals = solution.residuals
    slack = 1 - solution.leverage
    total = solution.sum_of_squares

    def tested(groups: list, gain: np.ndarray, scale: np.ndarray, size: int) -> list[Deletion]:
        dof = solution.dof - size
        if dof < 1:
            return []
        gain = gain / np.maximum(scale, _UNTESTABLE)
        ratio, p_value = f_test(gain, size, total - gain, dof)
        columns = zip(groups, ratio.tolist(), p_value.tolist(), gain.tolist(), scale.tolist())
        return [Deletion(group, f, dof, p, total - g) for group, f, p, g, s in columns if s > _UNTESTABLE]

    tests = tested([(row,) for row in rows], residuals**2, slack, 1)
    position = {row: index for index, row in enumerate(rows)}
    if pairs := [pair for pair in pairs if pair[0] in position and pair[1] in position]:
        a, b = np.array([[position[first], position[second]] for first, second in pairs]).T
        cross = (solution.basis[a] * solution.basis[b]).sum(axis=1)
        e_a = residuals[a]
        e_b = residuals[b]
        slack_a = slack[a]
        slack_b = slack[b]
        gain = e_a**2 * slack_b + 2 * e_a * e_b * cross + e_b**2 * slack_a
        tests += tested(pairs, gain, slack_a * slack_b - cross**2, 2)
    return tests


def _worst(tests: list[Deletion]) -> Suspect | None:
    significant = [test for test in tests if test.p_value * len(tests) < SIGNIFICANCE]
    if not significant:
        return None
    worst = min(significant, key=lambda test: test.p_value)
    singles = [test for test in significant if len(test.rows) == 1]
    # One bad run makes its double run significant too. The partner is named only if it adds something.
    inside = [single for single in singles if single.rows[0] in worst.rows]
    if len(worst.rows) == 2 and inside:
        single = min(inside, key=lambda test: test.p_value)
        if not _fits_worse(single, worst, SIGNIFICANCE / len(tests)):
            worst = single
    rivals = [
        single.rows[0]
        for single in singles
        if len(worst.rows) == 1 and single is not worst and not _fits_worse(single, worst, SIGNIFICANCE)
    ]
    return Suspect(worst, len(tests), tuple(rivals))


def _fits_worse(one: Deletion, other: Deletion, significance: float) -> bool:
    return bool(f_test(one.rest - other.rest, 1, other.rest, other.dof)[1] < significance)
