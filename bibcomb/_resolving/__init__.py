"""From blocks to records: macros, repeats, the data model and inheritance."""
