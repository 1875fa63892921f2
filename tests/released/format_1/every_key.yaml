# Simulated data.
format: 1
id: every key
title: Simulated bulk carrier
date: 2026-05-12
columns: {speed_over_ground: V GPS, Remarks: ignore}
units: {wind_speed: m/s}
encoding: cp1252
date_order: day_first
ship: {propeller_diameter: 6.8 m, length: 200 m, shaft_height: 3.7 m, shafts: 1}
trial:
  draught_aft: 11 m
  draught_fore: 11 m
  displacement: 56320 m3
  water_depth: 150 m
  water_density: 1026 kg/m3
  reference_course: 70 deg
  run_length: 3 nmi
  time_marks: start
  wave_angles: from
runs: {file: runs.csv, decimal: comma}
sea: {height: 1 m, period: 5 s, angle: 10 deg}
swell: {height: 0.5 m}
exclude:
  - {runs: [10], reason: an example}
corrections:
  - {run: 3, shaft_power: 5544 kW, reason: an example}
conventions:
  current: {model: tide, high_tide: "10:36"}
  water: polynomial
  wind: resultant
  waves: none
  wind_smoothing: 1
  fairing: {without: [9]}
  required_speed: through_water
  required_power: measured
contract: {power: 6500 kW, speed: 14.2 kn, shaft_speed: 86 rpm}
at_wind: {speed: 10 kn, angle: 30 deg}
reported:
  - {run: 5, speed_through_water: 13.9 kn, shaft_power: 5700 kW, shaft_speed: 83 rpm, propulsive_efficiency: 0.7}
traditional:
  current: iterative
  beam: 32 m
  draught: 11 m
  block_coefficient: 0.8
  wetted_area: 8860 m2
  waterplane_area: 5632 m2
  bow_length: 30 m
  transverse_area: 750 m2
  anemometer_height: 10 m
  air_density: 1.225 kg/m3
  wind_exponent: 1/9
  wind_coefficients: [{angle: 0, coefficient: 0.85}, {angle: 90, coefficient: 0}, {angle: 180, coefficient: -0.85}]
  wave_height_by: eye
  water_temperature: 15 degC
  water_viscosity: 1.1883e-6 m2/s
  propulsive_efficiency: 0.693
  load_variation: {power: -0.2, shaft_speed: 0.25}
  reference_displacement: 56320 m3
  model_tests:
    trial_draught: [{speed: 11, power: 2566}, {speed: 14, power: 5710}, {speed: 17, power: 12019}]
    contract_draught: [{speed: 11, power: 2721}, {speed: 14, power: 6128}, {speed: 17, power: 13143}]
