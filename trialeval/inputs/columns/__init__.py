"""What the columns of a ship's table mean: their names, units, times and channels."""
