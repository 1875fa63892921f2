# Simulated data. Two double runs have been sailed.
# The true speed at 6500 kW is 14.397 kn.
title: Simulated bulk carrier, during her trial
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
expected:
  highest_power: 8600 kW
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  07:58, 70,            12.145,                 77.908,            4828.2,           12.98,            0.3
  08:59, 250,           13.665,                 77.908,            4650.3,           0.80,             -40.6
  09:57, 70,            14.167,                 87.874,            7003.5,           14.95,            3.4
  10:59, 250,           14.495,                 87.874,            6785.1,           1.37,             -84.6
