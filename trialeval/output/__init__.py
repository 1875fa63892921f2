"""Each table is defined once, and then shown in the terminal, as CSV, as JSON and as HTML."""
