import datetime
import gzip
import io
import json
import subprocess
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb import Date, DatePoint, Literals, Name, Names, Range, Ranges, dump, dumps, edit
from bibcomb._writing.json_entries import exports_to_bib
from bibcomb.edit import Macro
from tests.generated import any_files, sound_files
from tests.oracles.real_latex import typeset
from tests.real_tools import texlive_file
from tests.writing.test_format_properties import fewer_examples, options

usual_dialects = pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])
FAMILY = """@preamble{"\\newcommand{\\sea}{North Sea}"}
@inproceedings{child, title = {The \\sea}, crossref = {parent}, xdata = {place}, month = mar}
@inproceedings{full, title = {F}, booktitle = {Tides}, year = 2011, crossref = {parent}}
@proceedings{parent, title = {Tides}, booktitle = {Tides}, year = 2011}
@xdata{place, location = {Oban}}
"""


def entry(key="k", **fields):
    return {"key": key, "type": "misc", "fields": fields}


def written(name, value):
    """The value as dumps writes it. An edit must write the same."""
    text = dumps([entry(**{name: value})])
    assert edit.add_entry(bibcomb.parse(""), "misc", "k", {name: value}).dumps() == text
    return bibcomb.parse(text).entries[0].fields[0].value.text


def test_layout():
    assert dumps([entry(title="T", year=2011), entry("j")]) == (
        "@misc{k,\n  title = {T},\n  year = {2011},\n}\n\n@misc{j,\n}\n"
    )
    assert dumps([]) == ""


@fewer_examples
@given(text=sound_files, chosen=options)
def test_the_options_are_those_of_the_formatter(text, chosen):
    bib = bibcomb.loads(text)
    assert dumps(bib, **chosen) == bibcomb.format_bib(bibcomb.parse(dumps(bib)), **chosen)


@usual_dialects
@fewer_examples
@given(text=sound_files | any_files)
def test_the_same_records_are_read_back(dialect, text):
    bib = bibcomb.loads(text, dialect=dialect, errors="collect")
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        dumped = dumps(bib)
    again = bibcomb.loads(dumped, dialect=dialect, errors="collect")
    if any('it is written as "' in str(each.message) for each in said):
        assert bib.diagnostics
        assert len(again.records) == len(bib.records)
        return
    assert (again.records, again.preamble.split()) == (bib.records, bib.preamble.split())
    if not said:
        assert all(bibcomb.parse(dumped, tool).ok for tool in ("bibtex", "biber") if bib.records)


links = st.dictionaries(st.sampled_from(["crossref", "xdata"]), st.sampled_from("abcd"))
own = st.dictionaries(
    st.sampled_from(["title", "author", "year", "date", "month"]), st.sampled_from(["2001", "11"])
)
kinds = st.sampled_from(["book", "inbook", "xdata"])


@pytest.mark.filterwarnings("ignore:the xdata from")
@usual_dialects
@fewer_examples
@given(st.lists(st.tuples(kinds, links, own), min_size=4, max_size=4), st.sets(st.integers(0, 3)))
def test_any_part_of_a_family_keeps_its_fields(dialect, members, chosen):
    text = ""
    for key, (kind, linked, fields) in zip("abcd", members, strict=True):
        later = {name: target for name, target in linked.items() if target > key}
        lines = "".join(f" {name} = {{{value}}}," for name, value in (fields | later).items())
        text += f"@{kind}{{{key},{lines}}}\n"
    bib = bibcomb.loads(text, dialect=dialect, errors="collect")
    assert bibcomb.loads(dumps(bib), dialect=dialect, errors="collect").records == bib.records
    records = [bib.records[at] for at in sorted(chosen)]
    again = bibcomb.loads(dumps(records), dialect=dialect, errors="collect")
    for record in records:
        fields = {name: text for name, text in record.items() if name not in ("crossref", "xdata")}
        assert fields.items() <= again[record.key].items()
        assert again[record.key].get("crossref", record.key) in again


def test_a_child_without_its_parent_stands_alone():
    bib = bibcomb.loads(FAMILY)
    again = bibcomb.loads(dumps(r for r in bib.values() if r.type == "inproceedings"))
    assert not again.diagnostics
    assert dict(again["child"]) == {
        "title": r"The \sea",
        "month": "March",
        "location": "Oban",
        "booktitle": "Tides",
        "year": "2011",
    }
    assert again["child"].text("title") == "The North Sea"
    assert "crossref" not in again["full"]
    assert bibcomb.loads(dumps([bib["child"], bib["parent"]]))["child"]["crossref"] == "parent"


