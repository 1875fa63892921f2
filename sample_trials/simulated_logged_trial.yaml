# Simulated data. Five double runs, found in a logger's record.
# The true speed at 6500 kW is 14.397 kn.
title: Simulated bulk carrier, from its log
ship:
  propeller_diameter: 6.80 m
  length: 200 m
contract:
  power: 6500 kW
  speed: 14.2 kn
sea:
  height: 0 m
conventions:
  fit: joint
  water: polynomial
log: simulated_log.csv
