"""From text to values, tables and YAML trees. It knows spellings and encodings, and nothing of ships."""
