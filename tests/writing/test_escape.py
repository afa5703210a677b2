import subprocess
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb import escape
from bibcomb.refiners._tex.escape import _FORMULAS

SCRAPS = [
    *"\\{}$&#^_%~<>|\"'`-,!?=/:; aousz",
    *["&amp;", "&#39;", "&lt;", "<i>", "</i>", "<sub>", "<br/>", "<!--", "<<", ">>", "http://"],
    *["xdata=k-title", "\\alpha", "α", "≤", "−", "₂", "⁻", "′", "λόγος", "\u0301", "é", "\xa0"],
]
SPACES = [*map(chr, range(0x2000, 0x200B)), *"\u2028\u2029\u202f\u205f"]
texts = st.lists(st.sampled_from(SCRAPS), max_size=12).map("".join) | st.text(
    st.characters(exclude_categories=["C", "Z"], include_characters=" \xa0\u3000")
)


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])
@given(text=texts)
def test_the_text_comes_back(dialect, text):
    entries = [{"key": "k", "type": "misc", "fields": {"title": escape(text)}}]
    record = bibcomb.loads(bibcomb.dumps(entries), dialect=dialect)["k"]
    single_spaced = " ".join(filter(None, unicodedata.normalize("NFC", text).split(" ")))
    assert record.text("title") == single_spaced


def test_every_formula_comes_back():
    assert bibcomb.to_unicode(escape(" ".join(_FORMULAS))) == " ".join(_FORMULAS)


def test_only_what_needs_it_is_escaped():
    assert escape("Søn: R&D, TNF-α, λόγος") == r"Søn: R\&D, TNF-{$\alpha$}, λόγος"


def test_a_space_that_pdflatex_lacks_is_written_in_tex():
    assert escape("5\u2009km\u202f!") == r"5{\,}km{\,}!"
    assert bibcomb.to_unicode(escape("x".join(SPACES))).split() == ["x"] * (len(SPACES) - 1)


def test_it_takes_only_text():
    with pytest.raises(TypeError, match="not int"):
        escape(3)


@pytest.mark.slow
@pytest.mark.needs("biber", "bibtex", "pdflatex", "pdftotext")
@pytest.mark.parametrize(
    ("backend", "setup", "body"),
    [
        ("bibtex", "", r"\bibliographystyle{plain}\bibliography{refs}"),
        ("biber", r"\usepackage{biblatex}\addbibresource{refs.bib}", r"\printbibliography"),
    ],
)
def test_pdflatex_typesets_it_as_it_stands(backend, setup, body, tmp_path):
    words = [
        '"a"',
        "a<b>c|d",
        "&amp;",
        "5%$#_",
        "{x}",
        "\\n~^",
        "a--b---c",
        ",,x",
        "<<y>>",
        "xdata=k-t",
    ]
    notes = [*words, " ".join(_FORMULAS), "x".join([*SPACES, "\u200b"])]
    bibcomb.dump(
        [
            {"key": f"k{number}", "type": "misc", "fields": {"title": "T", "note": escape(note)}}
            for number, note in enumerate(notes)
        ],
        tmp_path / "refs.bib",
    )
    (tmp_path / "main.tex").write_text(
        rf"\documentclass{{article}}\usepackage[T1]{{fontenc}}{setup}"
        rf"\begin{{document}}\nocite{{*}}{body}\end{{document}}"
    )
    latex = ["pdflatex", "-interaction=nonstopmode", "main"]
    for command in (latex, [backend, "main"], latex, ["pdftotext", "-raw", "main.pdf"]):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    printed = "".join((tmp_path / "main.txt").read_text("utf-8").split())
    assert [word for word in words if word not in printed] == []
