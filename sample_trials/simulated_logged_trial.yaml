# Simulated data. Five double runs, found in a logger's record.
# The true speed at 6500 kW is 14.397 kn.
title: Simulated bulk carrier, from its log
format: 3
ship:
  propeller_diameter: 6.80 m
  length: 200 m
  beam: 32 m
contract:
  power: 6500 kW
  speed: 14.2 kn
sea:
  height: 0 m
conventions:
  water: polynomial
log: simulated_log.csv
