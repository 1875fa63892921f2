# Simulated data. The shaft's instruments lag by 40 s.
format: 3
ship: {propeller_diameter: 6.8 m, length: 200 m, beam: 32 m}
contract: {power: 6500 kW, speed: 14.2 kn}
sea: {height: 0 m}
conventions: {approaches: used}
log: log.csv
