# Simulated data. A trial that is yet to be sailed.
title: Simulated bulk carrier, before her trial
ship:
  propeller_diameter: 6.80 m
  length: 200 m
contract:
  power: 6500 kW
  speed: 14.2 kn
conventions:
  fit: joint
expected:
  wind: 7 m/s
  wind_angle: 10 deg
  sea: 0.6 m
  highest_power: 8600 kW
