# Simulated data.
format: 2
ship: {propeller_diameter: 6.8 m, length: 200 m, beam: 32 m}
contract: {power: 6500 kW, speed: 14 kn}
log: [bridge.csv, {file: "shaft*.csv", offset: -30 s}]
