"""Our three statistical functions, against scipy's."""

import numpy as np
import pytest
from scipy import stats

from trialeval.core.distributions import f_tail, normal_quantile, normal_share, student_factor


def test_students_factor():
    dof = np.append(np.geomspace(1, 1e6, 200), np.inf)
    assert student_factor(dof) == pytest.approx(stats.t.ppf(0.975, dof), rel=1e-9)
    assert student_factor(3) == pytest.approx(3.182446305)
    assert np.isnan([student_factor(0), student_factor(np.nan), *student_factor(np.array([0.0]))]).all()


@pytest.mark.parametrize("count", [1, 2, 3, 4])
@pytest.mark.parametrize("dof", [1, 2, 7, 40, 900])
def test_the_tail_of_f(count, dof):
    ratio = np.append(0, np.geomspace(1e-4, 300, 40))
    assert f_tail(count, dof, ratio) == pytest.approx(stats.f.sf(ratio, count, dof), rel=1e-8, abs=0)


def test_the_normal_distribution():
    assert normal_share(-6) == pytest.approx(stats.norm.cdf(-6), rel=1e-12)
    assert normal_quantile(0.01) == pytest.approx(stats.norm.ppf(0.01))