def test_a_link_to_an_entry_that_is_not_written_is_left_out():
    streamed = (r for r in bibcomb.iter_records(io.StringIO(FAMILY)) if r.key != "parent")
    with pytest.warns(UserWarning, match='crossref from "(child|full)" to "parent" is left out'):
        again = bibcomb.loads(dumps(streamed))
    assert (again.diagnostics, again["child"]["location"]) == ((), "Oban")
    copies = [entry(Crossref="gone", xdata=["gone", "j"]), entry("j")]
    with pytest.warns(UserWarning, match='from "k" to "gone" is left out'):
        assert dumps(copies) == "@misc{k,\n  xdata = {j},\n}\n\n@misc{j,\n}\n"


def test_a_parent_comes_after_its_children():
    links = {"top": None, "mid": "top", "a": "MID", "other": None, "b": "mid", "x": "y", "y": "x"}
    entries = [entry(key, crossref=to) if to else entry(key) for key, to in links.items()]
    assert list(bibcomb.loads(dumps(entries))) == ["a", "other", "b", "mid", "top", "x", "y"]
    with pytest.warns(UserWarning, match='parent "top" of "mid" comes before it'):
        assert list(bibcomb.loads(dumps(iter(entries[:2])))) == ["top", "mid"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("@a{p,}\n@a{c, crossref = {p}}", 'parent "p" of "c" comes before it'),
        ("@a{c, crossref = {p}}\n@a{d, crossref = {q}}", r"not written.*one of 2 such parents"),
    ],
)
def test_a_whole_bibliography_keeps_its_links_and_order(text, words):
    bib = bibcomb.loads(text)
    for entries in (bib, bibcomb.iter_records(io.StringIO(text)), bibcomb.export(bib, "json")):
        with pytest.warns(UserWarning, match=words):
            assert bibcomb.loads(dumps(entries)).records == bib.records


def test_a_stream_is_written_as_it_is_read():
    out, sizes = io.StringIO(), []

    def watched(records):
        for record in records:
            sizes.append(out.tell())
            yield record

    text = "@misc{first,}\n" + FAMILY + "@misc{last,}\n"
    dump(watched(bibcomb.iter_records(io.StringIO(text))), out)
    # Nothing is held back but from a child until both of its parents have come.
    assert sizes[0] < sizes[1] == sizes[4] < sizes[5]
    assert bibcomb.loads(out.getvalue()).records == bibcomb.loads(text).records
    late = bibcomb.iter_records(io.StringIO(FAMILY + '@preamble{"\\relax"}'))
    assert bibcomb.loads(dumps(late)).preamble == r"\newcommand{\sea}{North Sea}\relax"


@pytest.mark.parametrize("month", ["March", "mar", "Mar.", "3", "03", 3])
def test_a_month_is_written_as_its_macro(month):
    assert "month = mar," in dumps([entry(month=month)])
    assert "month = mar," in dumps([entry(Month=month)])


@usual_dialects
def test_a_records_month(dialect):
    bib = bibcomb.loads("@misc{a, month = sep}\n@misc{b, month = {Spring}}\n", dialect=dialect)
    assert "month = sep," in dumps(bib)
    assert "month = {Spring}," in dumps(bib)


