"""The trial file, and the tables that it holds or names."""
