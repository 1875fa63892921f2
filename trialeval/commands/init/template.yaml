# A speed trial. See how it is read with `trialeval check`, and evaluate it with `trialeval run`.
# A quantity is a number with its unit. To use a line that starts with #, remove the #.
format: 2
title: $title
# id: Hull 1234
# date: 2026-05-12
ship:
  propeller_diameter:  # required, as in 7.05 m
  length:  # between perpendiculars, as in 200 m. With the beam, it tells what the waves cost
  beam:  # as in 32 m
  # shaft_height: 3.7 m  # above the base line
  # shafts: 1
  # shaft_efficiency: 0.99  # if the table has the engine's brake power
  # pitch: controllable  # if it was changed between the runs
trial:
  # draught_aft: 7.4 m
  # draught_fore: 6.1 m
  # water_density: 1025 kg/m3
  # time_marks: start  # if the times are not the middle of the runs; needs run_length or durations
  # run_length: 1 nmi
# sea: {height: 1.0 m, period: 5 s}  # the significant height; else it is estimated from the wind
# swell: {height: 0 m}

$runs
contract:
  # power: 10000 kW
  # speed: 14.5 kn
conventions:  # to be agreed before the trial
  # suspects: kept  # counts every run as measured. Without this, a run that may be faulty counts for less
  # priors: {wind_drag: 15 ± 4}  # what is known of the ship narrows the interval
exclude:
  # - {runs: [1, 2], reason: rudder moved}
corrections:
  # - {run: 3, shaft_power: 11549 kW, reason: misprint in the protocol}
