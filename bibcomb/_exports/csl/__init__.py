"""CSL-JSON, in both directions."""
