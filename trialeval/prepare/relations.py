"""Holds a trial that has been read against itself: what cannot be is refused, and what is unlikely gets a warning."""

from dataclasses import replace

from trialeval.core.errors import Place
from trialeval.model.keys import KEYS
from trialeval.model.mistakes import Mistake
from trialeval.model.relations.doubts import doubts_of_ship_and_clause, finding_of, is_confirmed
from trialeval.model.trial import Trial
from trialeval.parsing.reader import nearest, quoted
from trialeval.parsing.section import Section


def read_confirmed(root: Section) -> frozenset[str]:
    keys = {str(item.value).strip() for item in root.items("confirmed")}
    for key in sorted(keys - KEYS.keys()):
        root.problem("confirmed", f"{quoted(key)} is no key of a trial file", nearest(key, KEYS))
    if keys:
        root.means("confirmed", sorted(keys))
    return frozenset(keys)


def held_against_itself(trial: Trial, root: Section) -> Trial:
    """An older format refuses a value only if a correction may rest on it, since its file may have given the truth."""
    doubts = doubts_of_ship_and_clause(trial)
    refuses = trial.rules.readings.refuses_impossible or trial.contract.named
    if refuses and not trial.repeats(Mistake.IMPOSSIBLE_VALUE):
        for doubt in doubts:
            if doubt.is_impossible:
                remedy = doubt.slip or "Correct one of these values."
                root.reader.problem(_place_of(doubt.key, root), f"{doubt.statement}. That cannot be", remedy)
    root.reader.stop_on_problems()
    doubted = frozenset(doubt.key for doubt in doubts if not is_confirmed(doubt, trial))
    return replace(trial, notes=(*trial.notes, *(finding_of(doubt, trial) for doubt in doubts)), doubted=doubted)


def _place_of(key: str, root: Section) -> Place:
    """Also if the key stands in its old place under `traditional`."""
    parent, name = key.split(".")
    sections = [root.section(one, None) for one in (parent, "traditional")]
    return next((section for section in sections if name in section), root).place_of(name)
