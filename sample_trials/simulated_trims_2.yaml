# Simulated data. One of three trims. The true power at 18 kn is 15966 kW.
format: 3
ship:
  propeller_diameter: 7.88 m
  length: 258 m
  beam: 39.8 m
contract:
  power: 15594 kW
date: '2026-05-12'
trial:
  draught_aft: 13.16
  draught_fore: 12.16
sea: |
  height [m], period [s], angle [deg]
  0.1, 2.0, 88
  0.1, 2.0, -81
  0.1, 2.0, 109
  0.1, 2.0, -84
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  04:53, 324,           16.562,                 85.285,            13559.7,          10.22,            16.0
  05:55, 144,           17.561,                 85.267,            13640.3,          10.44,            -16.8
  06:49, 326,           18.428,                 95.020,            19017.4,          11.66,            9.8
  07:38, 143,           19.358,                 95.040,            18875.3,          11.36,            -11.8
