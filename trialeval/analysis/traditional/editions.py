"""The defaults that an edition of ISO 15016 sets together. We know both editions from secondary sources only.

They hold for the traditional method alone, so that an edition never moves the answer of a rational fit.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from trialeval.model.particulars import WIND_EXPONENTS, Particulars
from trialeval.model.trial import Trial

from .corrections import Corrections

_DEFAULTS: dict[str, dict[str, Any]] = {
    "2015": {"wind_exponent": WIND_EXPONENTS["1/7"], "shallow_water": "lackenby", "has_roughness": False},
    "2025": {"wind_exponent": WIND_EXPONENTS["1/9"], "shallow_water": "raven", "has_roughness": True},
}


def with_edition(trial: Trial) -> Trial:
    """The trial with its edition's defaults for the keys that it leaves open."""
    given = trial.particulars
    if given is None or given.edition is None:
        return trial
    trial = _with(trial, **_DEFAULTS[given.edition], **_efficiency(trial, given))
    method = given.waves if "waves" in given.stated_choices else _wave_method(trial, given.edition)
    return _with(trial, waves=method, spreading=method == "snnm")


def _with(trial: Trial, **defaults: Any) -> Trial:
    given = trial.particulars
    assert given is not None
    unstated = {key: value for key, value in defaults.items() if key not in given.stated_choices}
    return replace(trial, particulars=given._replace(**unstated))


def _efficiency(trial: Trial, given: Particulars) -> dict[str, Any]:
    """η_D by the model test, at the runs' mean speed and as a curve."""
    curve = given.tests["trial"].propulsive_efficiency if "trial" in given.tests else None
    if curve is None:
        return {}
    middle = float(np.interp(trial.runs.speed_over_ground[trial.used].mean(), *curve))
    return {"propulsive_efficiency": middle, "efficiency_shape": curve._replace(y=curve.y / middle)}


def _wave_method(trial: Trial, edition: str) -> str:
    """One method serves the whole trial. It is STAwave-1 where the other one would lack input."""
    other = "stawave_2" if edition == "2015" else "snnm"
    simple, spectral = (Corrections(_with(trial, waves=method)) for method in ("stawave_1", other))
    if not spectral.applies("waves") or spectral.wave_systems != simple.wave_systems:
        return "stawave_1"
    if edition == "2015":
        return other
    sectors = map(simple.wave_sectors, simple.wave_systems)
    return other if any(one.oblique.any() or one.long.any() for one in sectors) else "stawave_1"
