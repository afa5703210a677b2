"""How rules become regular expressions, and their matches become nodes."""
