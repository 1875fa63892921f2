"""No key is accepted and then ignored in silence."""

import functools
import json
import re

import numpy as np
import pytest

import trialeval
from trialeval.analysis.rational.joint.terms import agreed_priors
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.commands.run.document import run_document
from trialeval.commands.run.statements import clause_words, particulars, ship_name
from trialeval.core.units import UNITS
from trialeval.model.conventions import STATEABLE_PRIORS
from trialeval.model.keys import KEYS, keys_under
from trialeval.model.particulars import UNCERTAINTIES
from trialeval.render.table import plain

from .. import format_1
from ..support import SAMPLES, command, evaluated, finding

GENERIC = agreed_priors(trialeval.load(format_1.PATE))
BALLAST = SAMPLES / "simulated_ballast.yaml"
TEST = "speed,power\n10,2000\n13,4500\n16,9600\n18,15500\n"
HINDCAST = "time,Hs\n00:00Z,0.2\n10:00Z,0.9\n20:00Z,2.0\n"
FULL = {
    "ship.transverse_area": "750 m2",
    "ship.wind_coefficients": {"built_in": "handysize_bulk_carrier/ballast_with_cranes"},
    "ship.propulsive_efficiency": 0.7,
    "ship.load_variation": {"power": -0.1, "shaft_speed": 0.2},
    "ship.bow_length": "30 m",
    "ship.anemometer_height": "30 m",
    "contract.trial_displacement": "36000 t",
    "contract.penalty.fractions": "pro_rata",
}
AIR = {"trial.air_pressure": "1013 hPa", "trial.air_temperature": "15 degC"}
# A value for each key. A tuple also has the keys without which it could not matter.
VALUES = {
    **dict.fromkeys(
        ["ship.name", "ship.hull_number", "ship.imo_number", "ship.design", "trial.yard", "trial.owner", "trial.place"],
        "X",
    ),
    "format": 2,
    "id": "x",
    "title": "x",
    "date": "2020-01-01",
    "sea": {"height": 0.5, "period": 3, "angle": 0},
    "swell": {"height": 0},
    "exclude": [{"runs": "1-2", "reason": "helm"}],
    "corrections": [{"run": 1, "shaft_power": "4760 kW", "reason": "a slip"}],
    "confirmed": (["ship.bow_length"], {"ship.bow_length": "2 m"}),
    "at_wind.speed": "5 m/s",
    "at_wind.angle": ("90 deg", {"at_wind.speed": "5 m/s"}),
    "ship.propeller_diameter": 7,
    "ship.length": 190,
    "ship.beam": 31,
    "ship.shafts": 2,
    "ship.shaft_height": 4.4,
    "ship.mcr": "9100 kW",
    "ship.mcr_shaft_speed": 93,
    "ship.shaft_efficiency": 0.98,
    "ship.draught": 7.4,
    "ship.pitch": "controllable",
    "ship.block_coefficient": 0.8,
    "ship.wetted_area": 7000,
    "ship.waterplane_area": 5000,
    "ship.midship_area": 220,
    "ship.transverse_area": 900,
    "ship.anemometer_height": 40,
    "ship.bow_length": 40,
    "ship.entrance_length": 60,
    "ship.stern_length": 60,
    "ship.ship_type": "tanker",
    "ship.pitch_gyradius": 0.3,
    "ship.wind_coefficients": "angle,coefficient\n0,1\n90,0\n180,-1\n",
    "ship.open_water": "J,KQ\n0.1,0.036\n0.4,0.026\n0.8,0.008\n",
    "ship.propulsive_efficiency": 0.75,
    "ship.load_variation.power": -0.3,
    "ship.load_variation.shaft_speed": 0.3,
    "trial.draught_aft": 8.2,
    "trial.draught_fore": 6.6,
    "trial.displacement": "36500 t",
    "trial.water_depth": 40,
    "trial.water_temperature": 9,
    "trial.water_density": 1024,
    "trial.water_salinity": 29,
    "trial.water_viscosity": "1.5e-6",
    "trial.air_density": 1.35,
    "trial.reference_course": 157,
    "trial.air_pressure": (980, AIR),
    "trial.air_temperature": (0, AIR),
    "trial.air_humidity": ("90 %", AIR),
    "trial.run_length": "1 nmi",
    "trial.time_zone": ("+03:00", {"trial.time_zone": "UTC", "sea": HINDCAST, "conventions.waves": "axial"}),
    "trial.time_marks": ("start", {"trial.run_length": "3 nmi"}),
    "trial.wind_angles": "towards",
    "trial.wave_angles": "towards",
    "trial.wave_periods": "peak",
    "trial.wave_height_by": ("measurement", {"swell": {"height": 2.5, "period": 9, "angle": 0}}),
    "contract.speed": 14.5,
    "contract.power": "80 %",
    "contract.sea_margin": "10 %",
    "contract.shaft_speed": 88,
    "contract.power_at": ("brake", {"contract.power": "7650 kW"}),
    "contract.draught": "trial",
    "contract.water_depth": 60,
    "contract.water_temperature": 20,
    "contract.water_density": 1020,
    "contract.trial_displacement": "36500 t",
    "contract.wind": "Bft 2",
    "contract.trial_weather.wind": "Bft 3",
    "contract.trial_weather.wave_height": "0.5 m",
    "contract.allowance": 0.2,
    "contract.cancellation": 0.4,
    "contract.undecided": "yard",
    "contract.penalty.amount": "1000 USD",
    "contract.penalty.per": 0.2,
    "contract.penalty.at_most": "60000 USD",
    "contract.penalty.fractions": "started",
    "model_tests.trial_draught": "speed,power\n11,2100\n14,4800\n18,13500\n",
    "model_tests.contract_draught": TEST,
    "model_tests.eedi_draught": TEST,
    "model_tests.radius": "4 %",
    "eedi.method": "traditional",
    "traditional.edition": 2015,
    "eedi.draught": "trial",
    "eedi.mcr": "8000 kW",
    "eedi.power": "6000 kW",
    "eedi.shaft_efficiency": 0.97,
    "eedi.limited_mcr": ("7000 kW", {"eedi.power": "6000 kW"}),
    **{f"instruments.{name}": "3 %" for name in ("shaft_power", "shaft_speed", "speed_over_ground")},
    "instruments.torque_zero": {"before": 0, "after": "9 kNm"},
    "conventions.suspects": "kept",
    "conventions.approaches": "unused",
    "conventions.current": {"high_tide": "10:30"},
    "conventions.priors.base": ("particulars", {"format": 1}),
    "conventions.priors.from": str(format_1.FOLDER / BALLAST.name),
    **{
        f"conventions.priors.{name}": f"{GENERIC[name].value / UNITS[GENERIC[name].unit].size:.3f} ± 0.05"
        for name in STATEABLE_PRIORS
    },
    "conventions.priors.sea_growth": ("0.5 ± 0.05", {"sea": ""}),
    "conventions.water": "polynomial",
    "conventions.wind": "resultant",
    "conventions.waves": "axial",
    "conventions.wind_smoothing": 1,
    "conventions.fairing": "true",
    "conventions.required_speed": "over_ground",
    "conventions.required_power": "fitted",
    "conventions.fixed.wind": 0.0005,
    "conventions.fixed.water": 0.014,
    **{f"conventions.fixed.water_{n}": (0.01, {"conventions.water": "polynomial"}) for n in (1, 2, 3)},
    **{f"conventions.fixed.{name}": (0.0001, {"conventions.waves": "axial"}) for name in ("sea", "swell")},
    "traditional.current": ("mean_of_means", {"traditional.current": "iterative"}),
    "traditional.wind_exponent": "1/7",
    "traditional.waves": "stawave_2",
    "traditional.spreading": "true",
    "traditional.shallow_water": "lackenby",
    **{f"traditional.uncertainties.{name}": f"{3 * usual} {unit}" for name, (usual, unit) in UNCERTAINTIES.items()},
    "traditional.uncertainties.wave_period": ("45 %", {"traditional.waves": "stawave_2"}),
    "traditional.uncertainties.run_scatter": "30 %",
    "traditional.uncertainties.wave_method": "20 %",
    "traditional.reference_displacement": ("36500 t", {"contract.trial_displacement": ""}),
}
# These lay out a table, or belong to `plan`, `audit` or a log. Each has tests of its own.
ELSEWHERE = ("runs", "columns", "units", "sources", "encoding", "decimal", "date_order", "expected", "reported", "log")


