"""The built-in dialects, one module each. Look them up with `bibcomb.get_dialect`."""
