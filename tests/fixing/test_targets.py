"""Mending for other tools than BibTeX and biber."""

import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb import combinators
from bibcomb.meaning import Veto
from tests import generated
from tests.fixing.test_fix_properties import tangled_files
from tests.oracles import real_pandoc, real_pybtex, real_typst

SAFE = [
    ("typst pandoc", "@misc(k, note = 1)", "@misc{k, note = 1}"),
    ("typst pandoc", "@ misc{k, note = 1}", "@misc{k, note = 1}"),
    ("typst pandoc", "@comment old\n@misc{k,}", "% (at)comment old\n@misc{k,}"),
    ("typst pandoc pybtex", "@misc{k, month = June}", "@misc{k, month = jun}"),
    ("typst pandoc", "@misc{k, year = 1, month = {June }}", "@misc{k, year = 1, month = jun}"),
    ("typst pandoc", "@misc{k, author = {A B AND C D}}", "@misc{k, author = {A B and C D}}"),
    ("typst pandoc", "@misc{k, title = {For $5}}", "@misc{k, title = {For \\$5}}"),
    ("pandoc pybtex", "@misc{k, title = {5% more}}", "@misc{k, title = {5\\% more}}"),
    ("pandoc pybtex", "@conference{k, booktitle = {B}}", "@inproceedings{k, booktitle = {B}}"),
    ("pybtex", "@misc{k, note = 1, note = 2}", "% note = 2\n@misc{k, note = 1,}"),
    ("typst", '@misc{k, note = "a {"} b"}', '@misc{k, note = {a {"} b}}'),
    ("typst", "@misc{k, year = {}, note = 1}", "% year = {}\n@misc{k, note = 1}"),
    ("typst", "@string{S = 1}\n@misc{k, note = s}", "@string{S = 1}\n@misc{k, note = S}"),
    ("typst", '@preamble{"a" # {b}}\n@misc{k,}', '@preamble{"ab"}\n@misc{k,}'),
    (
        "typst",
        "@string{s = 1}\n@misc{k, note = s}\n@string{s = 2}",
        "@string{s = 1}\n@misc{k, note = {1}}\n@string{s = 2}",
    ),
    ("typst", "@misc{k, note = {{a\\}}}", "@misc{k, note = {{a\\textbraceright{}}}}"),
]
UNSAFE = [
    ("typst", "@misc{k, year = {in press}, note = 1}", "% year = {in press}\n@misc{k, note = 1}"),
    ("typst", "@misc{k, year = {ca. 2011}}", "% year = {ca. 2011}\n@misc{k, year = {2011}}"),
    ("typst", "@misc{k, title = {On $x}}", "@misc{k, title = {On \\$x}}"),
    ("typst", "@misc{k, url = {www.example.org}}", "@misc{k, url = {https://www.example.org}}"),
    ("typst pybtex", "@misc{k, note = cacm}", "@misc{k, note = {cacm}}"),
    ("typst", '@preamble{{\\"o "a"}}\n@misc{k,}', '% (at)preamble{{\\"o "a"}}\n@misc{k,}'),
    (
        "pandoc",
        '@misc{k, year = 1, month = may # "~4"}',
        '% month = may # "~4"\n@misc{k, year = 1, month = may}',
    ),
    ("pybtex", "@thesis{k, note = 1}", "@misc{k, note = 1}"),
]


def each_target(cases):
    rows = [(name, *texts) for names, *texts in cases for name in names.split()]
    return pytest.mark.parametrize(("target", "text", "mended"), rows)


@each_target(SAFE)
def test_safe_repair(target, text, mended):
    result = bibcomb.fix(f"{text}\n", targets=target)
    assert (result.text, result.ok) == (f"{mended}\n", True)
    assert bibcomb.fix(result.text, targets=target).repairs == ()


@each_target(UNSAFE)
def test_unsafe_repair(target, text, mended):
    left = bibcomb.fix(f"{text}\n", targets=target)
    assert (left.repairs, "unsafe=True" in left.diagnostics[0].hint) == ((), True)
    result = bibcomb.fix(f"{text}\n", targets=target, unsafe=True)
    assert (result.text, result.ok) == (f"{mended}\n", True)


@pytest.mark.parametrize(
    ("target", "oracle"),
    [
        pytest.param("typst", real_typst, marks=pytest.mark.needs("typst")),
        pytest.param("pandoc", real_pandoc, marks=pytest.mark.needs("pandoc-3")),
        pytest.param("pybtex", real_pybtex, marks=pytest.mark.needs("pybtex")),
    ],
)
def test_the_real_tool_accepts_every_repair(target, oracle):
    texts = [text.replace("{k,", f"{{k{n},") for n, (_, text, _) in enumerate(SAFE + UNSAFE)]
    mended = bibcomb.fix("\n".join(texts) + "\n", targets=target, unsafe=True).text
    [found] = oracle.read_many([mended])
    assert (found["ok"], len(found["entries"])) == (True, len(texts))


def test_what_only_other_tools_mind_stays():
    text = "@misc{O'Venn,\n % remark\n title = {A & B}}\n"
    assert bibcomb.fix(text, targets=["typst"]).text == text


def test_any_dialect_can_be_a_target():
    problem = bibcomb.Problem("bad-value", "no control characters")
    strict = evolve(bibcomb.get_dialect("bibtex"), vetoes=(Veto("\x80", lambda *_: problem),))
    result = bibcomb.fix("@a{k, t = {1â\x80\x932}}", targets=strict, unsafe=True)
    assert (result.text, result.ok) == ("@a{k, t = {1–2}}", True)


def test_a_last_remark_gets_its_line_end():
    assert bibcomb.fix("@misc{k,} % end", targets="pandoc").text == "@misc{k,} % end\n"


def test_there_must_be_a_target():
    with pytest.raises(ValueError, match="at least one"):
        bibcomb.fix("", targets=[])


@settings(max_examples=settings().max_examples // 2)
@given(
    generated.any_files | tangled_files,
    st.sets(st.sampled_from(["typst", "pandoc", "pybtex", "bibtex", "biber"]), min_size=1),
)
def test_if_the_result_is_ok_every_tool_reads_every_entry(text, targets):
    result = bibcomb.fix(text, targets=sorted(targets), unsafe=True)
    works = len(bibcomb.parse(text).entries)
    copies = sum("copy" in d.message or "same work" in d.message for d in result.repairs)
    for name in targets if result.ok else ():
        bib = bibcomb.loads(result.text, name, inherit=False)
        hidden = [r for r in bibcomb.loads(result.text, inherit=False).records if r.type == "xdata"]
        assert len(bib) + len(hidden) * (name == "pandoc") == works - copies
    assert bibcomb.fix(result.text, targets=sorted(targets), unsafe=True).repairs == ()


def test_an_entry_in_a_targets_own_syntax_is_not_taken_for_damage():
    biber = bibcomb.get_dialect("biber")
    grammar = biber.grammar.replace(
        line_comment=lambda old: old | "//" >> combinators.chars_except("\r\n", least=0),
        equals=lambda old: old | ":",
        field_name=combinators.regex(r"[A-Za-z][\w-]*"),
    )
    relaxed = evolve(biber, name="relaxed", aliases=(), grammar=grammar)
    own = "@book{a, // reprint\n title = {T}}\n@book{b, year = 2011, title: {T}}\n"
    result = bibcomb.fix(own + "@book{c, title = {T} year = 2011}\n", targets=relaxed)
    assert result.text == own + "@book{c, title = {T}, year = 2011}\n"
    assert [each.line for each in result.diagnostics if each.code == "not-mended"] == [1, 3]
