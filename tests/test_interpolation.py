"""Our monotone cubic against scipy's."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from trialeval.core.interpolation import RisingCubic

from .support import SAMPLES

STEPS = st.floats(0.02, 3)


@given(st.lists(st.tuples(STEPS, STEPS), min_size=3, max_size=9))
def test_it_agrees_with_scipy(steps):
    x, y = np.cumsum(steps, axis=0).T
    ours, theirs = RisingCubic(x, y), PchipInterpolator(x, y, extrapolate=False)
    at = np.append(np.linspace(x[0] - 1, x[-1] + 1, 50), x)
    assert ours(at) == pytest.approx(theirs(at), nan_ok=True)
    assert ours.slope(at) == pytest.approx(theirs(at, 1), nan_ok=True, abs=1e-9)
    middle = (y[0] + y[-1]) / 2
    assert theirs(ours.inverse(middle)) == pytest.approx(middle)
    assert ours.inverse(y[-1] + 0.01) is None


def test_a_run_with_model_tests_imports_little_of_scipy():
    script = "import sys, trialeval; trialeval.evaluate(trialeval.load(sys.argv[1])); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, SAMPLES / "simulated_ballast.yaml"], capture_output=True)
    modules = set(done.stdout.decode().split())
    assert "scipy.special" in modules and not modules & {"scipy.stats", "scipy.optimize", "scipy.interpolate"}
