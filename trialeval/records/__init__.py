"""A logger's time series: its steady runs and their means, monitoring, and quasi-steady tests."""
