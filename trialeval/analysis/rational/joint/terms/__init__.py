"""The terms of the joint fit. Each module has one, under the name TERM, and a format's rules list the modules."""

from functools import cache
from importlib import import_module

from trialeval.model.trial import Trial

from .term import Prior, Term


def kinds_of_term(trial: Trial) -> list[type[Term]]:
    return [_kind(name).kind_for(trial) for name in trial.rules.terms]


@cache
def _kind(name: str) -> type[Term]:
    return import_module(f"{__name__}.{name}").TERM


def agreed_priors(trial: Trial) -> dict[str, Prior]:
    """The priors of one trial: those for typical ships, changed by what its file says of this one."""
    priors: dict[str, Prior] = {}
    for kind in kinds_of_term(trial):
        priors |= kind.priors_for(trial)
    for name, (value, radius) in trial.conventions.priors.stated.items():
        priors[name] = priors[name].stated(value, radius)
    return priors
