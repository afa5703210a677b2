import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb import edit
from bibcomb._writing.selecting import select_from
from bibcomb._writing.selecting.cited_keys import read_citations
from tests.generated import any_files, sound_files
from tests.real_tools import texlive_file
from tests.writing.test_format_properties import fewer_examples

LIBRARY = r"""% The heading

@string{salt = "Salt"}
@string{unused = "U"}
@string{press = salt # " Press"}
@preamble{"\relax"}

% about other
@misc{other, note = unused} % beside other

% @misc{old,}

% about child
@InBook{child,  crossref={parent}, ids={alias}} % beside child
% below child

@book{parent, publisher = press, xdata = {place}, note = {See \cite[1]{cited}}}
@xdata{place, location = {xdata=town-location}}
@xdata{town, location = {Oban}}
@set{set, entryset = {child, other}}
@misc{cited, related = {kin}}
@misc{kin, xref = {nowhere}}

% the end

@comment{jabref-meta: databaseType:biblatex;}
"""


def keys_of(doc):
    return " ".join(entry.key for entry in doc.entries)


@pytest.mark.parametrize("dialect", ["biber", "lenient"])
def test_an_entry_comes_with_all_that_it_needs(dialect):
    assert edit.select(bibcomb.parse(LIBRARY, dialect), ["alias"]).dumps() == (
        LIBRARY.replace('@string{unused = "U"}\n', "")
        .replace("% about other\n@misc{other, note = unused} % beside other\n\n", "")
        .replace("% @misc{old,}\n\n", "")
        .replace("@set{set, entryset = {child, other}}\n", "")
        .replace("% the end\n\n", "")
    )


def test_members_of_a_set_and_all_entries():
    doc = bibcomb.parse(LIBRARY)
    assert keys_of(edit.select(doc, ["set"])) == keys_of(edit.select(doc, ["*"])) == keys_of(doc)
    assert keys_of(edit.select(doc, [])) == ""


def test_wrong_keys():
    with pytest.raises(KeyError, match="none"):
        edit.select(bibcomb.parse(LIBRARY), ["kin", "none"])
    with pytest.raises(TypeError, match="several keys"):
        edit.select(bibcomb.parse(LIBRARY), "kin")
    with pytest.raises(TypeError, match="a key must be a str, not Record"):
        edit.select(bibcomb.parse(LIBRARY), bibcomb.loads(LIBRARY).values())
    with pytest.raises(TypeError, match="expected a Document"):
        edit.select(bibcomb.loads(LIBRARY), ["kin"])
    with pytest.raises(TypeError, match=r"expected a Document.*not Bibliography"):
        edit.merge(bibcomb.loads(LIBRARY))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_the_bytes_stay(encoding):
    doc = bibcomb.parse("@a{j,}\r\n\r\n@a{k, t={é}}\r\n\r\n@a{i,}".encode(encoding))
    assert edit.select(doc, ["k"]).to_bytes() == "@a{k, t={é}}\r\n".encode(encoding)


def test_files_share_their_macros_and_parents():
    texts = ['@string{s = "S"}', "@a{j,}\n@a{k, t = s, crossref = {p}}", "@a{k,}\n@a{p,}"]
    selected, unknown = select_from([bibcomb.parse(text) for text in texts], ["k", "x"])
    assert selected.dumps() == '@string{s = "S"}\n\n@a{k, t = s, crossref = {p}}\n\n@a{p,}'
    assert unknown == ["x"]


@pytest.mark.parametrize("dialect", bibcomb.available_dialects())
@fewer_examples
@given(text=sound_files | any_files, random=st.randoms(use_true_random=True))
def test_selected_records_are_as_they_were(dialect, text, random):
    doc = bibcomb.parse(text, dialect, errors="collect")
    bib = doc.resolve()
    keys = [key for key in bib if random.random() < 0.5]
    try:
        selected = edit.select(doc, keys)
    except ValueError:
        assert doc.diagnostics
        return
    again = bibcomb.parse(selected.dumps(), dialect, errors="collect").resolve()
    assert dict(again) == {key: bib[key] for key in keys}
    assert again.preamble == bib.preamble


