"""Every UTF-8 .bib file of TeX Live, as the real BibTeX and biber read it and as we do.

usage: python -m tests.bench.real_files

The tests give biber only the smaller files, as it is slow on the others.
"""

import sys

import bibcomb
from tests.oracles import real_biber, real_bibtex
from tests.readings import as_biber, as_bibtex
from tests.real_tools import texlive_bib_files


def as_biber_with_names(text):
    """The dialect refines names only when asked, and biber fails on some as it reads."""
    is_accepted = bibcomb.compare(text).verdicts["biber"].ok
    return as_biber(text) if is_accepted else {"ok": False}


def verdict(ours, ask, text):
    try:
        real = ask(text)
    except real_biber.NoVerdict:
        return "no verdict"
    real.pop("error_lines", None)
    count = f"{len(real['entries'])} entries" if "entries" in real else "rejected"
    return f"{'same' if ours(text) == real else 'DIFFERENT'}, {count}"


if __name__ == "__main__":
    differs = False
    for path in texlive_bib_files():
        text = path.read_bytes().decode()
        said = (
            verdict(as_bibtex, real_bibtex.read, text),
            verdict(as_biber_with_names, real_biber.read, text),
        )
        differs |= "DIFFERENT" in str(said)
        print(f"{path.name:<32}BibTeX: {said[0]:<22}biber: {said[1]}", flush=True)
    sys.exit(differs)
