# Simulated data.
ship: {propeller_diameter: 6.8 m, pitch: controllable}
contract: {power: 6500 kW, speed: 14.2 kn}
conventions: {fit: joint}
expected: {wind: 14 kn, wind_angle: 20 deg, sea: 0.8 m, swell: 0.5 m, swell_angle: 120 deg}
