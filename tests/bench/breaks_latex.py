"""How well `check --engine pdflatex` predicts the entries on which the real pdflatex fails.

Usage: python -m tests.bench.breaks_latex {bibtex,biber} DIALECT FILE.bib...
"""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import bibcomb
from tests.checking.latex_tables import Document

BREAKING = {"unescaped-character", "unknown-command", "unsupported-character"}
BOUNDARY = re.compile(r"(?m)^(?=\\bibitem\{|\\end\{thebibliography| {4}\\entry\{|  \\enddatalist)")


def verdicts(document, path):
    """For each entry that the backend writes, whether pdflatex fails on it."""
    parts = BOUNDARY.split(document.cite(path.read_bytes().decode(errors="surrogateescape")))

    def fails(entries):
        document.write("main.bbl", "".join([parts[0], *entries, parts[-1]]))
        document.write("main.aux", "")
        return bool(re.search(r"(?m)^! (?!.*missing \\item)", document.latex(seconds=30)))

    def failing(entries):
        if not fails(entries):
            return []
        half = len(entries) // 2
        return failing(entries[:half]) + failing(entries[half:]) if half else entries

    if len(parts) < 3 or fails([]):  # no entry, or a preamble that fails by itself
        return {}
    broken = failing(parts[1:-1])
    return {re.search(r"(?s)\{(.*?)\}", entry)[1]: entry in broken for entry in parts[1:-1]}


def main(backend, dialect, *files):
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        document = Document(folder, backend=backend)
        for file in files:
            found = bibcomb.check(
                bibcomb.parse_file(file, dialect=dialect, errors="collect"), engine="pdflatex"
            )
            warned = {each.key for each in found if each.code in BREAKING}
            real = verdicts(document, Path(file))
            counts.update((breaks, key in warned) for key, breaks in real.items())
    for breaks, label in ((True, "that break pdflatex"), (False, "that do not")):
        total = counts[breaks, True] + counts[breaks, False]
        print(f"warned of {counts[breaks, True]} of the {total} entries {label}")


if __name__ == "__main__":
    main(*sys.argv[1:])
