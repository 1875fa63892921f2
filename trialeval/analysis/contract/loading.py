"""Holds the ship's loading against that of her model tests. The conversion takes the two to be the same."""

from collections.abc import Iterator

from trialeval.analysis.contract.limits import trim_limit
from trialeval.core.findings import LEAST_EFFECT, Finding, note, warning
from trialeval.core.units import KNOT, knots
from trialeval.model.conditions.displacement import DISPLACEMENT_KEY
from trialeval.model.hull import with_derived_values
from trialeval.model.model_tests import MODEL_TEST, ModelTest, is_other_draught
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial

from .answer import Answer

OPEN_DISPLACEMENT = "displacement-open"


def speed_per_displacement(answer: Answer) -> float | None:
    """How much faster she is for 1 % less displacement, by the Admiralty formula."""
    figures = answer.deciding
    if figures.curve is None or figures.reference_speed is None:
        return None
    return 2 / 3 * 0.01 * answer.trial.reference_power / float(figures.curve.slope(figures.reference_speed.value))


def is_displacement_held(trial: Trial) -> bool:
    """Whether her displacement on trial is known, and corrected to one that the file states."""
    return bool(trial.intended_displacement and trial.conditions.displacement)


def needs_displacement(trial: Trial) -> bool:
    """Whether the speed is to hold for a certain loading, so that a lighter ship would gain by it."""
    contract = trial.contract
    is_waived = DISPLACEMENT_KEY in contract.named and DISPLACEMENT_KEY not in contract.target
    has_test = "trial" in (trial.particulars or Particulars()).tests
    return not is_waived and (has_test or contract.draught not in (None, "trial"))


def check_loading(answer: Answer) -> Iterator[Finding]:
    """Her draught, trim and displacement on trial, against the test's."""
    trial = answer.trial
    test = (trial.particulars or Particulars()).tests.get("trial")
    yield from _draughts(trial, test) if test else ()
    per_cent = speed_per_displacement(answer)
    if per_cent is None:
        return
    of_test = list(_displacement(trial, test, per_cent)) if test else []
    yield from of_test
    if not of_test and (answer.conversion or trial.agreement):
        yield from _open_displacement(trial, per_cent)


def _draughts(trial: Trial, test: ModelTest) -> Iterator[Finding]:
    own = with_derived_values(trial).draught
    tested = test.loading.draught or test.in_title.draught
    remedy = "Check the draughts. The conversion holds only for the loading of the test."
    if own and tested and is_other_draught(own, tested):
        source = "model_tests.trial_draught" if test.loading.draught else "the title of model_tests.trial_draught"
        message = f"Her mean draught on trial is {own:.2f} m, and {source} has {tested:g} m."
        yield warning(MODEL_TEST, message, remedy, figure=(own, tested, "m"))
    elif trim_limit(trial, test.loading).holds is False:
        trim = (trial.conditions.draught_aft or 0) - (trial.conditions.draught_fore or 0)
        message = (
            f"Her trim by the stern is {trim:.2f} m on trial, and {test.loading.trim:.2f} m in "
            "model_tests.trial_draught. No correction is made for that."
        )
        yield warning(MODEL_TEST, message, remedy, figure=(trim, test.loading.trim, "m"))
    elif test.in_title.draught and not test.loading.draught:
        message = f"The title of model_tests.trial_draught states a draught of {test.in_title.draught:g} m."
        yield note(MODEL_TEST, message, "If that is the test's, give it as `draught`.")


def _displacement(trial: Trial, test: ModelTest, per_cent: float) -> Iterator[Finding]:
    on_trial = trial.conditions.displacement
    corrected = on_trial and trial.contract.target.get(DISPLACEMENT_KEY, on_trial)
    tested = test.loading.displacement or test.in_title.displacement
    gain = 100 * (1 - corrected / tested) * per_cent if corrected and tested else None
    size = "" if gain is None else f" Correcting her to it would add {-gain / KNOT:+.2f} kn."
    matters = gain is not None and abs(gain) >= LEAST_EFFECT
    if tested and not test.loading.displacement and (matters or not is_displacement_held(trial)):
        message = f"The title of model_tests.trial_draught states a displacement of {tested:.0f} m³, and no key does."
        remedy = "If that is the test's, give it as `displacement` beside `file` or `table`."
        yield warning(MODEL_TEST, message + size, remedy)
    elif matters:
        message = f"The speed holds for {corrected:.0f} m³, and model_tests.trial_draught for {tested:.0f} m³.{size}"
        yield warning(MODEL_TEST, message, "Remove contract.trial_displacement, so that the test's counts.")


def _open_displacement(trial: Trial, per_cent: float) -> Iterator[Finding]:
    """It is a warning where the parties have an agreed file, which should have settled it."""
    if is_displacement_held(trial) or not needs_displacement(trial):
        return
    lacking = "No displacement is stated for the trial to be held against"
    remedy = f"Give `displacement` under model_tests.trial_draught, or `{DISPLACEMENT_KEY}` under `contract`."
    if trial.intended_displacement:
        lacking = "Her displacement on trial is not given"
        remedy = "Give `displacement` under `trial`."
    message = f"{lacking}. If she was 1 % light, she gained {knots(per_cent)}."
    make = warning if trial.agreement else note
    yield make(OPEN_DISPLACEMENT, message, remedy, figure=(per_cent / KNOT, None, "kn"), is_signed=True)
