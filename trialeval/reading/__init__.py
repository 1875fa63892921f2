"""From files to a `Trial`. The only place that knows spellings, layouts and encodings."""
