"""The output of `trialeval run`."""
