"""A logger's file as a `Record`. Its header is read like any table's; its rows are read in bulk."""