def test_every_key_has_a_value_here():
    leaves = {key for key in KEYS if not keys_under(key) and key.partition(".")[0] not in ELSEWHERE}
    assert leaves - {"conventions.fit"} == VALUES.keys()


@functools.cache
def outcome(overrides):
    """What the agreed method has found, what page 1 states, and the notes on what is not used."""
    trial = trialeval.load(BALLAST, overrides=json.loads(overrides))
    try:
        with np.errstate(all="ignore"):
            result = plain(run_document(evaluate_trial(trial), with_refits=False))
    except trialeval.EvaluationError as error:
        return str(error), ""
    unused = [one for one in result["findings"] if one["code"] == "not-used"]
    said = [one["message"] for one in result["findings"] if one not in unused]
    found = [result[name] for name in ("id", "title", "contract", "eedi", "at_wind", "current")]
    return [found, said, clause_words(trial), particulars(trial), ship_name(trial)], str(unused)


@pytest.mark.parametrize("fit", ["joint", "staged", "traditional"])
def test_a_key_changes_the_result_or_a_note_says_that_it_is_not_used(fit):
    ignored, wrongly_named = [], []
    for key, value in VALUES.items():
        value, beside = value if isinstance(value, tuple) else (value, {})
        base = {**FULL, "conventions.fit": fit, "traditional.current": "mean_of_means", **beside}
        before, (after, unused) = outcome(json.dumps(base))[0], outcome(json.dumps(base | {key: value}))
        is_named = any(name in unused for name in (key, ".".join(key.split(".")[:2])))
        if after == before and not is_named:
            ignored.append(key)
        elif after[0] != before[0] and f"{key} " in unused.replace(",", " ").replace(".'", " "):
            wrongly_named.append(key)
    assert not ignored + wrongly_named, f"ignored: {ignored}; named, and used: {wrongly_named}"


def test_the_joint_fit_says_that_it_has_no_use_for_the_time_of_high_tide():
    result = evaluated(BALLAST, **{"conventions.current.high_tide": "10:30"})
    assert finding(result, "not-used")["message"] == "The joint fit does not use conventions.current.high_tide."


def test_the_winds_formula_has_the_air_of_the_day(tmp_path):
    drags = []
    for density in (1.225, 1.35):
        command("run", BALLAST, f"--set=trial.air_density={density}", "--report", tmp_path / "report.html")
        area = re.search(rf"A = (\d+) m², ρ = {density:.3f} kg", (tmp_path / "report.html").read_text("utf-8"))[1]
        drags.append(density * int(area))
    assert drags[0] == pytest.approx(drags[1], rel=0.003)
