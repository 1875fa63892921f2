# Simulated data. She is tried in ballast, in cold and shallow water. The model tests are 3 % optimistic.
# At the contract's power and conditions, the true speed is 14.449 kn.
title: Simulated bulk carrier in ballast
date: 2026-02-12
format: 3
ship:
  name: Simulated Carrier
  hull_number: '1042'
  imo_number: '0000000'
  propeller_diameter: 6.80 m
  length: 200 m
  beam: 32 m
  mcr: 9000 kW
  mcr_shaft_speed: 92 rpm
  shaft_efficiency: 0.99
contract:
  speed: 14.9 kn
  power: 85 %
  sea_margin: 15 %
  draught: 11 m
  water_depth: deep
  water_temperature: 15 degC
  water_density: 1026 kg/m3
  allowance: 0.3 kn
  penalty:
    amount: 50000 USD
    per: 0.1 kn
  cancellation: 1 kn
trial:
  yard: Simulated yard
  owner: Simulated owner
  place: Simulated sea area
  draught_aft: 8.0 m
  draught_fore: 6.4 m
  displacement: 36262 t
  water_depth: 32 m
  water_temperature: 5 degC
  water_density: 1022 kg/m3
model_tests:
  trial_draught:
    draught_aft: 8.0 m
    draught_fore: 6.4 m
    displacement: 35481 m3
    table: |
      speed [kn], power [kW], shaft_speed [rpm]
      11, 2065, 59.6
      12, 2748, 65.4
      13, 3618, 71.5
      14, 4730, 77.9
      15, 6157, 84.7
      16, 8001, 91.9
      17, 10395, 99.7
      18, 13513, 108.1
  contract_draught:
    draught: 11 m
    table: |
      speed [kn], power [kW], shaft_speed [rpm]
      10, 1910, 57.9
      11, 2566, 63.9
      12, 3388, 70.0
      13, 4418, 76.3
      14, 5710, 82.9
      15, 7338, 89.8
      16, 9398, 97.1
      17, 12019, 104.9
      18, 15365, 113.2
  radius: 2 %
sea: |
  height [m], period [s], angle [deg]
  0.8, 3.6, -38
  0.9, 3.6, 120
  1.0, 3.6, -41
  0.8, 3.6, 146
  1.0, 3.6, -41
  0.9, 3.6, 137
  0.8, 3.6, -30
  0.9, 3.6, 123
  1.0, 3.6, -45
  0.9, 3.6, 136
swell: |
  height [m], period [s], angle [deg]
  0.6, 11.9, 102
  0.8, 11.9, -89
  0.8, 11.9, 105
  0.7, 11.9, -81
  0.8, 11.9, 98
  0.6, 11.9, -87
  0.7, 11.9, 105
  0.7, 11.9, -69
  0.8, 11.9, 103
  0.6, 11.9, -75
instruments:
  shaft_power: 1 %
# The EEDI's draught is the summer load line. It is seldom the contract's, as it is for this ship.
# Give it a table of its own, `eedi_draught`, and write `draught: eedi`.
eedi:
  draught: contract
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  08:00, 334,           13.360,                 76.422,            4753.7,           15.66,            -0.8
  08:49, 157,           12.553,                 76.359,            4462.6,           1.91,             142.3
  09:51, 339,           14.500,                 82.011,            5878.4,           15.74,            -4.5
  10:55, 158,           13.718,                 82.009,            5570.5,           1.15,             65.8
  11:55, 337,           14.432,                 86.880,            6960.1,           14.39,            -9.7
  12:56, 157,           15.730,                 86.862,            6683.3,           0.64,             83.1
  13:58, 336,           14.017,                 91.213,            8055.2,           14.91,            -12.5
  14:57, 157,           16.804,                 91.234,            7831.8,           4.06,             30.9
  15:46, 335,           14.737,                 95.063,            9179.0,           14.65,            -11.0
  16:42, 159,           16.673,                 95.118,            8966.9,           5.59,             27.6
