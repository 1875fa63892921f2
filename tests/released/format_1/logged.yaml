# Simulated data.
ship: {propeller_diameter: 6.8 m}
log:
  file: log.csv
  shortest_run: 300 s
  heading_tolerance: 3 deg
  shaft_speed_tolerance: 1.5 %
  windows: [[08:29, 08:37], [09:04, 09:14], [09:42, 09:52], [10:19, 10:28], [10:56, 11:06], {start: 11:33, end: 11:43}]
