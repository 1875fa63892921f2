# Made-up figures around a simulated trial, with the keys that ballast.yaml lacks.
format: 3
ship:
  propeller_diameter: 6.80 m
  length: 200 m
  beam: 32 m
  shaft_height: 3.7 m
  transverse_area: 750 m2
  wind_coefficients: |
    angle [deg], coefficient
    0, 0.850
    15, 0.853
    30, 0.829
    45, 0.707
    60, 0.479
    75, 0.229
    90, 0.000
    105, -0.229
    120, -0.479
    135, -0.707
    150, -0.829
    165, -0.853
    180, -0.850
  propulsive_efficiency: 0.693
  load_variation:
    power: -0.203
    shaft_speed: 0.248
  bow_length: 30 m
  wetted_area: 8860 m2
  waterplane_area: 5632 m2
  anemometer_height: 10 m
contract:
  power: 6500 kW
  speed: 14.6 kn
  trial_weather: {wind: Bft 5, wave_height: 1.5 m}
  allowance: 0.3 kn
  penalty: {amount: 40000 EUR, per: 0.1 kn, fractions: started, at_most: 1 kn}
reported: {speed: 14.45 kn}
confirmed: [ship.beam]
sea: |
  height [m], angle [deg]
  1.0, 10
  1.0, -170
  1.0, 10
  1.0, -170
  1.0, 10
  1.0, -170
  1.0, 10
  1.0, -170
  1.0, 10
  1.0, -170
trial:
  draught_aft: 11 m
  draught_fore: 11 m
  displacement: 56320 m3
  water_depth: 150 m
  water_density: 1026 kg/m3
  water_temperature: 15 degC
conventions:
  fit: traditional
model_tests:
  trial_draught: |
    speed [kn], power [kW]
    11, 2566
    12, 3388
    13, 4418
    14, 5710
    15, 7338
    16, 9398
    17, 12019
  contract_draught: |
    speed [kn], power [kW]
    11, 2721
    12, 3604
    13, 4718
    14, 6128
    15, 7919
    16, 10207
    17, 13143
traditional:
  reference_displacement: 56320 m3
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  08:00, 70,            11.609,                 75.538,            4470.6,           12.93,            6.5
  08:46, 250,           13.349,                 75.538,            4237.1,           1.08,             -88.0
  09:31, 70,            12.850,                 81.190,            5543.3,           13.65,            4.5
  10:21, 250,           13.730,                 81.190,            5303.4,           0.88,             -79.9
  11:09, 70,            14.154,                 86.082,            6631.5,           14.27,            3.3
  12:04, 250,           13.873,                 86.082,            6361.9,           1.24,             -63.8
  12:47, 70,            15.209,                 90.418,            7722.4,           14.75,            5.8
  13:34, 250,           14.289,                 90.418,            7422.2,           1.35,             -63.2
  14:20, 70,            15.775,                 94.328,            8814.3,           15.04,            5.0
  15:09, 250,           15.041,                 94.328,            8488.0,           1.80,             -61.3
