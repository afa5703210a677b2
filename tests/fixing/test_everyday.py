"""Everyday slips, and sound input that looks like them, with the result that an author expects."""

import pytest

import bibcomb

THREE = ["Venn", "Ashby", "Dahl"]


@pytest.mark.parametrize(
    ("author", "families"),
    [
        ("Orla Venn, Tom Ashby, Jan Kay and Mara Dahl", ["Venn", "Ashby", "Kay", "Dahl"]),
        ("Orla Venn, Tom Ashby & Mara Dahl", THREE),
        ("Orla Venn, Tom Ashby, Mara Dahl", THREE),
        ("Orla Venn,\n  Tom Ashby,\n  and Mara Dahl", THREE),
        ("O. Venn, T. Ashby and M. Dahl", THREE),
        ("Venn, O., Ashby, T., \\& Dahl, M.", THREE),
        ("Venn, Orla, Ashby, Tom, and Dahl, Mara", THREE),
        ("Venn, Orla; Ashby, Tom; Dahl, Mara", THREE),
        ("Venn OA, Ashby T, Dahl MK, et al.", THREE),
        ("Venn, Ashby, and Dahl", THREE),
        ("Orla Venn, Tom Ashby, Jr., and Mara Dahl", THREE),
        ("王伟, 李娜, 张强", ["王伟", "李娜", "张强"]),
        ("王伟，李娜、张强", ["王伟", "李娜", "张强"]),
        ("De Souza, Ana Paula and Tom Ashby", ["De Souza", "Ashby"]),
        ("Den Hollow, Orla Marie and Ashby, Tom", ["Den Hollow", "Ashby"]),
    ],
)
def test_people_stay_apart(author, families):
    result = bibcomb.fix(f"@misc{{k, author = {{{author}}}}}\n")
    assert result.diagnostics == ()
    for dialect in ("bibtex", "biber"):
        names = bibcomb.parse(result.text, dialect).resolve()["k"].names()
        assert [name.family for name in names] == families


@pytest.mark.parametrize("first", ["Orla Venn, Tom Ashby", "Ortega Ruiz, Ana Pilar"])
def test_what_may_be_one_person_is_split_only_on_request(first):
    text = f"@misc{{k, author = {{{first} and Mara Dahl}}}}\n"
    result = bibcomb.fix(text)
    assert (result.text, [each.code for each in result.diagnostics]) == (text, ["ambiguous-names"])
    assert bibcomb.fix(text, unsafe=True).text == text.replace(first, first.replace(",", " and"))


@pytest.mark.parametrize(
    ("code", "remarks", "mended"),
    [
        ("\\def\\a{A} % one\n\\def\\b{B}", "% one\n", "\\def\\a{A}\n\\def\\b{B}"),
        ("\\def\\a{A}%\n\\def\\b{5\\%}", "", "\\def\\a{A}\n\\def\\b{5\\%}"),
        ("\\def\\a{%\n  A% a@b\n}", "% a(at)b\n", "\\def\\a{A}"),
        ("\\def\\a{\\b%\n  c}", "", "\\def\\a{\\b\n  c}"),
        ("\\a\n% one\n% two\n\\b", "% one\n% two\n", "\\a\n\\b"),
    ],
)
def test_comments_leave_a_bare_preamble(code, remarks, mended):
    result = bibcomb.fix(f"@preamble{{\n{code}\n}}\n")
    assert (result.text, result.diagnostics) == (f"{remarks}@preamble{{\n{{{mended}}}\n}}\n", ())


@pytest.mark.parametrize(
    ("written", "mended"),
    [("M&ouml;hl &#233;", r"M{\"o}hl {\'e}"), ("&lt;5&nbsp;m", "{$<$}5~m"), ("&beta;", r"\&beta;")],
)
def test_html_entities_become_ascii(written, mended):
    result = bibcomb.fix(f"@misc{{k, note = {{{written}}}}}")
    assert (result.text, result.diagnostics) == (f"@misc{{k, note = {{{mended}}}}}", ())
