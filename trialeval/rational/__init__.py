"""Schmiechen's rational evaluation. Each stage is a pure function with a frozen result."""
