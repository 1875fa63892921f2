"""The terms of the joint fit: their derivatives, and the priors that a file may state."""

import pkgutil
import re
import sys
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from typing import ClassVar

import numpy as np
import pytest

from trialeval.analysis.rational.joint import terms
from trialeval.analysis.rational.joint.fit import laws_of
from trialeval.analysis.rational.joint.terms import agreed_priors
from trialeval.analysis.rational.joint.terms.term import Demand, Prior, Term
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Borrowed
from trialeval.core.units import UNITS
from trialeval.model.conventions import STATEABLE_PRIORS
from trialeval.model.rules import RULES

from .. import format_1
from ..benchmarks.accuracy import loaded
from ..simulation.cases import controllable_pitch, rough
from ..support import ISO, PATE_TEXT, SAMPLES, column, command, document

INSTRUMENTS = {"shaft_power": "1 %", "shaft_speed": "0.1 %", "speed_over_ground": "0.2 %"}
MODULES = [import_module(f"{terms.__name__}.{one.name}") for one in pkgutil.iter_modules(terms.__path__)]
KINDS = [module.TERM for module in MODULES if hasattr(module, "TERM")]


@cache
def all_laws():
    texts = (
        rough(1)[0],
        rough(2)[0].split("sea:")[0] + "runs:" + rough(2)[0].split("runs:")[1],
        controllable_pitch(0)[0],
        PATE_TEXT,
        ISO.read_text("utf-8"),
    )
    trials = [loaded(text, {"instruments": INSTRUMENTS, "format": number}) for text in texts for number in RULES]
    return [laws_of(trial, Borrowed(None, None)) for trial in trials]


def somewhere(laws):
    return laws.mean + 0.1 * laws.deviation * np.random.default_rng(0).normal(size=len(laws.mean))


@pytest.mark.parametrize("kind", KINDS)
def test_a_terms_derivatives_agree_with_differences(kind):
    checked = set()
    for laws in all_laws():
        point = somewhere(laws)
        jacobian = laws.at(point).jacobian
        for name in [name for term in laws.terms if type(term) is kind for name in term.priors]:
            step = 1e-6 * np.eye(len(point))[laws.index[name]]
            change = (laws.at(point - step).residuals - laws.at(point + step).residuals) / 2e-6
            assert jacobian[laws.index[name]] == pytest.approx(change, rel=1e-5, abs=1e-7), name
            checked.add(name)
    assert checked >= set(kind.PRIORS) and checked


def test_the_derivative_by_the_speed_agrees_with_differences():
    for laws in all_laws():
        slower, faster = (laws.read._replace(speed=laws.read.speed + step) for step in (-1e-6, 1e-6))
        point = somewhere(laws)
        change = (laws.at(point, slower).residuals - laws.at(point, faster).residuals) / 2e-6
        assert laws.at(point).by_speed == pytest.approx(change, rel=1e-5)


def test_every_term_belongs_to_a_format():
    listed = {name for rules in RULES.values() for name in rules.terms}
    assert {kind.__module__.rpartition(".")[2] for kind in KINDS} == listed


@pytest.mark.parametrize("name", STATEABLE_PRIORS)
def test_a_prior_may_be_stated_as_it_is_shown(name):
    generic = agreed_priors(loaded(format_1.PATE_TEXT, {}))[name]
    size = UNITS[generic.unit].size
    shown = f"{generic.value / size:.4f} ± {generic.radius / size:.4f}"
    stated = agreed_priors(loaded(format_1.PATE_TEXT, {f"conventions.priors.{name}": shown}))[name]
    assert (stated.value, stated.radius) == pytest.approx((generic.value, generic.radius), rel=0.04)


def test_a_misspelt_prior_is_not_answered_with_another_formats_value(refusal_of):
    message = refusal_of(PATE_TEXT, **{"conventions.priors.hull_exponent": "steep"})
    assert "--full" in message and "3.5" not in message


def test_the_fitted_wind_law_gives_each_runs_wind_power():
    solution = evaluate_trial(loaded(format_1.PATE_TEXT, {"conventions.fit": "joint"})).solution
    law = solution.law_of_measured_wind.power(solution.wind.ahead, solution.wind.across, solution.posterior.state.speed)
    assert law.value == pytest.approx(solution.posterior.state.parts["wind"])


class RudderTerm(Term):
    """Takes 200 kW off every run."""

    PRIORS: ClassVar = {"rudder_power": Prior(200e3, 1.0, "scatter", "what the helm costs")}

    def required(self, values, point):
        return Demand({"rudder": values["rudder_power"] + 0 * point.x}, {"rudder_power": 1 + 0 * point.x}, 0.0)

    def formulas(self, values):
        yield "rudder", "P = 200 kW."


def test_a_new_term_gets_a_row_of_its_own(monkeypatch, tmp_path):
    def changes():
        result = document("run", SAMPLES / "simulated_ballast.yaml")
        return result, {step["step"]: step["change_kn"] for step in result["trial_condition"]["steps"]}

    before = changes()[1]
    monkeypatch.setitem(sys.modules, f"{terms.__name__}.rudder", SimpleNamespace(TERM=RudderTerm))
    monkeypatch.setitem(vars(RULES[3]), "terms", ("rudder", *RULES[3].terms))
    result, after = changes()
    assert after["wind"] == pytest.approx(before["wind"], abs=0.01)
    assert after["rudder"] == pytest.approx(0.1, abs=0.03)  # 3 % of the power, at an exponent of about four
    assert column(result, "rudder_power_kw") == pytest.approx([200] * 10, abs=0.1)
    output = command("run", SAMPLES / "simulated_ballast.yaml", "--report", tmp_path / "report.html").stdout
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(rf"(?i)rudder +\+{after['rudder']:.2f}", output)
    assert "rudder 200 kW" in report and "P = 200 kW." in report
    command("verify", tmp_path / "report.html")
