"""What may have gone wrong on a run: the causes, their weighing, and what is said of them."""
