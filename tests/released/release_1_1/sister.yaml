# Simulated data.
ship: {propeller_diameter: 6.8 m}
conventions: {fit: joint, priors: particulars}
traditional: {transverse_area: 750 m2, wind_coefficients: {built_in: general_cargo/average}}
contract: {power: 6500 kW}
sea: {height: 0 m}
runs: |
  time,  heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], wind_angle [deg]
  07:56, 70,            11.816,                 75.538,            4420.8,           12.75,            4.8
  08:52, 250,           13.310,                 75.538,            4239.1,           2.16,             -81.3
  09:35, 70,            13.782,                 86.082,            6570.5,           13.95,            4.2
  10:27, 250,           14.393,                 86.082,            6370.6,           0.98,             -63.4
  11:17, 70,            15.531,                 94.328,            8705.7,           14.55,            1.0
  12:01, 250,           15.022,                 94.328,            8481.3,           1.20,             -85.2
