# Simulated data. One of three sisters. The true power at 17 kn is 11892 kW.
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
  06:52, 34,            14.800,                 82.702,            10580.9,          22.93,            11.5
  07:47, 217,           16.721,                 82.708,            9905.9,           7.16,             -136.8
  08:35, 36,            16.316,                 88.256,            12881.1,          23.09,            14.0
  09:36, 214,           16.704,                 88.296,            12214.4,          7.67,             -146.3
  10:25, 36,            17.764,                 93.930,            15639.7,          22.56,            0.7
  11:29, 213,           17.278,                 93.969,            14887.0,          5.61,             -135.0
