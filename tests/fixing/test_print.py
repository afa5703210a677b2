"""`fix`, judged by what the real BibTeX, biber and pdflatex make of its result."""

import random
import re
from pathlib import Path

import pytest

import bibcomb
from tests.oracles.real_latex import typeset

# BibTeX and pdflatex accept all of these, and fix is tempted by most.
FIELDS = {
    "author": [
        *[
            "{Orla Venn}",
            "{Venn, Orla and Ashby, Tom}",
            "{O. Venn, T. Ashby}",
            "{Orla Venn et al.}",
        ],
        *["{Orla Venn, Tom Ashby}", "{Venn, O.; Ashby, T.}", "{{Salt, Kelp, and Sons}}", "venn"],
        *[r"{Orla Venn \& Tom Ashby}", "{Venn, O. AND Li, Bo}", 'venn # " and Bo Li"'],
    ],
    "title": [
        *["{On DNA}", r"{On $x_1$ \& \url{a_b}}", "{Tides\tand\n  neaps}", r'"M{\"o}hl" # { 2}'],
        *[r"{\char65 \sea{}}", "{Up 5% here\n}", "{Größe}"],
    ],
    "journal": ["cacm", "IEEE_J_PROC", "ml", "ML", "late", "{Kelp}", "hidden", 'ml # " B"'],
    "month": ["jun", "June", "{June}", "Sept", 'jun # "~4"', "mai"],
    "pages": ["{1-10}", "{1--10}", "7"],
    "year": ["2011", "{in press}"],
    "date": ["{2011/03/04}", "{05.03.2011}"],
    "abstract": ["{5% of a_b & C#}"],
    "url": ["{http://example.org/a_b%20}"],
    "keywords": ["{a}", "{b; c}"],
    "note": ["{Seen}", "{Ask a@example.org}"],
    "\\note": ["{Switched off}"],
    "\xa0volume": ["3"],
    "crossref": ["{parent}", "{PARENT}"],
}
BETWEEN = [
    *["", "% a remark", "@comment{old}", "@comment old", "@Comment{jabref-meta: groups:a;}"],
    *["%@misc{gone#, title = {Hidden}}", "@comment{@misc{gone#, title = {Hidden}}}"],
    *['%@string{hidden = "Hidden Letters"}', '@string{ml = "Marine Letters"}'],
    *['@preamble{" \\relax "}', '@string{ml = ml # "s"}'],
]
FIRST = '@preamble{"\\providecommand{\\sea}{Sea} "}\n@string{venn = "Orla Venn"}\n'
LAST = '@string{late = "Late Letters"}\n@book{parent, title = {Parent}, year = 2010}\n'


def sound_files(random):
    def entry(number):
        key = random.choice(["k", "k", "O'k", "k(a)"]) + str(number)
        names = ["title", *random.choices([*FIELDS], k=random.randint(1, 5))]
        fields = ",\n  ".join(f"{name} = {random.choice(FIELDS[name])}" for name in names)
        opener, closer = random.choice(["{}", "{}", "()"])
        between = random.choice(BETWEEN).replace("gone#", f"gone{number}")
        return f"{between}\n@article{opener}{key},\n  {fields}\n{closer}\n"

    files = ["".join(entry(part * 100 + n) for n in range(25)) for part in range(3)]
    return [FIRST + files[0], files[1], files[2] + LAST]


def fixed(texts, folder, **options):
    paths = [Path(folder, f"{number}.bib") for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, "utf-8")
    return list(bibcomb.fix_files(paths, **options).values())


def printed(run):
    """Each entry's text by its key, and the preamble under None."""
    head, *pieces = re.split(r"\\bibitem\{(.*)\}", run["bbl"].replace(r"\end{thebibliography}", ""))
    items = {key: text.split() for key, text in zip(pieces[::2], pieces[1::2], strict=True)}
    return items | {None: re.sub(r"\s|\{\}", "", head)}


def keys_said_to_change(texts, results):
    """The entries that a visible repair names, and those that use a macro which one changes."""
    repairs = [found for result in results for found in result.visible_repairs]
    about_macros = (d for d in repairs if d.code in ("undefined-macro", "macro-used-early"))
    macros = {d.message.split('"')[1].lower() for d in about_macros if "month" not in d.message}
    users = {
        entry.key
        for entry in bibcomb.parse("".join(texts)).entries
        for field in entry.fields
        if any(part.kind == "macro" and part.text.lower() in macros for part in field.value.parts)
    }
    return {found.key for found in repairs if found.key} | users


@pytest.mark.needs("bibtex", "pdflatex")
@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(n, marks=pytest.mark.slow) for n in range(2, 30))]
)
def test_only_visible_repairs_change_the_print(seed, tmp_path):
    texts = sound_files(random.Random(seed))
    before = typeset(texts)
    assert (before["ok"], before["latex_errors"]) == (True, [])
    results = fixed(texts, tmp_path)
    assert "not-mended" not in [d.code for result in results for d in result.diagnostics]
    after = typeset([result.text for result in results])
    assert (after["ok"], after["latex_errors"]) == (True, [])
    old, new = printed(before), printed(after)
    assert old.keys() == new.keys()
    changed = {key for key in old if old[key] != new[key]}
    said = keys_said_to_change(texts, results)
    assert changed <= said
    assert changed and len(old.keys() - said) > 10, (
        "the files are too tame or too wild to show much"
    )


BREAKING = r"""
@string{rd = "R&D Letters"}
@article{a, author = {Venn, Orla}, title = {Salt & kelp in C# at 5% of file_name, $x_1$},
  journal = rd, abstract = {Up {5%} in C#}, note = {\emph{a_b} http://example.org/a_b?c&d}}
"""


@pytest.mark.parametrize(
    "backend",
    [
        pytest.param("bibtex", marks=pytest.mark.needs("bibtex", "pdflatex")),
        pytest.param("biber", marks=[pytest.mark.needs("biber", "pdflatex"), pytest.mark.slow]),
    ],
)
def test_a_file_with_bare_signs_compiles_afterwards(backend):
    assert typeset([BREAKING], backend)["latex_errors"]
    after = typeset([bibcomb.fix(BREAKING).text], backend)
    assert (after["ok"], after["latex_errors"]) == (True, [])
