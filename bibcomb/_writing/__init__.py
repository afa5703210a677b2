"""Making .bib text: formatting, editing, dumping, selecting and merging, and what these share."""
