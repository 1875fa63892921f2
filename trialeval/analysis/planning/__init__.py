"""How many double runs to sail, and at which powers."""
