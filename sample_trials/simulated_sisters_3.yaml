# Simulated data. One of three sisters. The true power at 17 kn is 10738 kW.
format: 3
ship:
  propeller_diameter: 7.24 m
  length: 197 m
  beam: 30.7 m
contract:
  power: 8969 kW
date: '2026-03-15'
sea: |
  height [m], period [s], angle [deg]
  1.9, 5.3, -13
  2.0, 5.3, 170
  2.0, 5.3, -18
  2.0, 5.3, 169
  2.0, 5.3, -2
  2.0, 5.3, 170
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  06:52, 34,            14.715,                 80.549,            9617.6,           22.89,            11.5
  07:47, 217,           16.727,                 80.554,            8920.6,           7.15,             -136.8
  08:35, 36,            16.248,                 85.943,            11687.3,          23.05,            14.0
  09:36, 214,           16.718,                 85.982,            11003.9,          7.66,             -146.3
  10:25, 36,            17.701,                 91.451,            14181.4,          22.52,            0.7
  11:29, 213,           17.289,                 91.489,            13412.5,          5.61,             -134.9
