"""The output of `trialeval compare`."""
