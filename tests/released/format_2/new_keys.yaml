# Made-up figures around a simulated trial, with the keys that ballast.yaml lacks.
format: 2
ship:
  propeller_diameter: 6.8 m
  length: 200 m
  beam: 32 m
  mcr: 8700 kW
  mcr_shaft_speed: 91 rpm
  shaft_efficiency: 0.985
  block_coefficient: 0.8
  wetted_area: 8860 m2
  waterplane_area: 5600 m2
  transverse_area: 750 m2
  anemometer_height: 35 m
  wind_coefficients: {built_in: car_carrier/average}
  bow_length: 30 m
  propulsive_efficiency: 0.693
  load_variation: {power: -0.1, shaft_speed: 0.2}
  open_water: [{J: 0.3, KQ: 0.034}, {J: 0.5, KQ: 0.026}, {J: 0.7, KQ: 0.016}, {J: 0.9, KQ: 0.004}]
trial:
  draught_aft: 11 m
  draught_fore: 11 m
  displacement: 57700 t
  water_temperature: 18 degC
  water_salinity: 34
  air_density: 1.2 kg/m3
  wave_periods: peak
  wave_height_by: measurement
conventions: {suspects: kept, priors: {hull_exponent: 3.6 ± 0.8}}
instruments: {shaft_power: 1 %, torque_zero: {before: 0 kNm, after: 2 kNm}}
contract:
  speed: 14.7 kn
  power: 6400 kW
  power_at: delivered
  shaft_speed: 85 rpm
  draught: trial
  water_depth: 100 m
  water_temperature: trial
  trial_displacement: 58200 t
  wind: {speed: 3 m/s, angle: 30 deg}
  allowance: 0.2 kn
  penalty: [{shortfall: 0.2 kn, amount: 40000 EUR}, {shortfall: 0.4 kn, amount: 90000 EUR}, {shortfall: 0.6 kn, amount: 150000 EUR}]
  undecided: owner
eedi: {draught: trial, limited_mcr: 7500 kW}
sea: {height: 0.4 m, period: 4 s, angle: 80 °T}
columns: {shaft_power: {header: load, full_scale: 10000 kW}}
runs: |
  time,  heading, COG, SOG [kn], speed_log [kn], rpm,    load,   wind_speed [m/s], wind_angle, water_depth [m]
  07:58, 70,      71,  11.810,   12.61,          75.538, 44.181, 13.48,            8.6,        55
  08:45, 250,     249, 13.312,   13.10,          75.538, 42.290, 0.72,             -96.8,      55
  09:31, 70,      72,  13.429,   13.95,          84.201, 61.467, 13.92,            3.1,        60
  10:24, 250,     248, 14.159,   14.38,          84.201, 59.451, 0.97,             -68.8,      60
  11:14, 70,      71,  14.822,   14.72,          89.588, 74.366, 14.49,            3.6,        62
  12:04, 250,     249, 14.366,   15.13,          89.588, 72.070, 2.20,             -66.2,      62
  12:51, 70,      70,  15.880,   15.39,          94.328, 87.276, 14.44,            4.5,        58
  13:39, 250,     250, 14.822,   15.78,          94.328, 84.922, 0.84,             -21.3,      58
