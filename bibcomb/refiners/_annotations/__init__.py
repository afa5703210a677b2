"""biblatex's data annotations, such as `author+an`: the value, its grammar, and the field names."""
