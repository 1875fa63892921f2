# A speed trial. See how it is read with `trialeval check`, and evaluate it with `trialeval run`.
# A quantity is a number with its unit. To use a line that starts with #, remove the #.
format: 3
title: $title
# date: 2026-05-12
ship:
  # name: Example
  # hull_number: 1234
  # imo_number: 1234567
  propeller_diameter:  # required, as in 7.05 m
  length:  # between perpendiculars, as in 200 m. With the beam, it tells what the waves cost
  beam:  # as in 32 m
  # shaft_height: 3.7 m  # above the base line
  # shafts: 1
  # mcr: 9000 kW  # the maximum continuous rating, at the brake
  # mcr_shaft_speed: 92 rpm  # for the light running margin
  # shaft_efficiency: 0.99  # from the brake to the shaft; needed for any brake power
  # pitch: controllable  # if it was changed between the runs
  # The traditional method needs the next three to correct for the wind.
  # transverse_area: 750 m2
  # wind_coefficients: {built_in: handysize_bulk_carrier/ballast_with_cranes}  # or a table of angle and coefficient
  # propulsive_efficiency: 0.72
trial:
  # yard: Example Shipyard
  # owner: Example Shipping
  # place: Yellow Sea
  # draught_aft: 7.4 m
  # draught_fore: 6.1 m
  # displacement: 35000 t
  # water_depth: 60 m
  # water_temperature: 12 degC
  # water_density: 1025 kg/m3
  # air_temperature: 15 degC
  # time_marks: start  # if the times are not the middle of the runs; needs run_length or durations
  # run_length: 1 nmi
# sea: {height: 1.0 m, period: 5 s}  # the significant height; else it is estimated from the wind
# swell: {height: 0 m}

$runs
contract:  # copy the clause. A correction is made only for a condition that is named here
  # speed: 14.5 kn
  # power: 85 %  # of the MCR; or a power, as in 7650 kW
  # power_at: brake  # where that power is meant: brake, shaft or delivered
  # sea_margin: 15 %
  # draught: trial  # or the one that counts, as in 11 m. Another than the trial's needs model_tests
  # water_depth: deep
  # water_temperature: 15 degC
  # water_density: 1025 kg/m3
  # trial_displacement: 35200 t  # at which the trial was to be sailed
  # trial_weather: {wind: Bft 4, wave_height: 1 m}  # the worst in which the trial counts
  # wind: Bft 2  # only if the speed is guaranteed against this head wind
  # allowance: 0.3 kn  # no penalty up to this shortfall
  # penalty: {amount: 50000 USD, per: 0.1 kn, fractions: whole, at_most: 1 kn}  # or started, or pro_rata
  # cancellation: 1 kn  # the owner may cancel beyond this shortfall
  # undecided: middle  # the best estimate decides; or the doubt goes to the yard or the owner

# If the contract draught is not the trial's, name two tables of speed and power from the model tests, as in
#   `model_tests: {trial_draught: ballast.csv, contract_draught: design.csv, radius: 2 %}`
# The EEDI's draught is the summer load line, or that of 70 % of the deadweight for a container ship, and seldom the
#   contract's. For its reference speed, add `eedi_draught` to the model tests, and `draught: eedi` below.
eedi:
  method: traditional  # as a verifier asks. The contract is still settled by the agreed method
instruments:
  # shaft_power: 1 %  # the power meter's error, from its calibration; else 2 % is taken
conventions:  # to be agreed before the trial
  # suspects: kept  # counts every run as measured. Without this, a run that may be faulty counts for less
  # priors: {wind_drag: 15 ± 4}  # what is known of the ship narrows the interval
exclude:
  # - {runs: [1, 2], reason: rudder moved}
corrections:
  # - {run: 3, shaft_power: 11549 kW, reason: misprint in the protocol}
