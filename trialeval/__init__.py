"""Rational evaluation of ship speed trials.

    evaluation = trialeval.evaluate(trialeval.load("trial.yaml"))
    print(evaluation)

The names in `__all__` are the public interface. The modules below this one are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.4.0"
__all__ = [
    "Archive",
    "Evaluation",
    "EvaluationError",
    "Finding",
    "InputError",
    "Trial",
    "evaluate",
    "evaluate_all",
    "load",
]

if TYPE_CHECKING:
    from .api import Archive, Evaluation, evaluate, evaluate_all, load
    from .core.errors import EvaluationError, InputError
    from .core.findings import Finding
    from .model.trial import Trial
else:

    def __getattr__(name: str) -> object:
        """Loads the names on first use, so that `trialeval --help` does not wait for numpy."""
        if name not in __all__:
            raise AttributeError(f"module 'trialeval' has no attribute {name!r}")
        return getattr(import_module(".api", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
