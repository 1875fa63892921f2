# Simulated data. Three double runs, with the time of high tide known.
# The true speed at 6500 kW is 14.397 kn.
title: Simulated bulk carrier, six runs
format: 3
ship:
  propeller_diameter: 6.80 m
  length: 200 m
  beam: 32 m
contract:
  power: 6500 kW
  speed: 14.2 kn
sea:
  height: 0 m
conventions:
  current:
    model: tide
    high_tide: '10:30'
  water: polynomial
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  08:00, 70,            11.802,                 75.538,            4412.5,           12.72,            6.5
  08:59, 250,           13.288,                 75.538,            4232.0,           1.14,             -88.5
  10:03, 70,            13.911,                 86.082,            6577.7,           14.06,            4.5
  10:59, 250,           14.207,                 86.082,            6360.2,           1.30,             -80.2
  12:03, 70,            15.753,                 94.328,            8733.5,           15.25,            2.0
  13:03, 250,           14.855,                 94.328,            8487.5,           1.41,             -55.3