VENN, DAM = Name("Orla", family="Venn"), Name("Joost", "van", "Dam", "Jr.")


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("author", [VENN, DAM], "{Venn, Orla and van Dam, Jr., Joost}"),
        ("author", Names([VENN], others=True), "{Venn, Orla and others}"),
        ("author", Name(family="Salt and Tide Trust"), "{{Salt and Tide Trust}}"),
        ("author", Name("Ana", family="de Souza"), "{{de Souza}, Ana}"),
        ("author", bibcomb.parse_names("Orla Venn; Tom Ashby"), "{Venn, Orla and Ashby, Tom}"),
        ("director", [VENN, "Ashby, Tom"], "{Venn, Orla and Ashby, Tom}"),
        ("author", ["Venn, Orla", "Ashby, Tom"], "{Venn, Orla and Ashby, Tom}"),
        ("Editor", ("Venn, Orla", "", "Tom Anand"), "{Venn, Orla and Tom Anand}"),
        ("author", ["Venn", " and ", "Ashby"], "{Venn} # { and } # {Ashby}"),
        ("author", ["Venn and ", "Ashby", "Dahl"], "{Venn and Ashby and Dahl}"),
        ("author", ["Venn, ", "Orla"], "{Venn, } # {Orla}"),
        ("author", [Macro("venn"), "Ashby"], "venn # { and } # {Ashby}"),
        ("author", [Macro("a"), Macro("and"), Macro("b")], "a # and # b"),
        ("publisher", [Macro("salt"), " Press"], "salt # { Press}"),
        ("address", ["Oban", "Cork"], "{Oban and Cork}"),
        ("publisher", Literals(("Oak and Elm", "Ash")), "{{Oak and Elm} and Ash}"),
        ("keywords", ["tides", "salt"], "{tides, salt}"),
        ("pages", [1, "--", 5], "{1} # {--} # {5}"),
        ("pages", [Range("1", "5"), 9], "{1--5, 9}"),
        ("pages", Ranges((Range("1", "5"), Range("9"))), "{1--5, 9}"),
        ("title", ["Ti", "des"], "{Ti} # {des}"),
        ("date", Date(DatePoint(2011, 3), DatePoint(2012)), "{2011-03/2012}"),
        ("urldate", datetime.date(2011, 3, 4), "{2011-03-04}"),
        ("year", Date(DatePoint(2011)), "{2011}"),
    ],
)
def test_values(name, value, text):
    if name != name.lower():
        doc = edit.set_field(bibcomb.parse("@misc{k,}"), "k", name, value)
        assert doc.entries[0].fields[0].value.text == text
    else:
        assert written(name, value) == text


@pytest.mark.parametrize(
    ("value", "error", "words"),
    [
        ("a}b", ValueError, "do not balance"),
        ("\udc7d", ValueError, "cannot be written"),
        (Macro("a b"), ValueError, "name of a macro"),
        ([], ValueError, "empty"),
        (Name(), ValueError, "no parts"),
        (Date(DatePoint(2011, 3)), ValueError, "one part of a date"),
        (None, TypeError, "not NoneType"),
        (float("nan"), TypeError, "not float"),
        (True, TypeError, "not bool"),
        ([["a"]], TypeError, "not list"),
    ],
)
def test_a_bad_value_names_its_key_and_field(value, error, words):
    with pytest.raises(error, match=f'field "year" of "venn": .*{words}'):
        dumps([entry("venn", year=value)])
    with pytest.raises(error, match=f'field "year" of "venn": .*{words}'):
        edit.set_field(bibcomb.parse("@misc{venn,}"), "venn", "year", value)


@pytest.mark.parametrize(
    ("entries", "error", "words"),
    [
        ([entry("a(1)")], ValueError, r'biber cannot read "a\(1\)" as a key'),
        ([entry("")], ValueError, "as a key"),
        ([entry(), entry()], ValueError, 'two entries have the key "k"'),
        ([entry(), entry("K")], ValueError, "for the same"),
        ([entry(**{"a b": "x"})], ValueError, '"k": BibTeX cannot read "a b" as a field name'),
        (
            [entry(author="Venn, Ashby, Dahl, Ruiz")],
            ValueError,
            '"author" of "k": BibTeX rejects',
        ),
        ([entry(author="Venn, Orla, and Ashby, Tom")], ValueError, "ends with a comma"),
        ([entry(author="Venn and and Ashby")], ValueError, "biber rejects"),
        ([entry(t="1", T="2")], ValueError, "given twice"),
        ([entry(t=r"\char123")], ValueError, "into a brace"),
        ([entry() | {"type": "string"}], ValueError, "as an entry type"),
        ([entry() | {"title": "T"}], ValueError, '"title" outside its "fields"'),
        ([entry(), {"ID": "k"}], ValueError, 'entry 2 has no "key"'),
        ([entry() | {"fields": []}], TypeError, "must be a dict"),
        (["k"], TypeError, "entry 1 must be a Record"),
        (entry(), TypeError, "put it in a list"),
        (bibcomb.parse(""), TypeError, "resolve"),
        ("refs.bib", TypeError, "not str"),
    ],
)
def test_refusals(entries, error, words):
    with pytest.raises(error, match=words):
        dumps(entries)


def test_a_wrong_option_is_named():
    with pytest.raises(TypeError, match='no option "indnet"'):
        dumps([], indnet=4)


