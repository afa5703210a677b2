"""DOIs, URLs, arXiv ids, ISBNs and ISSNs: the value, its grammars, and the fields to search."""
