"""The file that the parties have agreed on. It needs no runs, and any that it has are not read."""

from dataclasses import replace

from trialeval.inputs.documents import read_tree
from trialeval.inputs.trial.stated import stated_keys
from trialeval.model.stated import Agreement
from trialeval.model.trial import Trial
from trialeval.parsing.reader import Reader

from .trial import trial_from_tree

_OF_RUNS = ("runs", "log", "sea", "swell", "corrections", "exclude", "reported")


def read_agreement(path: str) -> Agreement:
    reader = Reader(path)
    tree = read_tree(path, (), reader)
    assert isinstance(tree.value, dict)
    before_runs = tree._replace(value={key: node for key, node in tree.value.items() if key not in _OF_RUNS})
    trial_from_tree(before_runs, path, reader, needs_runs=False, is_planned=False)
    return Agreement.of(stated_keys(tree, reader).values())


def with_agreement(trial: Trial, path: str | None) -> Trial:
    """The agreed file counts among the trial's paths, so that no output is written over it."""
    if path is None:
        return trial
    origin = trial.origin._replace(paths=(*trial.origin.paths, path))
    return replace(trial, origin=origin, agreement=read_agreement(path))
