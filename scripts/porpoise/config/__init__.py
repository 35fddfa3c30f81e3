"""From YAML files to validated values."""
