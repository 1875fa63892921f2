"""Records that someone else kept of a trial. The readers of logs and of waves read them."""
