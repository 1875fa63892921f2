# Simulated data. One of three sisters. The true power at 17 kn is 9526 kW.
format: 3
ship:
  propeller_diameter: 7.24 m
  length: 197 m
  beam: 30.7 m
contract:
  power: 8969 kW
date: '2026-02-15'
sea: |
  height [m], period [s], angle [deg]
  0.2, 2.0, -173
  0.3, 2.0, 25
  0.2, 2.0, -152
  0.2, 2.0, 21
  0.2, 2.0, -155
  0.2, 2.0, 23
swell: |
  height [m], period [s], angle [deg]
  0.7, 10.4, -84
  0.7, 10.4, 95
  0.9, 10.4, -72
  0.9, 10.4, 74
  0.8, 10.4, -80
  0.9, 10.4, 98
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  07:59, 201,           15.491,                 78.466,            7900.6,           4.80,             -35.1
  08:58, 22,            16.108,                 78.468,            8134.6,           13.02,            19.5
  10:01, 200,           17.563,                 83.750,            9751.7,           6.19,             -33.0
  10:56, 20,            16.152,                 83.631,            9850.0,           11.12,            6.1
  11:52, 201,           18.910,                 89.120,            11969.8,          8.61,             -23.3
  12:56, 23,            17.111,                 89.112,            12046.0,          11.54,            6.2
