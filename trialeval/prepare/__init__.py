"""From numeric tables to a `Trial`: clocks, shafts, wind, dead sensors and a log's runs, alike for sheets and logs."""
