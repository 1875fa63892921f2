"""What the contract's terms make of the speed. The sums are in decimals, so that a step's edge is exact."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import NamedTuple

import numpy as np

from trialeval.core.distributions import DEVIATIONS, normal_share
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, fixed_point
from trialeval.model.contract import Terms

_HALF_A_DIGIT = Decimal("0.005")  # kn: a speed is printed to 0.01 kn
_ANY_SHORTFALL = Decimal(100)  # kn
_SIGNS = {"yard": 1, "middle": 0, "owner": -1}  # the end of the interval that counts, by who gets the doubt
_ROUNDINGS = {"whole": ROUND_FLOOR, "started": ROUND_CEILING}


class Settlement(NamedTuple):
    speed: float  # that it rests on: as printed, or the end of the interval as printed
    shortfall: float
    penalty: float | None  # None where the contract names none
    currency: str | None
    chance_of_penalty: float | None
    may_cancel: bool | None
    least_penalty: float | None = None  # at the upper end of the interval
    most_penalty: float | None = None
    at_cancellation: float | None = None  # the sum there, if the penalty has gone on beyond it for want of a cap


def _in_knots(speed: float, decimals: int = 6) -> Decimal:
    return Decimal(fixed_point(speed / KNOT, decimals))


def settle(speed: Uncertain, guaranteed: float, terms: Terms) -> Settlement:
    """A speed without an interval is taken as exact."""
    radius = float(np.nan_to_num(speed.radius))
    ends = {side: _in_knots(speed.value, 2) + sign * _in_knots(radius, 2) for side, sign in _SIGNS.items()}
    shortfalls = {side: max(_in_knots(guaranteed) - end, Decimal(0)) for side, end in ends.items()}
    shortfall = shortfalls[terms.doubt_goes_to]
    chance = None
    least = _least_costly_shortfall(terms)
    if is_never_due(terms):
        chance = 0.0
    elif least is not None and radius > 0:
        slowest_free = (_in_knots(guaranteed) - least).quantize(Decimal("0.01"), ROUND_FLOOR) + _HALF_A_DIGIT
        chance = normal_share((float(slowest_free) * KNOT - speed.value) / (radius / DEVIATIONS))
    return Settlement(
        speed=float(ends[terms.doubt_goes_to]) * KNOT,
        shortfall=float(shortfall) * KNOT,
        penalty=_penalty(shortfall, terms),
        currency=terms.currency,
        chance_of_penalty=chance,
        may_cancel=None if terms.cancellation is None else shortfall > _in_knots(terms.cancellation),
        least_penalty=_penalty(shortfalls["yard"], terms),
        most_penalty=_penalty(shortfalls["owner"], terms),
        at_cancellation=_sum_where_contracts_stop(shortfall, terms),
    )


def _penalty(shortfall: Decimal, terms: Terms) -> float | None:
    if not terms.has_penalty:
        return None
    if terms.most_shortfall is not None:
        shortfall = min(shortfall, _in_knots(terms.most_shortfall))
    beyond = shortfall - _in_knots(terms.allowance or 0)
    if beyond < 0 or (beyond == 0 and not has_row_at_allowance(terms)):
        return 0.0
    if not terms.step:
        return max((amount for edge, amount in terms.table if _in_knots(edge) <= shortfall), default=0.0)
    steps = beyond / _in_knots(terms.step)
    if terms.fractions in _ROUNDINGS:
        steps = steps.to_integral_value(_ROUNDINGS[terms.fractions])
    amount = round(float(steps * Decimal(repr(terms.amount))), 6 if terms.currency == "%" else 2)
    return amount if terms.most_amount is None else min(amount, terms.most_amount)


def is_never_due(terms: Terms) -> bool:
    """Whether the terms name a penalty, and yet ask nothing for any shortfall."""
    return _penalty(_ANY_SHORTFALL, terms) == 0


def has_row_at_allowance(terms: Terms) -> bool:
    """Such a row counts: a penalty is then due from the allowance on, and not only beyond it."""
    allowance = _in_knots(terms.allowance or 0)
    return allowance > 0 and any(_in_knots(edge) == allowance for edge, _ in terms.table)


def _sum_where_contracts_stop(shortfall: Decimal, terms: Terms) -> float | None:
    has_cap = terms.most_amount is not None or terms.most_shortfall is not None
    if terms.cancellation is None or not terms.step or has_cap or shortfall <= _in_knots(terms.cancellation):
        return None
    return _penalty(_in_knots(terms.cancellation), terms)


def _least_costly_shortfall(terms: Terms) -> Decimal | None:
    """Without amounts, a penalty is taken to be due for any shortfall beyond the allowance."""
    if terms.allowance is None and not terms.has_penalty:
        return None
    allowance = _in_knots(terms.allowance or 0)
    if terms.step and terms.fractions == "whole":
        return allowance + _in_knots(terms.step)
    if has_row_at_allowance(terms) and _penalty(allowance, terms):
        return allowance
    first_row = min((_in_knots(edge) for edge, amount in terms.table if amount), default=Decimal(0))
    return max(first_row, allowance + Decimal("0.000001"))
