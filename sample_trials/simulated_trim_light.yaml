# Simulated data. The propeller draws air upwind, so these runs cannot give the current.
# It comes from the other trim, and so does the wind parameter.
# The true speed at 6500 kW is 15.497 kn.
title: Simulated bulk carrier, light aft
ship:
  propeller_diameter: 6.8 m
  length: 200 m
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
  fit: joint
  current:
    from: simulated_trim_deep.yaml
  water: polynomial
  fixed:
    wind:
      from: simulated_trim_deep.yaml
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  13:27, 70,            12.856,                 70.973,            3722.7,           15.43,            5.4
  14:06, 250,           12.440,                 70.973,            3466.4,           2.78,             -164.7
  14:41, 70,            13.541,                 75.753,            4477.9,           15.78,            4.7
  15:21, 250,           13.469,                 75.753,            4255.2,           2.34,             -136.4
  15:50, 70,            13.783,                 79.949,            5104.0,           16.07,            5.4
  16:31, 250,           14.523,                 79.949,            5043.4,           1.96,             -137.9
  17:05, 70,            13.911,                 83.704,            5777.3,           16.55,            5.9
  17:43, 250,           15.498,                 83.704,            5818.3,           1.91,             -109.0
  18:20, 70,            13.873,                 88.082,            6388.5,           16.36,            4.5
  18:56, 250,           16.500,                 88.082,            6828.8,           1.53,             -97.3
  19:30, 70,            14.151,                 91.727,            7146.6,           16.86,            5.8
  20:04, 250,           17.092,                 91.727,            7760.1,           1.55,             -116.6
