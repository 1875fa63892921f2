# Simulated data.
ship: {propeller_diameter: 6.8 m}
conventions: {fit: joint}
contract: {power: 6500 kW}
log: [bridge.csv, {file: "shaft*.csv", offset: -30 s}]
