"""What holds for the result of `fix` on any input: by our dialects, and by the real tools."""

import html
import random
import re
from unicodedata import normalize

import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb.meaning import MONTH_NUMBERS
from tests import generated
from tests.oracles import real_biber, real_bibtex
from tests.readings import entries, resolved
from tests.real_tools import texlive_file
from tests.recorded import each_case, load_cases

KEYS = ["a", "A", "b", "c", "a b", "o'n", "", "0", "é", "e\u0301", "a-2", "x"]
NAME_SCRAPS = ["Orla", "Venn", "van", "J.", "Jr", ",", ",", ",", "and", "and", '{\\"O}', "{A, B}"]
NAME_SCRAPS += [";", "\\&", "et al.", "others", "~", "-", "family=Dam", "\n", "\t", "{", "\\", "0"]
MACROS = ["p", "P", "q", "jan", "a\\b", "é", "e\u0301"]
TEXTS = ["{x}", '" "', "{ \\foo }", '{a"b}', '{\\"o}', "{\t}", "{\\char123}", "{\\char}", "125"]
# These repairs change what a value says, or which fields there are.
REWRITING = {
    *["bad-name", "ambiguous-names", "empty-name", "changed-reference", "char-is-brace"],
    *["bad-character", "bad-date"],
    *["missing-crossref", "crossref-cycle", "xdata-cycle"],
}


def tangled_file(random):
    """Sound punctuation, and trouble in all else: keys, references, macros, names, preambles."""

    def value():
        return " # ".join(random.choices(MACROS + TEXTS, k=random.randint(1, 3)))

    def field():
        name = random.choice(["crossref", "crossref", "xdata", "ids", "author", "editor", "note"])
        if name in ("author", "editor"):
            scraps = random.choices(NAME_SCRAPS, k=random.randint(1, 9))
            return f"{name} = {{{' '.join(scraps).replace(' ,', ',')}}}"
        keys = ", ".join(random.choices(KEYS, k=1 if name == "crossref" else 2))
        granular = f"{{xdata={random.choice(KEYS)}-note}}"
        return f"{name} = " + (
            random.choice([value(), granular]) if name == "note" else f"{{{keys}}}"
        )

    def item():
        if (kind := random.random()) < 0.3:
            return f"@string{{{random.choice(MACROS)} = {value()}}}"
        if kind < 0.4:
            return f"@preamble{{{value()}}}"
        fields = ",\n  ".join(field() for _ in range(random.randint(0, 3)))
        return f"@{random.choice(['book', 'book', 'xdata'])}{{{random.choice(KEYS)},\n  {fields}}}"

    return "\n".join(item() for _ in range(random.randint(1, 6)))


tangled_files = st.randoms(use_true_random=True).map(tangled_file)


def composed(found):
    def nfc(text):
        return normalize("NFC", text)

    return [
        (nfc(e["key"]), nfc(e["type"]), {nfc(k): nfc(v) for k, v in e["fields"].items()})
        for e in found
    ]


def reading(text, dialect):
    """The entries and the preamble, with month macros as the lenient dialect has them."""
    months = bibcomb.get_dialect("lenient").macros
    bib = resolved(text, evolve(bibcomb.get_dialect(dialect), macros=months), inherit=False)
    assert bib.inherit().ok, bib.inherit().diagnostics
    return composed(entries(bib)), normalize("NFC", bib.preamble)


def words(text):
    return re.findall(r"[^\W_]+", text.lower())


def name_words(value):
    found = re.findall(r"[^\s,;~&\\]+", re.sub("[{}]", "", value))
    return sorted(word for word in found if word not in ("and", "et", "al.", "others"))


def fingerprint(value):
    """A value without the braces and blanks that a repair may change."""
    return re.sub(r"\\textbrace(left|right)|[\\{}\s]", "", html.unescape(value))


def work(record):
    return fingerprint(record.get("title", "")) or (record.type, *sorted(record.items()))


def assert_nothing_is_lost(text, result):
    before, after = (resolved(each, inherit=False).records for each in (text, result.text))
    if any("copy" in r.message or "same work" in r.message for r in result.repairs):
        assert {*map(work, before)} == {*map(work, after)} or len(result.repairs) > 1
        return
    pairs = list(zip(before, after, strict=True))
    assert sorted(result.renamed) == sorted((a.key, b.key) for a, b in pairs if a.key != b.key)
    codes = {found.code for found in result.repairs}
    for old, new in pairs:
        assert old.type == new.type or "odd-name" in codes
        assert list(old) == list(new) or codes & {"odd-name", *REWRITING}
        if "author" in old and "author" in new and "unbalanced-braces" not in codes:
            assert name_words(old["author"]) == name_words(new["author"])
        if any("merged" in found.message for found in result.repairs):
            assert old.xsv("keywords") == new.xsv("keywords")
        elif not codes & REWRITING:
            is_respelt = codes & {"unbalanced-braces", "odd-blank", "unescaped-character"}
            same = fingerprint if is_respelt else str
            if any("that month" in found.message for found in result.repairs):
                assert old.date() == new.date()
                old, new = ({**record, "month": ""} for record in (old, new))
            assert [*map(same, old.values())] == [*map(same, new.values())]
    replacing = ("own definition", "that month", "@preamble", "exact repeat", "escaped", "merged")
    is_inlined = any(words in r.message for r in result.repairs for words in replacing)
    if not (codes & {*REWRITING, "encoding-declaration"} or is_inlined):
        kept = "".join(words(result.text.replace("(at)", "")))
        assert [word for word in words(text) if word not in kept] == []


