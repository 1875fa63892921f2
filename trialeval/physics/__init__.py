"""Pure functions of wind, waves and water, each with its equation and source. All is in SI units and radians."""
