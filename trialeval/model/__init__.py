"""What is evaluated: trials, their conventions and particulars, and logs. All is immutable, and in SI units."""
