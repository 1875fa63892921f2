"""Holds a trial file against itself: `facts` are its values, `table` relates them, and `doubts` names the slip."""
