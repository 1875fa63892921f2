"""A trial's propeller as a speed log."""
