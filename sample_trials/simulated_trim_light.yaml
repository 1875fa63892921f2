# Simulated data. The propeller draws air upwind, so these runs cannot give the current.
# It comes from the other trim, and so does the wind parameter.
# The true speed at 6500 kW is 15.497 kn.
title: Simulated bulk carrier, light aft
format: 3
ship:
  propeller_diameter: 6.80 m
  length: 200 m
  beam: 32 m
  shaft_height: 3.7 m
contract:
  power: 6500 kW
  speed: 15.3 kn
sea:
  height: 0 m
date: '2026-05-12'
trial:
  draught_aft: 7.2 m
exclude:
- runs: 1, 3, 5, 7, 9, 11
  reason: the propeller ventilates upwind
conventions:
  current:
    from: simulated_trim_deep.yaml
  water: polynomial
  fixed:
    wind:
      from: simulated_trim_deep.yaml
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  13:27, 70,            12.985,                 70.973,            3688.9,           14.50,            5.0
  14:06, 250,           12.421,                 70.973,            3471.6,           1.79,             -161.9
  14:41, 70,            13.661,                 75.753,            4442.2,           14.85,            4.3
  15:21, 250,           13.455,                 75.753,            4259.6,           1.61,             -116.5
  15:50, 70,            13.893,                 79.949,            5067.9,           15.13,            5.1
  16:31, 250,           14.513,                 79.949,            5046.8,           1.23,             -112.5
  17:05, 70,            14.014,                 83.704,            5740.8,           15.61,            5.6
  17:43, 250,           15.492,                 83.704,            5820.6,           1.67,             -77.5
  18:20, 70,            13.966,                 88.082,            6353.0,           15.42,            4.2
  18:56, 250,           16.495,                 88.082,            6830.8,           1.55,             -59.6
  19:30, 70,            14.238,                 91.727,            7110.9,           15.92,            5.5
  20:04, 250,           17.087,                 91.727,            7762.3,           1.25,             -76.7
