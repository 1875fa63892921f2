"""The joint fit: both of Schmiechen's laws at once, with one current, and with wide priors on their parameters."""
