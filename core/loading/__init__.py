"""From YAML files to a flat list of blocks and connections."""
