"""Read .bib files exactly as BibTeX, biber and other tools do, and see where they differ."""

from bibcomb._diagnostics import Diagnostic, ParseError, Problem, Severity
