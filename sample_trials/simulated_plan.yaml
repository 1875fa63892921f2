# Simulated data. A trial that is yet to be sailed.
title: Simulated bulk carrier, before her trial
format: 3
ship:
  propeller_diameter: 6.80 m
  length: 200 m
  beam: 32 m
contract:
  power: 6500 kW
  speed: 14.2 kn
expected:
  wind: 7 m/s
  wind_angle: 10 deg
  sea: 0.6 m
  highest_power: 8600 kW
