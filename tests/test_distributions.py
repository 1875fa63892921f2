"""Student's t and Fisher's F, against printed tables."""

import numpy as np
import pytest

from trialeval.core.distributions import f_tail, normal_quantile, normal_share, student_factor


def test_students_factor():
    assert student_factor(np.array([1, 3, 10, np.inf])) == pytest.approx([12.7062, 3.18245, 2.22814, 1.95996], rel=1e-5)
    assert student_factor(np.full(600, 10.0)) == pytest.approx(2.22814, rel=1e-5)
    assert np.isnan([student_factor(0), student_factor(np.nan), *student_factor(np.array([0.0]))]).all()


@pytest.mark.parametrize("count, dof, ratio", [(1, 5, 6.6079), (2, 7, 4.7374), (4, 40, 2.6060)])
def test_the_tail_of_f(count, dof, ratio):
    assert f_tail(count, dof, np.array([0, ratio])) == pytest.approx([1, 0.05], abs=1e-5)


def test_the_normal_distribution():
    assert normal_share(-6) == pytest.approx(9.86588e-10, rel=1e-5)
    assert normal_quantile(0.01) == pytest.approx(-2.32635, rel=1e-5)
