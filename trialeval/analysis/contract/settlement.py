"""What the contract's terms make of the speed. The sums are in decimals, so that a step's edge is exact."""

import math
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from trialeval.core.distributions import DEVIATIONS, normal_share
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, fixed_point
from trialeval.model.contract import Terms

_HALF_A_DIGIT = Decimal("0.005")  # kn: a speed is printed to 0.01 kn


class Settlement(NamedTuple):
    speed: float  # that it rests on: as printed, or the end of the interval as printed
    shortfall: float
    penalty: float | None  # None where the contract names none
    currency: str | None
    chance_of_penalty: float | None
    may_cancel: bool | None


def _in_knots(speed: float, decimals: int = 6) -> Decimal:
    return Decimal(fixed_point(speed / KNOT, decimals))


def settle(speed: Uncertain, guaranteed: float, terms: Terms) -> Settlement:
    radius = float(speed.radius)
    counted = _in_knots(speed.value, 2)
    if math.isfinite(radius):
        counted += {"yard": 1, "middle": 0, "owner": -1}[terms.doubt_goes_to] * _in_knots(radius, 2)
    shortfall = max(_in_knots(guaranteed) - counted, Decimal(0))
    chance = None
    if (least := _least_costly_shortfall(terms)) is not None and radius > 0:
        slowest_free = (_in_knots(guaranteed) - least).quantize(Decimal("0.01"), ROUND_FLOOR) + _HALF_A_DIGIT
        chance = normal_share((float(slowest_free) * KNOT - speed.value) / (radius / DEVIATIONS))
    return Settlement(
        speed=float(counted) * KNOT,
        shortfall=float(shortfall) * KNOT,
        penalty=_penalty(shortfall, terms),
        currency=terms.currency,
        chance_of_penalty=chance,
        may_cancel=None if terms.cancellation is None else shortfall > _in_knots(terms.cancellation),
    )


def _penalty(shortfall: Decimal, terms: Terms) -> float | None:
    if not terms.has_penalty:
        return None
    beyond = shortfall - _in_knots(terms.allowance or 0)
    if beyond <= 0:
        return 0.0
    if terms.step:
        return int(beyond // _in_knots(terms.step)) * terms.amount
    return max((amount for edge, amount in terms.table if _in_knots(edge) <= shortfall), default=0.0)


def _least_costly_shortfall(terms: Terms) -> Decimal | None:
    """Without amounts, a penalty is taken to be due for any shortfall beyond the allowance."""
    if terms.allowance is None and not terms.has_penalty:
        return None
    allowance = _in_knots(terms.allowance or 0)
    if terms.step:
        return allowance + _in_knots(terms.step)
    first_row = min((_in_knots(edge) for edge, amount in terms.table if amount), default=Decimal(0))
    return max(first_row, allowance + Decimal("0.000001"))
