"""Tables and pages as terminal text, CSV, JSON and HTML. Nothing here knows of ships."""
