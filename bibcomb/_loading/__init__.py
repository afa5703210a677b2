"""The ways in: `Document`, `parse`, `load`, `iter_records`, `parse_names` and their like."""
