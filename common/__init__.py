"""What every floor shares: errors, units, text files and the cache."""
