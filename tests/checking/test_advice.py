import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb._checking.advice import advice_on
from bibcomb._checking.styles import STYLE_MACROS, sentence_case
from tests.real_tools import texlive_file


def mended(field, value, entry_type="article"):
    for each in reversed(advice_on(field, value, entry_type)):
        if each.replacement is not None:
            value = value[: each.start] + each.replacement + value[each.end :]
    return value


@pytest.mark.parametrize(
    ("field", "value", "result"),
    [
        ("title", "DNA in 3D: A Vitamin D View", "{DNA} in {3D}: A Vitamin {D} View"),
        ("title", r"On \LaTeX{} and $\Delta x$", r"On {{\LaTeX}}{} and {$\Delta x$}"),
        ("title", r"Of {\em DNA} and R\&D", r"Of {{\em DNA}} and {R}\&{D}"),
        ("doi", r"https://doi.org/10.1000/a\_b", "10.1000/a_b"),
        ("doi", "doi:10.1000/182", "10.1000/182"),
        ("pages", "1-10, S3 - S9", "1--10, S3--S9"),
    ],
)
def test_a_finding_with_one_answer_carries_it(field, value, result):
    assert mended(field, value) == result
    assert advice_on(field, result, "article") == []


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("title", r"Self-Organizing Maps of M{\"u}ller and L'eau, $x$, \emph{DNA} and {RNA}"),
        ("doi", "10.1000/182"),
        ("pages", "034501-1"),
        ("pages", "3-1-3-9"),
        ("isbn", "978-0-306-40615-7"),
        ("issn", "0317-8471"),
    ],
)
def test_a_sound_value_gets_no_advice(field, value):
    assert advice_on(field, value, "article") == []


def test_a_books_title_keeps_its_case():
    assert advice_on("title", "On DNA", "book") == []


@pytest.mark.parametrize(
    ("field", "value", "code"),
    [
        ("title", r"A TALE OF $\alpha$ TIDES", "unprotected-capitals"),
        ("isbn", "978-0-306-40615-8", "bad-check-digit"),
        ("issn", "0317-8471, 0317-8472", "bad-check-digit"),
    ],
)
def test_some_findings_have_no_single_answer(field, value, code):
    [found] = advice_on(field, value, "article")
    assert (found.problem.code, found.replacement) == (code, None)


def test_check_gives_advice_only_when_asked_and_once_for_a_title():
    document = bibcomb.parse("@misc{k, title = {On DNA and RNA}, pages = {1-9}}")
    assert bibcomb.check(document) == ()
    capitals, pages = bibcomb.check(document, advice=True)
    assert (capitals.column, capitals.hint) == (22, 'write "{DNA}", "{RNA}"')
    assert (pages.code, pages.hint) == ("hyphen-in-range", 'write "1--9"')


def test_advice_names_the_entries_for_one_work():
    text = "@misc{a, doi = {10.1000/X}}\n@misc{b, title = {T}}\n@misc{c, doi = {10.1000/x}}\n"
    [found] = bibcomb.check(bibcomb.parse(text), advice=True)
    assert (found.code, found.key) == ("duplicate-work", "c")
    assert '"a", at line 1' in found.message


WORDS = ["DNA", "Tides", " ", ": ", r"{\em RNA}", "{RNA}", r"{\"O}", r"\TeX{}", "$X_1$", r"\&", "-"]
WORDS += [r"{\AE}", r"\emph{Ab}", r"{\v{S}K}", "É"]


@given(st.lists(st.sampled_from(WORDS), max_size=8).map("".join))
def test_protecting_capitals_changes_no_text(title):
    assert bibcomb.to_unicode(mended("title", title)) == bibcomb.to_unicode(title)


@pytest.mark.needs("bibtex")
def test_sentence_case_is_that_of_bibtex(tmp_path):
    titles = [" ".join(f"{a}{b}{c}".split()) for a in WORDS for b in WORDS for c in WORDS[:8]]
    titles = [title for title in titles if title]
    entries = (f"@misc{{k{n}, title = {{{title}}}}}\n" for n, title in enumerate(titles))
    (tmp_path / "a.bib").write_text("".join(entries), "utf-8")
    style = 'ENTRY {title} {} {} FUNCTION {misc} {title "t" change.case$ write$ newline$}'
    (tmp_path / "a.bst").write_text(style + " READ ITERATE {call.type$}\n")
    (tmp_path / "a.aux").write_text("\\citation{*}\n\\bibstyle{a}\n\\bibdata{a}\n")
    subprocess.run(["bibtex", "-terse", "a"], cwd=tmp_path, check=True)
    assert (tmp_path / "a.bbl").read_text("utf-8").splitlines() == list(map(sentence_case, titles))


@pytest.mark.needs("texlive")
@pytest.mark.parametrize("style", ["plain", "abbrv", "alpha", "unsrt"])
def test_the_macros_are_those_of_the_styles(style):
    lines = texlive_file(f"{style}.bst").read_text().splitlines()
    macros = {line.split()[1].strip("{}") for line in lines if line.startswith("MACRO")}
    assert macros == STYLE_MACROS | bibcomb.meaning.MONTH_NAMES.keys()