def test_what_a_file_had_is_written_with_a_warning():
    text = """@preamble{{\\"o}} @misc{o'neil, author = {A, B, C, D}} @misc{k,} @misc{k, t = 1}"""
    bib = bibcomb.loads(text)
    with pytest.warns(UserWarning, match="as it is|two entries") as said:
        assert bibcomb.loads(dumps(bib)).records == bib.records
    assert len(said) == 4


def test_a_path_is_written_all_or_nothing(tmp_path):
    dump([entry(title="é")], path := tmp_path / "refs.bib")
    with pytest.raises(ValueError, match="do not balance"):
        dump([entry(), entry("j", title="}")], path)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [
        dumps([entry(title="é")]).encode()
    ]
    dump(bibcomb.iter_records(path), packed := tmp_path / "refs.bib.gz")
    dump(bibcomb.load(path), binary := io.BytesIO())
    assert gzip.decompress(packed.read_bytes()) == binary.getvalue() == path.read_bytes()


@usual_dialects
def test_our_own_json_comes_back(dialect):
    bib = bibcomb.loads(
        '@string{jan = "Winter"}\n@misc{w, month = {January}}' + FAMILY, dialect=dialect
    )
    data = bibcomb.export(bib, "json")
    text = exports_to_bib([(json.dumps(data).encode(), "a")], None, dialect)
    assert "month = mar," in text
    assert bibcomb.export(bibcomb.loads(text, dialect=dialect), "json") == data
    lines = "".join(json.dumps(each) + "\r\n" for each in data["entries"][1:]).encode("utf-8-sig")
    again = bibcomb.loads(exports_to_bib([(lines, "a")], None), dialect=dialect)
    assert again.records == bib.records[1:]
    with pytest.raises(ValueError, match="a:5: this is not valid JSON"):
        exports_to_bib([(lines + b"{", "a")], None)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (entry(title="x} y", year="1"), entry(title="{x} y", year="1")),
        (entry(title=r"x \{ y"), entry(title=r"x \textbraceleft{} y")),
        (entry(title=r"\char123"), entry(title=r"\char123")),
        (entry("a,\n@b{", **{"c = d": "1"}), entry("a-b", **{"c-d": "1"})),
        (entry() | {"type": "string"}, entry() | {"type": "x-string"}),
    ],
)
def test_an_export_of_a_damaged_file_comes_back(given, expected):
    with pytest.warns(UserWarning, match="it is written as"):
        text = exports_to_bib([(json.dumps(given).encode(), "a")], None)
    assert bibcomb.export(bibcomb.loads(text), "json")["entries"] == [expected]


@pytest.mark.parametrize("data", [b'[{"id": "k", "fields": "x"}]', b"[]", b"{", b""])
def test_other_json_is_left_to_the_reader_of_csl(data):
    assert exports_to_bib([(data, "a")], None) is None


@pytest.mark.slow
@pytest.mark.needs("biber", "bibtex", "pdflatex", "texlive")
@pytest.mark.parametrize("backend", ["bibtex", "biber"])
@pytest.mark.parametrize("name", ["xampl.bib", "biblatex-examples.bib"])
def test_the_real_tools_accept_it(name, backend):
    bib = bibcomb.load(texlive_file(name))
    children = [record for record in bib.values() if "crossref" in record]
    for entries in (bib, children):
        result = typeset([dumps(entries)], backend, latex=False)
        assert result["ok"], result["messages"]
        assert all(f"{{{record.key}}}" in result["bbl"] for record in children)


@pytest.mark.needs("bibtex")
def test_bibtex_finds_the_parent_of_a_cited_child(tmp_path):
    bib = bibcomb.loads(FAMILY)
    dump([bib["parent"], bib["full"]], tmp_path / "refs.bib")
    (tmp_path / "main.aux").write_text("\\citation{full}\n\\bibstyle{plain}\n\\bibdata{refs}\n")
    done = subprocess.run(["bibtex", "main"], cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout


def test_a_nested_crossref_passes_on_no_more_than_before():
    text = "@a{a, crossref = {b}}\n@a{b, crossref = {c}}\n@a{c, title = {T}}\n"
    bib = bibcomb.loads(text, dialect="bibtex")
    assert bibcomb.loads(dumps(bib), dialect="bibtex").records == bib.records


def test_fields_that_only_bibtex_tells_apart_both_come_back():
    bib = bibcomb.loads("@misc{a, Éa = {x}, éa = {y}}", dialect="bibtex")
    with pytest.warns(UserWarning, match='written as "éa-2"'):
        assert dict(bibcomb.loads(dumps(bib))["a"]) == {"éa": "x", "éa-2": "y"}
