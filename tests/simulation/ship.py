"""A ship as a balance of forces, with curved thrust and torque lines. SI units."""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

KNOT = 1852 / 3600
AIR_DENSITY = 1.225
VISCOSITY = 1.1883e-6


@dataclass(frozen=True)
class Ship:
    length: float = 200.0
    beam: float = 32.0
    draught: float = 11.0
    block: float = 0.8
    diameter: float = 6.8
    pitch_ratio: float = 0.8
    wake: float = 0.32
    thrust_deduction: float = 0.19
    top_speed: float = 15.5 * KNOT  # at full power, in still air
    wave_share: float = 0.2  # of the resistance at the top speed
    windage: float = 750.0
    air_drag: float = 0.85
    density: float = 1026.0
    viscosity: float = VISCOSITY
    depth: float = math.inf

    @property
    def volume(self):
        return self.block * self.length * self.beam * self.draught

    @property
    def effective_mass(self):
        return 1.06 * self.density * self.volume

    @property
    def wetted_area(self):
        return 1.7 * self.length * self.draught + self.volume / self.draught

    @property
    def full_power(self):
        return self.steady(self.top_speed)[1]

    def water_resistance(self, speed):
        """Friction by the ITTC line with a form factor, and wave-making that rises with V⁶.

        In shallow water the form factor grows as Millward (1989) found, and she sinks by Tuck's formula.
        """

        def viscous(v, viscosity=VISCOSITY, form=1.2):
            return form * 0.075 / (math.log10(v * self.length / viscosity) - 2) ** 2 + 0.0002

        waves = viscous(self.top_speed) * self.wave_share / (1 - self.wave_share) * (speed / self.top_speed) ** 4
        friction = viscous(speed, self.viscosity, 1.2 + 0.644 * (self.draught / self.depth) ** 1.72)
        froude = min(speed**2 / (9.81 * self.depth), 0.8)
        sinkage = 1.4 * self.volume / self.length**2 * froude / math.sqrt(1 - froude)
        return 0.5 * self.density * (self.wetted_area + 2 * self.length * sinkage) * speed**2 * (friction + waves)

    def air_coefficient(self, angle):
        """Falls with the cosine, with a hump for winds on the bow and the quarter."""
        return self.air_drag * math.cos(angle) / (1 - 0.15 * math.sin(2 * angle) ** 2)

    def air_resistance(self, ahead, across=0.0):
        coefficient = self.air_coefficient(math.atan2(across, ahead))
        return 0.5 * AIR_DENSITY * self.windage * coefficient * (ahead**2 + across**2)

    def thrust(self, shaft_speed, speed):
        scale = self.pitch_ratio / 0.8
        j = speed * (1 - self.wake) / (shaft_speed * self.diameter * scale)
        return scale * (0.34 - 0.27 * j - 0.137 * j**2) * self.density * shaft_speed**2 * self.diameter**4

    def torque(self, shaft_speed, speed):
        scale = self.pitch_ratio / 0.8
        j = speed * (1 - self.wake) / (shaft_speed * self.diameter * scale)
        return scale**2 * (0.0403 - 0.0235 * j - 0.019 * j**2) * self.density * shaft_speed**2 * self.diameter**5

    def power(self, shaft_speed, speed):
        return 2 * math.pi * shaft_speed * self.torque(shaft_speed, speed)

    def surplus(self, shaft_speed, speed, air):
        """The force that is left to accelerate the ship."""
        return self.thrust(shaft_speed, speed) * (1 - self.thrust_deduction) - self.water_resistance(speed) - air

    def steady(self, speed):
        """Shaft speed and power in still air and slack water."""
        unit = speed / self.diameter
        shaft_speed = brentq(self.surplus, 0.3 * unit, 10 * unit, (speed, self.air_resistance(speed)))
        return shaft_speed, self.power(shaft_speed, speed)

    def speed_at(self, power):
        """The truth that an evaluation has to find."""
        return brentq(lambda speed: self.steady(speed)[1] - power, 0.2 * self.top_speed, 2 * self.top_speed)

    def efficiency(self, speed):
        return (self.water_resistance(speed) + self.air_resistance(speed)) * speed / self.steady(speed)[1]


def random_ship(random, wave_shares=(0.1, 0.3)):
    """From a small fine ship to a large full one."""
    length, block = random.uniform(120, 330), random.uniform(0.62, 0.84)
    beam = length / random.uniform(5.6, 6.8)
    draught = beam / random.uniform(2.6, 3.2)
    return Ship(
        length=length,
        beam=beam,
        draught=draught,
        block=block,
        diameter=draught * random.uniform(0.52, 0.68),
        pitch_ratio=random.uniform(0.7, 1.0),
        wake=0.5 * block - random.uniform(0.03, 0.1),
        thrust_deduction=random.uniform(0.15, 0.22),
        top_speed=(14.5 + 25 * (0.84 - block) + random.uniform(0, 1.5)) * KNOT,
        wave_share=random.uniform(*wave_shares),
        windage=beam**2 * random.uniform(0.6, 0.9),
        air_drag=random.uniform(0.7, 1.0),
    )
