"""The output of `trialeval traditional`."""
