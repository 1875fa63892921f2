"""Published estimates for the particulars of a hull. Lengths are in m, and areas in m²."""


def wetted_area(length: float, beam: float, draught: float, block: float) -> float:
    """S = L (1.7 T + C_B B), the formula of Denny and Mumford."""
    return length * (1.7 * draught + block * beam)


def waterplane_area(length: float, beam: float, block: float) -> float:
    """A_W = L B (1 + 2 C_B)/3, after Schneekluth and Bertram (1998)."""
    return length * beam * (1 + 2 * block) / 3


def propulsive_efficiency(length: float, shaft_speed: float) -> float:
    """η_D = 0.84 − N √L/10,000 with N in rpm, Emerson's formula as Watson (1998) gives it. The argument is in Hz."""
    return min(max(0.84 - 60 * shaft_speed * length**0.5 / 10_000, 0.5), 0.8)
