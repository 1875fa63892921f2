# Simulated data. One of three trims. The true power at 18 kn is 16155 kW.
format: 3
ship:
  propeller_diameter: 7.88 m
  length: 258 m
  beam: 39.8 m
contract:
  power: 15594 kW
date: '2026-05-12'
trial:
  draught_aft: 12.66
  draught_fore: 12.66
sea: |
  height [m], period [s], angle [deg]
  0.1, 2.0, 112
  0.1, 2.0, -82
  0.1, 2.0, 87
  0.1, 2.0, -84
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  01:00, 324,           17.404,                 85.315,            13781.0,          9.15,             2.6
  01:58, 142,           16.909,                 85.283,            13788.7,          10.10,            -13.4
  03:04, 324,           18.780,                 95.049,            19053.6,          10.87,            7.8
  03:53, 145,           19.312,                 95.071,            19183.1,          11.54,            -9.3
