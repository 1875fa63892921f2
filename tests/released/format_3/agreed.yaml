# Simulated data: ballast.yaml before its trial.
title: Simulated bulk carrier in ballast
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
model_tests:
  trial_draught: |
    speed [kn], power [kW]
    11, 2065
    12, 2748
    13, 3618
    14, 4730
    15, 6157
    16, 8001
    17, 10395
    18, 13513
  contract_draught: |
    speed [kn], power [kW]
    10, 1910
    11, 2566
    12, 3388
    13, 4418
    14, 5710
    15, 7338
    16, 9398
    17, 12019
    18, 15365
  radius: 2 %
instruments:
  shaft_power: 1 %
# The EEDI's draught is the summer load line. It is seldom the contract's, as it is for this ship.
# Give it a table of its own, `eedi_draught`, and write `draught: eedi`.
eedi:
  draught: contract
