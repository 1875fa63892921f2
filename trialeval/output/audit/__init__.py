"""The output of `trialeval audit`."""
