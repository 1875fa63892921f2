"""From files to the models that are evaluated."""
