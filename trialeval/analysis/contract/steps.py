"""One correction on the way from the speed over ground to the speed that counts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from trialeval.core.uncertain import Uncertain

from .curves import Curve


@dataclass(frozen=True, eq=False)
class Step:
    """Its speed is at one shaft power, and is worked out only when it is asked for."""

    name: str
    label: str
    find_speed: Callable[[], Uncertain | None]
    before: "Step | None" = None
    curve: Curve | None = None  # after it. The steps within the runs have none, and their speeds have no interval
    is_applied: bool = True  # else there was nothing to take out, or no way to
    rests_on_priors: bool = False  # more than on the runs

    @classmethod
    def to_curve(cls, name: str, label: str, curve: Curve | None, power: float, before: "Step | None") -> "Step":
        """The step that leads to this curve, read at this power."""
        return cls(name, label, lambda: curve.speed(power) if curve else None, before, curve)

    @cached_property
    def speed(self) -> Uncertain | None:
        return self.find_speed()

    @property
    def change(self) -> float | None:
        """What the step adds to the speed."""
        start = self.before and self.before.speed
        return self.speed.value - start.value if start and self.speed else None
