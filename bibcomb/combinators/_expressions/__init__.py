"""The parsing expressions that rules are made of. Each can parse, and write its own pattern."""
