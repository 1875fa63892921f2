# Simulated data. One of three trims. The true power at 18 kn is 16543 kW.
format: 3
ship:
  propeller_diameter: 7.88 m
  length: 258 m
  beam: 39.8 m
contract:
  power: 15594 kW
date: '2026-05-12'
trial:
  draught_aft: 13.66
  draught_fore: 11.66
sea: |
  height [m], period [s], angle [deg]
  0.1, 2.0, 107
  0.1, 2.0, -87
  0.1, 2.0, 116
  0.1, 2.0, -68
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  08:38, 324,           16.862,                 86.306,            14219.2,          10.58,            22.5
  09:38, 146,           16.868,                 86.222,            14050.3,          8.39,             -11.5
  10:42, 322,           19.455,                 96.066,            19565.0,          12.19,            9.6
  11:47, 143,           18.524,                 96.120,            19517.6,          10.17,            -18.5
