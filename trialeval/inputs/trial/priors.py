"""What a trial file states of the joint fit's priors, and of its instruments."""

from collections.abc import Callable

import numpy as np

from trialeval.core.text import short_code
from trialeval.inputs.documents import key_of, read_share, subsection, word_at
from trialeval.model.conventions import STATEABLE_PRIORS, PriorChoice
from trialeval.model.particulars import Particulars
from trialeval.model.rules import RULES
from trialeval.model.trial import INSTRUMENTS, Trial
from trialeval.parsing.numbers import CellError, read_quantity, split_radius
from trialeval.parsing.section import Section, plain_number

LoadSource = Callable[[Section, str], Trial | None]


def read_priors(conventions: Section, load: LoadSource) -> PriorChoice:
    if not conventions.holds_mapping("priors"):
        return PriorChoice(word_at(conventions, "priors") == "particulars")
    section = subsection(conventions, "priors")
    stated = {name: pair for name in STATEABLE_PRIORS if name in section and (pair := _stated(section, name))}
    sister = load(section, "from") if "from" in section else None
    if sister:
        runs = np.round([sister.runs.speed_over_ground, sister.runs.shaft_power], 3)
        section.means("from", short_code(str(runs.tolist())))
        # What she hands on must have been fitted with the same priors.
        rules = RULES[section.reader.format]
        sister = sister.in_format(rules) if rules.default_fit == "joint" else sister.with_fit("joint")
    return PriorChoice(word_at(section, "base") == "particulars", stated, sister)


def _stated(section: Section, name: str) -> tuple[float, float] | None:
    """`20 ± 4`, or `{value: 20, radius: 4}`."""
    kind = key_of(section, name).kind
    assert kind is not None
    if section.holds_mapping(name):
        entry = section.section(name, ("value", "radius"))
        texts = entry.text("value") or "", entry.text("radius") or "0"
    else:
        texts = split_radius(section.text(name) or "")
    try:
        value = read_quantity(texts[0], kind)
        radius = read_quantity(texts[1], kind._replace(low=1e-6))
        section.means(name, f"{plain_number(value)} ± {plain_number(radius)}")
        return value, radius
    except CellError as error:
        remedy = "Give a value ± its 95 % interval. Without this key, `trialeval run --full` shows the usual prior."
        section.problem(name, error.cause, remedy)
        return None


def check_particulars(root: Section, choice: PriorChoice, given: Particulars | None) -> None:
    if choice.from_particulars and not (given and (given.transverse_area or (given.beam and given.bow_length))):
        remedy = "Give ship.transverse_area, or ship.beam and bow_length; or write `priors: generic`."
        cause = "the file has no particulars to take them from"
        root.section("conventions", None).lacks("priors", ["transverse_area", "beam", "bow_length"], cause, remedy)


def check_sister(root: Section, trial: Trial) -> None:
    if (sister := trial.conventions.priors.sister) and (
        cause := sister.other_ship(trial) or sister.other_loading(trial)
    ):
        remedy = "Name the trial of a sister ship in the same loading, or write `priors: generic`."
        root.section("conventions", None).problem("priors", f"{sister.origin.id} has {cause}", remedy)


def read_instruments(section: Section) -> dict[str, float]:
    usual = {"shaft_power": RULES[section.reader.format].errors.power_meter}
    radii = {name: read_share(section, name, usual.get(name, 0.0)) for name in INSTRUMENTS}
    return {name: radius for name, radius in radii.items() if radius is not None}
