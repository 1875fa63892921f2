"""Every reported radius, against finite differences of the value beside it.

Each source of error is nudged where it first appears, and the whole command is run again. So nothing here rests on
the derivatives that the product carries along.
"""

import numpy as np
import pytest
from scipy import stats

from trialeval.analysis.rational.joint import fit as joint_fit
from trialeval.core.uncertain import Uncertain

from .. import format_1
from ..support import AS_PUBLISHED, DEEP, LIGHT, PATE, SAMPLES, document

STEP = 1e-5  # deviations
STATED = ("prior_radius", "traditional_speed_radius")  # radii that no fit gives
WIND = ("--wind", "6m/s", "--wind-angle", "40")
# A smoothed wind counts as measured: its error shows in the scatter of the second solve, and is not carried.
PUBLISHED = (AS_PUBLISHED, "--set", "conventions.wind_smoothing=none")
STEADY_LOG = "time [s], SOG, rpm, power, wind speed [m/s], wind angle\n" + "".join(
    f"{second}, 14, 86, 6500, 12, 25\n" for second in range(4)
)
COMMANDS = {
    "cubic": ["run", format_1.PATE],
    "faired, with waves": ["run", format_1.ISO, "--set", "contract={power: 16000, speed: 15}"],
    "a stated parameter": ["run", *PUBLISHED, "--set", "conventions.fixed.water=0.018 ± 0.001", *WIND],
    "a borrowed current": ["run", format_1.LIGHT, *WIND],
    "and the power of the first solve": ["run", format_1.LIGHT, "--set", "conventions.required_power=fitted"],
    "compare": ["compare", format_1.DEEP, format_1.LIGHT],
    "audit": ["audit", *PUBLISHED],
    "traditional": ["traditional", SAMPLES / "simulated_particulars.yaml"],
    "monitor": ["monitor", format_1.DEEP, "-"],
    "joint, in a wind": ["run", PATE, *WIND],
    "joint, with a borrowed current": ["compare", DEEP, LIGHT],
    "joint monitor": ["monitor", DEEP, "-"],
}


def values_and_radii(part, place=""):
    """By the place of each value that has a radius."""
    found = {}
    if isinstance(part, dict) and part.get("choice", "").startswith("smoothed"):
        return found
    members = part.items() if isinstance(part, dict) else enumerate(part) if isinstance(part, list) else ()
    for key, member in members:
        if str(key).startswith(STATED):
            continue
        if "_radius" in str(key) and None not in (member, part[key.replace("_radius", "")]):
            found[f"{place}.{key}"] = part[key.replace("_radius", "")], member
        elif key not in ("suggestions", "summary", "budget"):  # radii of a prediction, of a median, and of no value
            found |= values_and_radii(member, f"{place}.{key}")
    return found


def remembering(solve):
    """The joint fit's solver knows nothing of errors, so a nudge changes its result only by way of its input."""
    known = {}

    def remembered(laws):
        key = b"".join(one.tobytes() for one in (*laws.read, laws.used, laws.mean, laws.root)), laws.trial.is_refit
        if key not in known:
            known[key] = solve(laws)
        return known[key]

    return remembered


def groups_apart(reach):
    """Sources that move no value in common can be nudged in one go."""
    groups = []
    for source in reach:
        group = next((one for one in groups if not any((reach[source] & reach[other]).any() for other in one)), None)
        if group is None:
            groups.append([source])
        else:
            group.append(source)
    return groups


@pytest.mark.parametrize("name", COMMANDS)
def test_radii_agree_with_finite_differences(monkeypatch, name):
    sources, nudged = {}, {}

    def from_source(value, source, errors):
        # No value depends on the scatter of one more run, or on monitor's stated allowance for the wake.
        if source.name == "wake" or (isinstance(source.name, tuple) and source.name[0] == "one more"):
            return Uncertain(value)
        sources.setdefault(source, errors.shape[-1])
        return Uncertain(value + STEP * (errors @ nudged[source]) if source in nudged else value, {source: errors})

    def results():
        found = document(*COMMANDS[name], input=STEADY_LOG)
        return values_and_radii(found | {"contract": None} if name == "traditional" else found)

    def moved_by(nudges):
        nudged.clear()
        nudged.update(nudges)
        moved = results()
        return (np.array([moved[place][0] for place in reported]) - values) / STEP

    monkeypatch.setattr(Uncertain, "from_source", from_source)
    for solver in ("weigh", "solve_soundly"):
        monkeypatch.setattr(joint_fit, solver, remembering(getattr(joint_fit, solver)))
    monkeypatch.setattr("trialeval.analysis.traditional.solution.budget", lambda *_: [])  # its radii are stated ones
    reported = results()
    values, radii = np.array(list(reported.values())).T
    parts = {source: count for source, count in sources.items() if source.dof}
    reach = {source: moved_by({source: np.sqrt(np.arange(count) + 2)}) != 0 for source, count in parts.items()}
    variances = dict.fromkeys(parts, 0)
    for group in groups_apart(reach):
        for part in range(max(parts[source] for source in group)):
            own = [source for source in group if part < parts[source]]
            changes = moved_by({source: np.eye(parts[source])[part] for source in own})
            for source in own:
                variances[source] += (changes * reach[source]) ** 2

    total = sum(variances.values())
    with np.errstate(all="ignore"):
        dof = total**2 / sum(variance**2 / source.dof for source, variance in variances.items() if source.dof)
    expected = stats.t.ppf(0.975, np.nan_to_num(dof, nan=1)) * np.sqrt(total)
    # A lender's errors are carried through the joint fit at a fixed scatter, while a nudge also reweighs the scatter.
    tolerance = 0.12 if name == "joint, with a borrowed current" else 5e-3
    wrong = ~np.isclose(radii, expected, rtol=tolerance, atol=1e-7 * np.abs(values) + 1e-12)
    assert len(reported) >= 5
    assert {place: pair for place, pair, bad in zip(reported, zip(radii, expected), wrong) if bad} == {}
