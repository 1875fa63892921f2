# Simulated data.
ship: {propeller_diameter: 6.8 m, length: 200 m, pitch: fixed}
trial: {draught_aft: 11 m, draught_fore: 11 m, water_depth: 60 m}
conventions:
  fit: joint
  priors: {from: sister.yaml, base: particulars, hull_exponent: 3.6 ± 0.5, wind_aft: {value: 0.9, radius: 0.2}}
instruments: {shaft_power: 1 %, shaft_speed: 0.1 %, speed_over_ground: 0.1 %}
contract: {power: 6500 kW, speed: 14 kn}
sea: {height: 0.4 m, period: 4 s, angle: 80 °T}
expected: {double_run: 100 min, lowest_power: 4000 kW, highest_power: 8600 kW}
traditional:
  beam: 32 m
  block_coefficient: 0.8
  wetted_area: 8860 m2
  transverse_area: 750 m2
  propulsive_efficiency: 0.693
  wind_coefficients:
    fujiwara: {length_overall: 205, side_area: 1200, deck_area: 800, centre_ahead: 10, centre_height: 15, top_height: 25}
  waves: snnm
  spreading: false
  wave_periods: peak
  ship_type: bulk_carrier
  entrance_length: 40 m
  stern_length: 50 m
  pitch_gyradius: 0.26
  shallow_water: lackenby
  midship_area: 345 m2
  water_temperature: 18 degC
  water_salinity: 34
  air_pressure: 1005 hPa
  air_temperature: 22 degC
  air_humidity: 70 %
  uncertainties: {wave_height: 20 %, wind_angle: 3 deg}
  eedi: {mcr: 8700 kW, limited_mcr: 7500 kW, shaft_efficiency: 0.985, draught: eedi}
  model_tests:
    trial_draught: [{speed: 11, power: 2566}, {speed: 14, power: 5710}, {speed: 17, power: 12019}]
    contract_draught: [{speed: 11, power: 2721}, {speed: 14, power: 6128}, {speed: 17, power: 13143}]
    eedi_draught: [{speed: 11, power: 2800}, {speed: 14, power: 6300}, {speed: 17, power: 13500}]
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  07:58, 70,            11.810,                 75.538,            4418.1,           13.48,            8.6
  08:45, 250,           13.312,                 75.538,            4229.0,           0.72,             -96.8
  09:31, 70,            13.429,                 84.201,            6146.7,           13.92,            3.1
  10:24, 250,           14.159,                 84.201,            5945.1,           0.97,             -68.8
  11:14, 70,            14.822,                 89.588,            7436.6,           14.49,            3.6
  12:04, 250,           14.366,                 89.588,            7207.0,           2.20,             -66.2
  12:51, 70,            15.880,                 94.328,            8727.6,           14.44,            4.5
  13:39, 250,           14.822,                 94.328,            8492.2,           0.84,             -21.3
