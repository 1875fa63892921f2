# Simulated data. One of three sisters. The true power at 17 kn is 9377 kW.
format: 3
ship:
  propeller_diameter: 7.24 m
  length: 197 m
  beam: 30.7 m
contract:
  power: 8969 kW
date: '2026-01-15'
sea: |
  height [m], period [s], angle [deg]
  1.4, 4.3, 23
  1.7, 4.3, -163
  1.8, 4.3, 29
  1.6, 4.3, -149
  1.7, 4.3, 41
  1.7, 4.3, -165
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  07:15, 343,           16.078,                 77.506,            8129.1,           16.22,            16.8
  07:57, 167,           16.025,                 77.523,            7765.8,           6.18,             -61.2
  08:36, 343,           17.096,                 82.637,            9947.8,           15.91,            17.5
  09:19, 163,           16.826,                 82.619,            9635.6,           5.67,             -58.6
  10:07, 344,           17.568,                 87.974,            12221.1,          17.01,            21.5
  10:50, 166,           17.933,                 87.994,            11831.5,          5.42,             -58.1
