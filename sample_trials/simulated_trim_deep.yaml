# Simulated data. The deeper of two trims, sailed in the morning.
# The true speed at 6500 kW is 14.397 kn.
title: Simulated bulk carrier, deep aft
format: 3
ship:
  propeller_diameter: 6.80 m
  length: 200 m
  beam: 32 m
  shaft_height: 3.7 m
contract:
  power: 6500 kW
  speed: 14.2 kn
sea:
  height: 0 m
date: '2026-05-12'
trial:
  draught_aft: 11.0 m
conventions:
  water: polynomial
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  06:04, 70,            11.433,                 72.993,            4003.2,           13.95,            4.0
  06:41, 250,           13.060,                 72.993,            3805.1,           2.05,             -139.6
  07:27, 70,            12.066,                 77.908,            4876.4,           14.25,            4.1
  08:05, 250,           13.835,                 77.908,            4648.7,           1.82,             -117.8
  08:50, 70,            12.911,                 82.221,            5732.2,           14.60,            6.9
  09:30, 250,           14.147,                 82.221,            5507.8,           1.96,             -101.8
  10:12, 70,            13.880,                 86.082,            6607.3,           15.34,            5.4
  10:58, 250,           14.210,                 86.082,            6364.5,           1.63,             -117.9
  11:33, 70,            14.995,                 90.582,            7740.8,           15.49,            4.4
  12:22, 250,           14.453,                 90.582,            7463.2,           1.52,             -87.3
  13:03, 70,            15.836,                 94.328,            8776.8,           16.00,            5.0
  13:41, 250,           14.849,                 94.328,            8476.1,           1.39,             -103.9
