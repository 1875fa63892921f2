"""Added resistance in irregular waves, by STAwave-1, STAwave-2 and SNNM.

A response Q(ω, α) is the added resistance in a regular wave over ρ and the amplitude squared. ω is the wave's own
frequency, and α where it comes from, off the bow, from 0 to π.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from trialeval.core.units import DEGREE, GRAVITY

HEAD_SEA = 45 * DEGREE
FULL_SEA = 0.021  # s²/m: a wind U raises a sea of at most 0.021 U² (Pierson and Moskowitz, 1964)
PEAK_OVER_MEAN_PERIOD = 1.3
MOST_TRIM = 0.032  # rad; beyond it SNNM's hump turns over
SPREADING = {"sea": 1, "swell": 75}  # s of cos^2s
# L_E/L and L_R/L, each as a + b C_B, after Kim, Esmailian and Steen (2022).
SEA_STATES = (0.0, 0.1, 0.5, 1.25, 2.5, 4.0, 6.0)  # the highest waves of each, in m, by the WMO's code 3700
WATERLINES = {
    "tanker": ((0.8158, -0.7833), (0.7821, -0.6875)),
    "bulk_carrier": ((0.5814, -0.4904), (1.081, -1.04)),
    "gas_carrier": ((0.5828, -0.4258), (0.8244, -0.8447)),
    "general_cargo": ((1.049, -1.061), (0.6952, -0.6722)),
    "container_ship": ((0.787, -0.7414), (-0.6726, 1.247)),
}
# With a much shorter stern, SNNM finds more drag in a following sea than in a head sea. The regressions give so short
# a one only for a fullness that ships of their type do not have, and for a container ship in ballast.
_LEAST_STERNS = {"gas_carrier": 0.12, "bulk_carrier": 0.09}
_LEAST_WATERLINE = 0.05
_FREQUENCIES = np.geomspace(1.5, 60, 400)  # times the mean period; the tail counts
_FEW_FREQUENCIES = np.geomspace(3.3, 20, 18)
_SPEED_STEP = 0.25  # m/s


class WaveHull(NamedTuple):
    length: float
    beam: float
    draught: float  # the mean for STAwave-2, and the deeper for SNNM
    block_coefficient: float
    pitch_gyradius: float = 0.25  # over the length
    entrance_length: float = 0.0
    stern_length: float = 0.0
    trim: float = 0.0  # rad


Response = Callable[[WaveHull, float, Any, Any], Any]


def usual_stern(block_coefficient: float) -> float:
    """L_R/L = 0.544 − 0.4 C_B, for a ship of no stated type."""
    return 0.544 - 0.4 * block_coefficient


def waterlines(ship_type: str, block_coefficient: float) -> tuple[float, float]:
    """L_E/L and L_R/L by the regressions, within the range in which SNNM gives a sensible drag."""
    entrance, stern = (a + b * block_coefficient for a, b in WATERLINES[ship_type])
    least = _LEAST_STERNS.get(ship_type, _LEAST_WATERLINE)
    if ship_type == "container_ship":
        least = usual_stern(block_coefficient)
    return max(entrance, _LEAST_WATERLINE), max(stern, least)


def is_head_sea(angle: Any) -> Any:
    return np.cos(angle) >= np.cos(HEAD_SEA) - 1e-9


def stawave_1(height: Any, angle: Any, beam: float, bow_length: float, density: float) -> Any:
    """R = ρ g H² B √(B/L_bow)/16 in N within 45° of the bow, and else zero; by MARIN's STA group."""
    return density * GRAVITY * height**2 * beam * np.sqrt(beam / bow_length) / 16 * is_head_sea(angle)


def spectrum(system: str, frequency: Any, period: float) -> Any:
    """S(ω) in m²s for a significant height of 1 m and this mean period: ITTC 1978 for a sea, JONSWAP for a swell."""
    if system == "sea":
        return 173 / period**4 / frequency**5 * np.exp(-691 / (period * frequency) ** 4)
    u = frequency * period / (2 * np.pi)
    peak = np.exp(-0.5 * ((1.3 * u - 1) / np.where(1.3 * u <= 1, 0.07, 0.09)) ** 2)
    return 0.072 / frequency / u**4 * np.exp(-0.44 / u**4) * 3.3**peak


def _hump(x: Any, below: float, above: float) -> Any:
    b = np.where(x < 1, 11.0, -8.5)
    d = np.where(x < 1, below, above)
    return x**b * np.exp(b / d * (1 - x**d))


def stawave_2(hull: WaveHull, speed: float, frequency: Any, angle: Any) -> Any:
    """Q = g B (motion + reflection) within 45° of the bow, and else zero; by MARIN's STA group."""
    length, beam, draught, block, gyradius = hull[:5]
    froude = speed / np.sqrt(GRAVITY * length)
    x = frequency * np.sqrt(length / GRAVITY) * gyradius ** (1 / 3) * froude**0.143 / 1.17
    motion = 241.2 * beam / length * block**1.34 * froude**1.5 * np.exp(-3.5 * froude)
    motion = motion * _hump(x, 14, -566 * (length / beam) ** -2.66)
    y = np.minimum(1.5 * frequency**2 * draught / GRAVITY, 20)
    reflection = 0.5 * (0.692 * (speed / np.sqrt(GRAVITY * draught)) ** 0.769 + 1.81 * block**6.95)
    reflection = reflection / (1 + (special.k1(y) / (np.pi * special.i1(y))) ** 2)
    return GRAVITY * beam * (motion + reflection) * is_head_sea(angle)


