"""Where the speed has settled, in a stretch of one heading and one shaft speed.

The speed is taken as a line, for the tide, and a decay or a ramp, for the approach. All series are means of blocks.
"""

import numpy as np

SETTLED = 0.001  # of the speed: an approach ends where so little of it is left
NEARLY_SETTLED = 0.003  # accepted where the run would otherwise be too short
LEAST_SLOWING = 0.02  # at the end of a stretch; less may be a gust
MOST_TREND = 0.01  # of the speed, in the time of the shortest run; a tide of 5 kn stays below it
_TAIL = 0.06  # of the speed
_LONGEST_APPROACH = 240  # blocks
_INFLATION = 3.0  # of a variance, since neighbouring blocks err alike
_DECAYS = np.geomspace(0.01, 0.35, 50)[:, None]
_RAMPS = np.linspace(0.02, 0.8, 40)[:, None]  # shares of the stretch


def noise_of(speed: np.ndarray) -> float:
    """The deviation of a block, from the whole record, since a short stretch may scatter little by chance."""
    if len(speed) <= 6:
        return 0.0
    bends = np.abs(speed[:-6] - 2 * speed[3:-3] + speed[6:])[speed[3:-3] > speed.mean() / 2]
    # A low percentile stays clear of the turns. Of normal noise, it is 0.385 deviations; a bend has √6 of them.
    return float(np.percentile(bends, 30) / 0.385 / 6**0.5) if len(bends) else 0.0


def settled(time: np.ndarray, speed: np.ndarray, noise: float, latest: int, shortest: float) -> tuple[int, int] | None:
    """The blocks after the approach and before any slowing down; None unless they start by the `latest`."""
    left = _approach(time, speed, noise, latest)
    if left[latest] > NEARLY_SETTLED:
        return None
    start = min(int((left > SETTLED).sum()), latest)
    leaving = _approach(-time[start:][::-1], speed[start:][::-1], noise, latest - start)
    end = len(time) - (int((leaving > SETTLED).sum()) if leaving[0] > LEAST_SLOWING else 0)
    if end < start + 2:
        return None
    return (start, end) if could_be_tide(time[start:end], speed[start:end], noise, shortest) else None


def could_be_tide(time: np.ndarray, speed: np.ndarray, noise: float, shortest: float) -> bool:
    """Whether the speed's trend is slight enough for that, or lost in the noise."""
    elapsed = time - time.mean()
    trend = abs(elapsed @ speed) / (elapsed @ elapsed) - 3 * noise * np.sqrt(_INFLATION / (elapsed @ elapsed))
    return bool(trend * shortest < MOST_TREND * speed.mean())


def _approach(time: np.ndarray, speed: np.ndarray, noise: float, latest: int) -> np.ndarray:
    """The share of the speed by which each block still differs from the line that the speed settles on."""
    left = np.zeros(len(time))
    start = 0
    # No one curve fits a long approach from its very start, so its tail is fitted again by itself.
    while True:
        part = slice(start, start + _LONGEST_APPROACH)
        if (fitted := _transient(time[part], speed[part], noise, latest - start)) is None:
            return left
        left[:start] = np.inf
        left[start:] = 0
        left[part] = fitted
        steep = int((fitted > _TAIL).sum())
        if fitted[0] < 2 * _TAIL or steep < 2:
            return left
        start += steep


def _transient(time: np.ndarray, speed: np.ndarray, noise: float, latest: int) -> np.ndarray | None:
    """The best shape, or one as plausible that leaves room for a run. None where none stands out of the scatter."""
    if len(time) < 6:
        return None
    share = (time - time[0]) / (time[-1] - time[0])
    ramps = np.maximum(1 - share / _RAMPS, 0)
    shapes = np.concatenate([np.exp(-share / _DECAYS), ramps, ramps**2])
    slope = share - share.mean()
    line = np.array([np.full(len(time), len(time) ** -0.5), slope / np.sqrt(slope @ slope)])
    relative = speed / speed[-1]
    apart = shapes - shapes @ line.T @ line
    rest = relative - line @ relative @ line
    overlaps = apart @ rest
    sizes = overlaps / np.maximum((apart * apart).sum(axis=1), 1e-12)
    gains = sizes * overlaps
    best = int(gains.argmax())
    variance = _INFLATION * max((rest @ rest - gains[best]) / (len(time) - 4), (noise / speed[-1]) ** 2)
    if gains[best] < 16 * variance or abs(sizes[best]) < 2 * NEARLY_SETTLED:
        return None
    leaves_room = np.abs(sizes) * shapes[:, np.clip(latest, 0, len(time) - 1)] <= NEARLY_SETTLED
    if (plausible := leaves_room & (gains > gains[best] - 6 * variance)).any():
        best = int((gains * plausible).argmax())
    return abs(sizes[best]) * shapes[best]