def cited(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    citations, _ = read_citations(str(folder / name))
    return " ".join(each.key for each in citations if each.is_sure)


@pytest.mark.parametrize(
    ("name", "text", "keys"),
    [
        ("a.aux", "\\citation{a,b}\n\\bibcite{no}{1}\\citation{*}", "a b *"),
        ("a.aux", r"\abx@aux@cite{0}{a}\abx@aux@cite{b}\abx@aux@nociteall", "a b *"),
        ("a.aux", r"\citation{biblatex-control}\citation{a}", "a"),
        ("a.tex", "\\cite{a, b,% no\n c}\\citep*[see][1]{d} \\Textcite [x] {e}", "a b c d e"),
        ("a.tex", "% \\cite{no}\n5\\% \\cite{a} \\\\% \\cite{no}", "a"),
        ("a.tex", r"\cites(x)(y)[1]{a}[2][{[3]}]{b} \citeA<e.g.>[p]{c}\nocite{*}", "a b c *"),
        ("a.tex", r"\volcite[x]{2}[3]{a}\volcites{1}{b}{2}[3]{c}\citefield{d}{no}", "a b c d"),
        ("a.tex", r"\textcquote[1]{a}{no \cite{b}}\foreigntextcquote{no}{c}{no}", "a b c"),
        ("a.tex", r"\cite[as in \cite{a}]{b}\defbibentryset{s}{c,d}\cite{s}", "a b c d"),
        ("a.tex", r"\newcommand\mycite[1]{\cite{#1}}\setcitestyle{no}\citetext{no \cite{a}}", "a"),
        ("a.tex", r"\verb|\cite{no}|\begin{comment}\cite{no}\end{comment}\url{%}\cite{a}", "a"),
        ("a.tex", "\\ifx\\a\\b\\endinput\\fi\\cite{a}\n\\endinput\n\\cite{no}", "a"),
        ("a.tex", r"\iffalse\cite{no}\else\cite{a}\fi\end{document}\cite{no}", "a"),
        ("a.tex", r"\iffalse\ifx\a\b\else\fi\cite{no}\fi\verb-\cite{no}-\cite{a}", "a"),
        ("a.tex", r"\cite[$[0,1$]{a}\cite[{\it x {y {z}}}]{b}\lstinline{\cite{no}}", "a b"),
        pytest.param("a.tex", r"\cite[{" * 900 + "}]{a}" * 900, "a", id="deep notes"),
        ("a.typ", '#cite(supplement: [p. 3, 4 (top)], style: "a,b", <a>)', "a"),
        ("a.tex", r"\let\ifdraft\iffalse\cite{a}", "a"),
        ("a.md", "[see @a, p. 1; -@b:2] @c. @{d.} *@e* me@no.org \\@no @fig:no", "a b:2 c d. e"),
        ("a.md", "`@no` <!-- @no -->\n```\n@no\n```\n@a <https://x.org/@no> ` @b", "a b"),
        ("a.md", "---\nnocite: |\n  @*\n---\n~~~~\n~~~\n@no\n~~~~\n\\cite{a}", "* a"),
        ("a.md", "    @no\n\nAs in:\n\n\n    @no\n\n\t@no\n@a\n    @b\n\n   @c", "a b c"),
        ("a.md", "- x\n\n    @a\n\n1. x\n\n    @b\n\n[^n]: x\n\n    @c\n\nx\n\n    @no", "a b c"),
        ("a.md", "---\nabstract: |\n    x\n\n    @a\n---\n\nx\n:   y\n\n    @b", "a b"),
        ("a.md", "- x\n```\n\n@no\n```\n\n\\begin{table}\n\n    \\cite{a}\n\\end{table}", "a"),
        ("a.md", "@a\r\r    @no\r\r`\r\r@b `", "a b"),
        ("a.md", "A.  x\n\n    @a\n\nB. Venn wrote:\n\n    @no", "a"),
        ("a.typ", '@a. @b:2[p. 1] #cite(<c>) #cite(form: none, label("d/1"))', "a b:2 c d/1"),
        ("a.typ", "// @no\n/* /* @no */ @no */ `@no` \\@no https://x.org @a", "a"),
        ("a.typ", '#import "@preview/x:1.0": *\n= T <intro>\n@intro @a', "a"),
        ("a.typ", '#bibliography(("a.bib", "b.bib"), full: true)', "*"),
        (
            "a.bcf",
            '<bcf:c xmlns:bcf="b"><bcf:citekey order="1">a&amp;b</bcf:citekey>\n'
            '<bcf:citekey type="set" members="c,d">s</bcf:citekey></bcf:c>',
            "a&b c d",
        ),
    ],
)
def test_citations(name, text, keys, tmp_path):
    assert cited(tmp_path, name, text) == keys


@pytest.mark.parametrize(
    ("suffix", "include", "cite"),
    [
        (".tex", "\\input{sub/one}", "\\cite{a}\\input main"),
        (".tex", "\\include{sub/one}\n%\\input{gone}", "\\cite{a}"),
        (".tex", "\\import{sub/}{one.tex}", "\\cite{a}"),
        (".aux", "\\@input{sub/one.aux}", "\\citation{a}"),
        (".typ", '#include "sub/one.typ"', '@a #include "/main.typ" #include "../main.typ"'),
    ],
)
def test_included_files_are_followed(suffix, include, cite, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / f"sub/one{suffix}").write_text(cite)
    assert cited(tmp_path, f"main{suffix}", include) == "a"
    assert read_citations(str(tmp_path / f"main{suffix}"))[1] == []


def test_a_citation_in_a_list_has_its_own_place(tmp_path):
    (tmp_path / "a.md").write_text("x\n\n- y\n\n    see @a")
    (citation,), _ = read_citations(str(tmp_path / "a.md"))
    assert (citation.as_unknown().line, citation.as_unknown().column) == (5, 9)


def test_papers_that_cannot_be_read(tmp_path):
    assert cited(tmp_path, "a.tex", "\n\\input{gone}\\cite{a}") == "a"
    (warning,) = read_citations(str(tmp_path / "a.tex"))[1]
    assert (warning.code, warning.line) == ("missing-input", 2)
    with pytest.raises(ValueError, match="not a whole control file"):
        cited(tmp_path, "a.bcf", "<a><b>")
    with pytest.raises(ValueError, match=r"ends in \.aux"):
        cited(tmp_path, "a.pdf", "")


@pytest.mark.slow
@pytest.mark.needs("biber", "bibtex", "pdflatex", "texlive")
@pytest.mark.parametrize(
    ("backend", "name", "papers"),
    [("bibtex", "xampl.bib", "aux tex"), ("biber", "biblatex-examples.bib", "aux bcf tex")],
)
def test_the_real_tools_print_the_same_bibliography(backend, name, papers, tmp_path):
    whole = bibcomb.parse_file(texlive_file(name))
    links = ("crossref", "entryset", "related")
    records = whole.resolve(inherit=False).records
    keys = [r.key for at, r in enumerate(records) if at % 7 == 0 or any(map(r.get, links))]
    setup, body = {
        "bibtex": ("", r"\bibliographystyle{plain}\bibliography{refs}"),
        "biber": (r"\usepackage{biblatex}\addbibresource{refs.bib}", r"\printbibliography"),
    }[backend]
    (tmp_path / "part.tex").write_text(rf"\nocite{{{','.join(keys[1:])}}}")
    (tmp_path / "main.tex").write_text(
        rf"\documentclass{{article}}{setup}\begin{{document}}\cite{{{keys[0]}}}"
        rf"\include{{part}}{body}\end{{document}}"
    )

    def run(*command):
        subprocess.run([*command, "main"], cwd=tmp_path, capture_output=True, check=False)

    def printed(doc):
        doc.write(tmp_path / "refs.bib")
        run(backend)
        return (tmp_path / "main.bbl").read_text("utf-8")

    run("pdflatex", "-draftmode", "-interaction=nonstopmode")
    texts = set()
    for paper in papers.split():
        citations, _ = read_citations(str(tmp_path / f"main.{paper}"))
        texts.add((selected := edit.select(whole, [each.key for each in citations])).dumps())
    assert len(texts) == 1
    assert len(keys) <= len(selected.entries) < len(whole.entries)
    expected = printed(whole)
    assert all(f"{{{key}}}" in expected for key in keys)
    assert printed(selected) == expected


def test_several_definitions_in_one_string_stay_together():
    text = '@string{a = "A", b = "B"}\n\n@misc{k, title = b}\n'
    doc = bibcomb.parse(text + "\n@misc{j, title = a}\n", "typst")
    assert edit.select(doc, ["k"]).dumps() == text
    assert edit.merge([doc, doc]).document.resolve().records == doc.resolve().records
    assert bibcomb.format_bib(doc).startswith('@string{a = "A", b = "B"}\n\n@misc{k,\n')