def assert_is_mended(text):
    result = bibcomb.fix(text, unsafe=True)
    assert result.ok, result.diagnostics
    assert bool(result.repairs) == (result.text != text)
    assert all(0 <= found.offset <= len(text) for found in result.repairs + result.diagnostics)
    assert reading(result.text, "bibtex") == reading(result.text, "lenient")
    assert reading(result.text, "biber") == reading(result.text, "lenient")
    again = bibcomb.fix(result.to_bytes(), unsafe=True)
    assert (again.text, again.repairs) == (result.text, ())
    assert_nothing_is_lost(text, result)
    safe = bibcomb.fix(text)
    assert "not-mended" not in {found.code for found in safe.diagnostics}
    assert safe.text == result.text or any("unsafe" in found.hint for found in safe.diagnostics)
    assert safe.text == result.text or bibcomb.fix(safe.text).repairs == ()
    return result.text


def assert_real_tools_agree(text):
    """They accept the text, and hold what the lenient dialect reads in it."""
    ours = bibcomb.parse(text)
    found, meant = real_bibtex.read(text), ours.resolve(inherit="bibtex")
    assert found["ok"]
    assert composed(found["entries"]) == composed(entries(meant))
    assert found["preamble"] == meant.preamble
    found = real_biber.read(text)
    assert found["ok"]
    by_numbers = evolve(ours.dialect, macros=MONTH_NUMBERS)
    meant = resolved(text, by_numbers, inherit=False)
    assert composed(found["entries"]) == composed(entries(meant))
    assert found["preamble"] == normalize("NFC", meant.preamble)


def damaged_excerpt(random, text):
    """A few items of a real file, after its macros, with a few faults."""
    blocks = bibcomb.parse(text).blocks
    start = random.randrange(len(blocks))
    excerpt = "".join(block.text for block in blocks[start : start + 8])
    for _ in range(random.randint(1, 4)):
        excerpt = generated.damage(random, excerpt)
    return excerpt


@given(generated.any_files | tangled_files)
def test_any_file_is_mended(text):
    assert_is_mended(text)


@given(generated.any_texts)
def test_any_text_is_mended(text):
    assert_is_mended(text)


@given(generated.sound_files)
def test_a_file_that_the_tools_read_alike_stays(text):
    strings = [resolved(text, dialect).strings for dialect in ("bibtex", "biber")]
    is_quiet = not resolved(text, "bibtex").diagnostics and strings[0] == strings[1]
    if is_quiet and reading(text, "bibtex") == reading(text, "biber"):
        result = bibcomb.fix(text, unsafe=True)
        assert {found.code for found in result.repairs} <= {"unescaped-character"}
        assert result.repairs or result.text == text


@given(generated.any_files)
def test_healthy_entries_stay_beside_damaged_ones(text):
    healthy = '@Book ( first ,\r\n\ttitle="a" #{b}  , year = 1 )'
    assert healthy in bibcomb.fix(f"{healthy}\n\n{text}").text


@each_case("lenient")
def test_recorded_cases_are_mended(given, expected):
    assert len(resolved(assert_is_mended(given)).records) == len(expected["entries"])


@pytest.mark.parametrize("suite", ["bibtex-syntax", "biber-syntax"])
def test_the_odd_files_recorded_for_the_tools_are_mended(suite):
    for case in load_cases(suite)[::3]:
        assert_is_mended(case["input"])


@pytest.mark.slow
@pytest.mark.needs("bibtex", "biber")
@each_case("lenient")
def test_real_tools_accept_the_recorded_cases(given, expected):
    assert_real_tools_agree(bibcomb.fix(given, unsafe=True).text)


@pytest.mark.slow
@pytest.mark.needs("bibtex", "biber")
@settings(max_examples=settings().max_examples // 5)
@given(generated.any_files | tangled_files)
def test_real_tools_accept_damaged_files(text):
    assert_real_tools_agree(bibcomb.fix(text, unsafe=True).text)


@pytest.mark.needs("texlive")
@pytest.mark.parametrize("name", ["xampl.bib", "biblatex-examples.bib"])
def test_damaged_real_files_are_mended(name):
    text, seeded = texlive_file(name).read_text("utf-8"), random.Random(5)
    for _ in range(15):
        assert_is_mended(damaged_excerpt(seeded, text))


@pytest.mark.needs("texlive")
def test_a_healthy_real_file_comes_back_identical():
    data = texlive_file("biblatex-examples.bib").read_bytes()
    result = bibcomb.fix(data)
    assert (result.to_bytes(), result.repairs, result.diagnostics) == (data, (), ())
