"""Rational evaluation of ship speed trials.

    evaluation = trialeval.evaluate(trialeval.load("trial.yaml"))
    evaluation.to_dict()["contract"]["speed_kn"]

The names in `__all__` are the public interface. The modules below this one are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"
__all__ = ["Evaluation", "EvaluationError", "Finding", "InputError", "Trial", "evaluate", "load"]

# Loaded on first use, so that `trialeval --help` does not wait for numpy.
_HOMES = {
    "Evaluation": "pipeline",
    "EvaluationError": "errors",
    "Finding": "findings",
    "InputError": "errors",
    "Trial": "trial",
    "evaluate": "pipeline",
    "load": "reading.trial_file",
}

if TYPE_CHECKING:
    from .errors import EvaluationError, InputError
    from .findings import Finding
    from .pipeline import Evaluation, evaluate
    from .reading.trial_file import load
    from .trial import Trial
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'trialeval' has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
