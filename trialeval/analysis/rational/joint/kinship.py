"""What the trials of sister ships, or of one ship's trims, have in common, and what one trial hands on to the next.

Each figure is the correlation of one parameter between two such trials, before either is seen. It leaves a spread
between them of √(1 − ρ) times the prior's deviation. Like the priors, the figures rest on judgement.
"""

import numpy as np

from trialeval.analysis.rational.result import Borrowed
from trialeval.model.priors import CURRENT_PRIORS
from trialeval.model.trial import INSTRUMENTS, Trial

from .laws import HULL, Knowledge
from .priors import agreed_priors
from .solution import JointSolution

# Each ship's power level is fitted from her own runs only. The drag of waves depends on their
# period and on the observer's eye, and so is less alike than that of the wind.
SISTERS = {
    **dict.fromkeys(("propeller_elasticity", *HULL[1:]), 0.97),
    **dict.fromkeys(("wake_slope", "wake_bend", "wind_hump", "wind_aft"), 0.9),
    **dict.fromkeys(("waves_beam", "waves_stern", "waves_exponent"), 0.6),
    "wind_drag": 0.95,
    "sea_drag": 0.55,
    "swell_drag": 0.3,
    "sea_factor": 0.55,
    "swell_factor": 0.3,
}
# The wake and the windage change a little with the draught. Each trim has a curve of its own.
TRIMS = {
    **dict.fromkeys((*CURRENT_PRIORS, "anemometer_gain", "sea_growth", *(f"{one}_error" for one in INSTRUMENTS)), 1.0),
    **dict.fromkeys(("wind_drag", "wind_hump", "wind_aft"), 0.95),
    **dict.fromkeys(("sea_drag", "swell_drag", "waves_beam", "waves_stern", "waves_exponent"), 0.9),
    **dict.fromkeys(("sea_factor", "swell_factor", "wind_profile"), 0.9),
    **dict.fromkeys(("wake_slope", "wake_bend"), 0.8),
    "propeller_elasticity": 0.93,
    "shared_error": 0.5,
}


def knowledge_of(trial: Trial, borrowed: Borrowed) -> Knowledge:
    """The agreed priors. With a sister ship, θ = m + ρ (θ_sister − m), and a variance of (1 − ρ²) σ² is added."""
    priors = agreed_priors(trial)
    choice = trial.conventions.priors
    if choice.sister is None:
        return Knowledge(priors)
    sister = borrowed.lender(choice.sister).solution
    before = agreed_priors(choice.sister)
    assert isinstance(sister, JointSolution)  # the reader has made that her agreed fit
    names = [name for name in sister.laws.index if name in SISTERS and name not in choice.stated and name in priors]
    found = sister.estimates.all[[sister.laws.index[name] for name in names]]
    mean, deviation, likeness = np.array([(*before[name][:2], SISTERS[name]) for name in names]).reshape(-1, 3).T
    errors = np.hstack(list(found.errors.values())) * likeness[:, None]
    covariance = errors @ errors.T + np.diag((1 - likeness**2) * deviation**2)
    means = mean + likeness * (found.value - mean)
    sizes = np.sqrt(covariance.diagonal())
    for name, own, size in zip(names, means.tolist(), sizes.tolist()):
        priors[name] = priors[name]._replace(mean=own, deviation=size)
    return Knowledge(priors, sister.laws.middle, names, covariance / np.outer(sizes, sizes))
