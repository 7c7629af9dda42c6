"""Sources, sinks, junctions and simple heaters."""
