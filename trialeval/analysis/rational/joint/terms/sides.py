"""The one-sided effects: more power on one course than on the other, beyond what wind, waves and current explain.

This term comes last, since the solver takes the width of its two priors from the grid of scatter.
"""

from typing import ClassVar

from .term import REQUIRED, SUPPLIED, Context, Prior, Term


class SidesTerm(Term):
    PRIORS: ClassVar = {  # at their widest
        "propeller_one_sided": Prior(0, 0.02, "scatter", "power absorbed, by direction", "%"),
        "resistance_one_sided": Prior(0, 0.06, "scatter", "power required, by direction", "%"),
    }

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        direction = context.trial.direction
        self.linear = {"propeller_one_sided": {SUPPLIED: direction}, "resistance_one_sided": {REQUIRED: direction}}


TERM = SidesTerm
