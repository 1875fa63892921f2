"""The laws with a further parameter for each fault that they allow for."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from trialeval.analysis.rational.joint.laws import Laws, State
from trialeval.analysis.rational.joint.terms.term import AsRead, Prior

from .causes import CAUSES, RESISTANCE, RunFault, without_slip


class FaultyLaws(Laws):
    """The faults' parameters come first. Slips have none, since they are undone in the table."""

    def __init__(self, plain: Laws, faults: Sequence[RunFault]) -> None:
        slips = [fault for fault in faults if CAUSES[fault.cause].is_slip]
        if slips:
            plain = Laws(reduce(without_slip, slips, plain.trial), plain.known, plain.given_current, plain.origin)
        vars(self).update(vars(plain))
        self.plain = plain
        self.faults = tuple(faults)
        self.fitted = [fault for fault in faults if not CAUSES[fault.cause].is_slip]
        own = {
            one.name: Prior(one.size.mean, one.size.deviation, "scatter", "a fault") for one in self.fitted if one.size
        }
        count = len(own)
        self.priors = own | plain.priors
        self.index = {name: index for index, name in enumerate(self.priors)}
        self.mean = np.append([prior.mean for prior in own.values()], plain.mean)
        self.deviation = np.append([prior.deviation for prior in own.values()], plain.deviation)
        self.root = np.diag(self.deviation)
        self.root[count:, count:] = plain.root

    def at(self, parameters: np.ndarray, read: AsRead | None = None) -> State:
        if not self.fitted:
            return self.plain.at(parameters, read)
        errors = [error for fault, size in zip(self.fitted, parameters) for error in fault.errors(size)]
        state = self.plain.at(parameters[len(self.fitted) :], self.without_errors(errors, read))
        state.residuals[1] -= sum(error for column, error in errors if column == RESISTANCE)
        moves = state.directions()
        by_fault = [fault.direction(moves) * fault.pattern for fault in self.fitted]
        return state._replace(jacobian=np.concatenate([by_fault, state.jacobian]))
