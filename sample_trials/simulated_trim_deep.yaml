# Simulated data. The deeper of two trims, sailed in the morning.
# The true speed at 6500 kW is 14.397 kn.
title: Simulated bulk carrier, deep aft
ship:
  propeller_diameter: 6.8 m
  length: 200 m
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
  fit: joint
  water: polynomial
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  06:04, 70,            11.340,                 72.993,            4031.5,           14.90,            4.4
  06:41, 250,           13.074,                 72.993,            3801.0,           2.95,             -149.4
  07:27, 70,            11.980,                 77.908,            4906.3,           15.20,            4.5
  08:05, 250,           13.845,                 77.908,            4645.2,           2.55,             -135.7
  08:50, 70,            12.829,                 82.221,            5763.8,           15.55,            7.1
  09:30, 250,           14.156,                 82.221,            5504.6,           2.51,             -123.5
  10:12, 70,            13.801,                 86.082,            6640.5,           16.30,            5.7
  10:58, 250,           14.217,                 86.082,            6361.2,           2.38,             -137.2
  11:33, 70,            14.920,                 90.582,            7775.7,           16.45,            4.8
  12:22, 250,           14.459,                 90.582,            7460.2,           1.92,             -118.3
  13:03, 70,            15.764,                 94.328,            8812.9,           16.96,            5.3
  13:41, 250,           14.854,                 94.328,            8473.5,           2.01,             -130.9
