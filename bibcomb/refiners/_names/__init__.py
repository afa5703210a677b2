"""Names: the value, and one grammar for each way of reading a list."""