def snnm(hull: WaveHull, speed: Any, frequency: Any, angle: Any) -> Any:
    """Q = g B (motion + 0.5625 (bow − stern)) on any heading, after Liu and Papanikolaou (2020). It may be negative."""
    length, beam, draught, block = hull[:4]
    wavelength = 2 * np.pi * GRAVITY / frequency**2
    cos = np.cos(angle)
    froude = speed / np.sqrt(GRAVITY * length)
    fullness = 0.87 / block
    entrance, run = (np.arctan(0.495 * beam / part) for part in (hull.entrance_length, hull.stern_length))

    def side(half_angle: float, sign: int) -> Any:
        met = half_angle + sign * angle
        return np.sin(met) ** 2 + 2 * frequency * speed / GRAVITY * (cos - np.cos(half_angle) * np.cos(met))

    def reach(depth: Any) -> Any:
        return np.maximum(0, 1 - np.exp(-4 * np.pi * depth * (1 / wavelength - 0.4 / length)))

    bow = reach(draught) * (side(entrance, 1) * (angle <= np.pi - entrance) + side(entrance, -1) * (angle <= entrance))
    bow = bow * fullness ** ((1 + 4 * np.sqrt(froude)) * cos * (angle <= entrance))
    n = 4 if block <= 0.75 else 2
    stern = side(run, -1) * (angle >= run) + side(run, 1) * (angle >= np.pi - run)
    stern = stern * reach(draught * (n + np.sqrt(np.abs(cos))) / (n + 1))
    return GRAVITY * beam * (_snnm_motion(hull, speed, frequency, angle) + 0.5625 * (bow - stern))


def _snnm_motion(hull: WaveHull, speed: float, frequency: Any, angle: Any) -> Any:
    length, beam, draught, block, gyradius = hull[:5]
    froude = speed / np.sqrt(GRAVITY * length)
    fullness = 0.87 / block
    cos = np.cos(angle)
    width = np.log(beam / draught)

    def by_speed(number: Any) -> Any:
        return np.where(number < 0.12, 0.0072 + 0.1676 * number, np.abs(number) ** 1.5 * np.exp(-3.5 * np.abs(number)))

    group = GRAVITY / (2 * frequency)
    overtaking = (speed - group) / np.sqrt(GRAVITY * length)
    astern = fullness ** (1 + overtaking * (overtaking >= 0.12)) * by_speed(overtaking)
    astern = np.where(speed <= group, 0.0072 * fullness * (2 * speed / group - 1), astern)
    ahead = fullness ** ((1 + froude) * cos) * (1 + 2 * cos) / 3 * by_speed(froude)
    abaft = 2 * angle / np.pi - 1
    size = np.where(abaft <= 0, ahead, (1 - abaft) * by_speed(froude) / 3 + abaft * astern)
    x = 2.142 * gyradius ** (1 / 3) * np.sqrt(length * frequency**2 / (2 * np.pi * GRAVITY)) * (block / 0.65) ** 0.17
    x = x * (1 - 0.111 * (width - np.log(2.75)) / block)
    x = x * ((1.157 * froude - 1.377 * froude**2) * np.abs(cos) + 0.618 * (13 + np.cos(2 * angle)) / 14)
    hump = _hump(x, 566 * (length * block / beam) ** -2.66, -566 * (length / beam) ** -2.66 * (4 - 125 * hull.trim))
    return 3859.2 * beam / length * block**1.34 * gyradius**2 * (1 + 28.7 * hull.trim) * size / width * hump


RESPONSES: dict[str, Response] = {"stawave_2": stawave_2, "snnm": snnm}


@lru_cache(maxsize=4096)
def in_spectrum(
    method: str, hull: WaveHull, speed: float, system: str, period: float, angle: float, spreads: bool
) -> float:
    """R/(ρ H²) = 2 ∫ S(ω) Σ D(δ) Q(ω, α + δ) dω, with D ∝ cos^2s δ where the waves spread."""
    offsets = np.arange(-89, 90, 2) * DEGREE if spreads else np.zeros(1)
    weights = np.cos(offsets) ** (2 * SPREADING[system])
    offsets = offsets[weights > 1e-6]
    weights = weights[weights > 1e-6]
    frequency = _FREQUENCIES / period
    response = RESPONSES[method](hull, speed, frequency[:, None], np.arccos(np.cos(angle + offsets)))
    integrand = spectrum(system, frequency, period) * (response @ weights) / weights.sum()
    return float(np.diff(frequency) @ (integrand[1:] + integrand[:-1]))


def at_speed(method: str, hull: WaveHull, speed: float, *waves: Any) -> float:
    """`in_spectrum`, between round speeds: the chain asks for it many times, at speeds that hardly differ."""
    steps, share = divmod(max(speed, _SPEED_STEP), _SPEED_STEP)
    low, high = (in_spectrum(method, hull, n * _SPEED_STEP, *waves) for n in (steps, steps + 1))
    return low + (high - low) * share / _SPEED_STEP


def mean_period(height: Any) -> Any:
    """T = 3.86 √H in s, for a sea of this height in m that the wind has raised in full (Pierson and Moskowitz)."""
    return 3.86 * np.sqrt(height)


def quick_snnm(hull: WaveHull, system: str, speed: np.ndarray, period: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """`in_spectrum` for many runs at once, on a grid that is coarse and good enough for a prior."""
    offsets = np.radians([-54.0, -18.0, 18.0, 54.0] if system == "sea" else [0.0])
    energy = spectrum(system, _FEW_FREQUENCIES, 1.0) * _FEW_FREQUENCIES
    weights = np.outer(energy, np.cos(offsets) ** 2)
    frequency = _FEW_FREQUENCIES[:, None] / period[:, None, None]
    response = snnm(hull, speed[:, None, None], frequency, np.arccos(np.cos(angle[:, None, None] + offsets)))
    return (response * weights).sum(axis=(1, 2)) / weights.sum() / 8
