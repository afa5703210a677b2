"""What every stage shares: diagnostics, places in a text, limits, nodes and files."""
