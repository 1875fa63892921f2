# Simulated data.
date: 2026-05-12
ship: {propeller_diameter: 6.8 m}
runs: {file: runs.csv, columns: {speed_over_ground: V GPS}, units: {wind_speed: m/s}}
conventions:
  current: {from: every_key.yaml, lag: {distance: -5 nmi, speed: 25 m/s}}
  fixed: {wind: 0.0007 ± 0.0001}
