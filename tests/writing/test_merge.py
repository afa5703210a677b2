import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb import edit, find_duplicates
from tests.generated import any_files, sound_files
from tests.writing.test_format_properties import fewer_examples

usual_dialects = pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])


def merged(*texts, dialect="lenient", **options):
    return edit.merge([bibcomb.parse(text, dialect, errors="collect") for text in texts], **options)


def codes(result):
    return [diagnostic.code for diagnostic in result.diagnostics]


@usual_dialects
def test_a_file_merged_with_itself_is_unchanged(dialect):
    text = '% top\n@string{s = "S"}\n@preamble{s}\n\n% on k\n@a{k, t = s} % beside\n@a{j,}\n'
    result = merged(text, text, dialect=dialect)
    assert (result.document.dumps(), result.renamed, result.diagnostics) == (text, (), ())


def test_a_copy_may_be_laid_out_otherwise_and_leaves_its_remarks():
    result = merged("@a{k, t = {T}, u = 1}\n", '% mine\n@A{k,\n u = "1", % sure?\n T = "T"}\n')
    assert result.document.dumps().split("\n")[:4] == [
        "@a{k, t = {T}, u = 1}",
        "",
        "% mine",
        "% sure?",
    ]


@usual_dialects
def test_clashing_keys_and_macros_keep_their_meaning(dialect):
    text = '@string{s = "S%d"}\n@a{c, crossref = {p}, note = {\\cite{p}}}\n@a{p, t = s}\n'
    result = merged(text % 1, text % 2, text % 2, dialect=dialect)
    assert result.document.dumps() == text % 1 + (
        '\n@string{s-2 = "S2"}\n@a{c-2, crossref = {p-2}, note = {\\cite{p-2}}}\n@a{p-2, t = s-2}\n'
    )
    assert result.renamed == (("c", "c-2"), ("p", "p-2"))
    assert sorted(codes(result)) == ["merge-renamed-key"] * 2 + ["merge-renamed-macro"]


@usual_dialects
@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (['@string{s = "1"}', "@a{k, t = s}", '@string{s = "2"}', "@a{j, t = s}"], ["1", "2"]),
        (['@string{jan = "J"}\n@a{k, t = jan}', "@a{j, t = {x} # jan}"], ["J", "x"]),
        (['@string{jan = "J"}', "@a{j, t = jan}"], ["J"]),
        ([f'@string{{a = "{n}"}}\n@string{{b = a}}\n@a{{k, t = b}}' for n in "12"], ["1", "2"]),
    ],
)
def test_macros(dialect, texts, values):
    records = merged(*texts, dialect=dialect).document.resolve().records
    assert [record["t"][0] for record in records] == values


@pytest.mark.parametrize(
    ("dialect", "texts", "keys"),
    [
        ("bibtex", ["@a{k, t = one}", "@a{k, t = two}"], "k k-2"),
        ("bibtex", ["@a{k, t = 1}\n@a{K, t = 2}\n@a{k, t = 1}\n"], "k K-2"),
        ("biber", ["@a{k, t = 1}", "@a{K, t = 2}"], "k K"),
        ("biber", ["@a{k, t = 1}", "@a{k, t = 2, t = 1}", "@a{k-2,}"], "k k-3 k-2"),
        ("biber", ["@a{k, ids = {j}}", "@a{j,}"], "k j-2"),
        ("bibtex", ["@a{c, crossref={p}}\n@a{p,}", "@a{d, crossref={p}}\n@a{p,}"], "c d p"),
    ],
)
def test_keys(dialect, texts, keys):
    assert list(merged(*texts, dialect=dialect).document.resolve()) == keys.split()


def test_a_reference_to_one_field_follows_its_entry():
    text = "@xdata{x, title = {%s}}\n@a{%s, title = {xdata=x-title}}\n"
    bib = merged(text % ("A", "a"), text % ("B", "b")).document.resolve()
    assert (bib["a"]["title"], bib["b"]["title"]) == ("A", "B")


def test_different_encodings_become_utf_8():
    old = "% Encoding: Cp1252\n@a{k, t = {é}}\n".encode("cp1252")
    data = merged(old, "@a{j, t = {潮}}".encode("utf-16")).document.to_bytes()
    assert data.decode() == "% Encoding: UTF-8\n@a{k, t = {é}}\n\n@a{j, t = {潮}}"
    assert merged(old, old).document.to_bytes() == old


def test_refusals():
    with pytest.raises(ValueError, match="is unclosed"):
        merged("@a{k, t = {x\n", "@a{j,}\n}}\n", dialect="bibtex")
    with pytest.raises(ValueError, match="one dialect"):
        edit.merge([bibcomb.parse(""), bibcomb.parse("", "bibtex")])
    with pytest.raises(TypeError, match="put it in a list"):
        edit.merge(bibcomb.parse(""))
    assert edit.merge([]).document.dumps() == ""


def contents(doc):
    records = doc.resolve(inherit=False).records
    return {(record.type, frozenset(record.items())) for record in records}


@usual_dialects
@fewer_examples
@given(texts=st.lists(sound_files, min_size=1, max_size=3))
def test_sound_files_keep_every_record(dialect, texts):
    docs = [bibcomb.parse(text, dialect) for text in texts]
    result = edit.merge(docs).document
    assert contents(result) == set().union(*map(contents, docs))
    assert not result.resolve().diagnostics


@pytest.mark.parametrize("dialect", bibcomb.available_dialects())
@fewer_examples
@given(texts=st.lists(any_files, min_size=2, max_size=2), deduplicate=st.booleans())
def test_any_files_are_merged_or_refused(dialect, texts, deduplicate):
    docs = [bibcomb.parse(text, dialect, errors="collect") for text in texts]
    try:
        result = edit.merge(docs, deduplicate=deduplicate).document
    except ValueError:
        assert any(doc.diagnostics for doc in docs)
        return
    if not any(doc.resolve().diagnostics for doc in docs):
        assert contents(result) == contents(docs[0]) | contents(docs[1])


WORK = {"author": 'Orla M{\\"u}ller', "title": "Tides of the {North Sea}", "year": "2011"}


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ({}, {"author": "MÜLLER, O. and Ashby, T.", "title": "Tides of the \\emph{north} sea."}, 1),
        ({}, {"year": None, "date": "2011-03"}, 1),
        ({"author": "Ida {\\L}{\\k e}cka"}, {"author": "Lecka, I."}, 1),
        ({"author": "Joost van Dam"}, {"author": "{Van Dam}, J."}, 1),
        ({"title": "Tides: a survey"}, {"title": "Tides", "subtitle": "A Survey"}, 1),
        ({"doi": "10.5555/A\\_b"}, {"url": "https://doi.org/10.5555/a_B", "title": "Other"}, 1),
        ({"eprint": "1101.0001v2"}, {"journal": "arXiv:1101.0001", "title": "X", "year": "2"}, 1),
        ({"doi": "10.48550/arXiv.1101.0001"}, {"doi": "10.5555/a"}, 1),
        ({"edition": "2nd"}, {"edition": "Second"}, 1),
        ({"pages": "1--10"}, {"pages": "1-12"}, 1),
        ({}, {"year": "2012"}, 0),
        ({}, {"author": "Tom Ashby"}, 0),
        ({"author": None}, {"author": None}, 0),
        ({"title": "Tides in C"}, {"title": "Tides in C++"}, 0),
        ({"title": "Tides, part I"}, {"title": "Tides, part II"}, 0),
        ({"title": "Tides I", "doi": "10.5555/a"}, {"title": "Tides II", "doi": "10.5555/a"}, 0),
        (
            {"title": "Sea I: ebb", "eprint": "1101.0001"},
            {"title": "Sea II", "arxiv": "1101.0001"},
            0,
        ),
        ({"doi": "10.5555/a", "volume": "1"}, {"doi": "10.5555/a", "volume": "9", "title": "N"}, 0),
        ({"version": "2.1"}, {"version": "2.2"}, 0),
        ({"subtitle": "Part I"}, {"subtitle": "Part II"}, 0),
        ({"part": "1"}, {"part": "2"}, 0),
        ({"titleaddon": "Part I"}, {"titleaddon": "Part II"}, 0),
        ({"author": "Wei Li"}, {"author": "Na Li"}, 0),
        ({"author": "J. Robert Li"}, {"author": "Li, Robert"}, 1),
        ({"doi": "10.5555/a"}, {"doi": "10.5555/a", "subtitle": "Part II"}, 0),
        ({"doi": "10.5555/a"}, {"doi": "10.5555/a", "subtitle": "Part I"}, 1),
        ({"doi": "10.1/a", "subtitle": "Part A"}, {"doi": "10.1/a", "subtitle": "Part B"}, 0),
        ({"doi": "10.1/a"}, {"doi": "https://doi.org/10.1/A", "title": "N"}, 1),
        ({"doi": "10.1016/"}, {"doi": "10.1016/", "title": "N"}, 0),
        (
            {"eprint": "1234.5678", "eprinttype": "arxiv"},
            {"eprint": "1234.5678v2", "archiveprefix": "arXiv", "title": "N"},
            1,
        ),
        (
            {"eprint": "1011.1669", "doi": "10.5555/a"},
            {"eprint": "1011.1669", "doi": "10.5555/b", "title": "N"},
            0,
        ),
        (
            {"@": "incollection", "doi": "10.5555/a", "pages": "1--9"},
            {"@": "incollection", "doi": "10.5555/a", "pages": "10--19", "subtitle": "Neaps"},
            0,
        ),
        ({"volume": "1"}, {"volume": "2"}, 0),
        ({}, {"edition": "2"}, 0),
        ({"edition": "2", "doi": "10.5555/a"}, {"edition": "3", "doi": "10.5555/a"}, 0),
        ({"doi": "10.5555/a"}, {"doi": "10.5555/b"}, 0),
        ({"number": "1"}, {"number": "2"}, 0),
        ({"@": "inbook", "chapter": "1"}, {"@": "inbook", "chapter": "2"}, 0),
        ({"@": "inbook", "pages": "1--9"}, {"@": "inbook", "pages": "10--19"}, 0),
        ({"@": "inbook", "doi": "10.5555/a"}, {"@": "book", "doi": "10.5555/a"}, 0),
        ({"@": "inbook", "doi": "10.5555/a"}, {"@": "inbook", "doi": "10.5555/a", "title": "N"}, 0),
    ],
)
def test_what_is_the_same_work(one, other, is_same):
    entries = []
    for key, changes in (("a", one), ("b", other)):
        fields = {name: value for name, value in (WORK | changes).items() if value}
        entries.append({"key": key, "type": fields.pop("@", "article"), "fields": fields})
    groups = find_duplicates(bibcomb.loads(bibcomb.dumps(entries)))
    assert [[record.key for record in group] for group in groups] == [["a", "b"]] * is_same


def test_an_inherited_doi_is_the_parents():
    text = "@a{a, crossref={p}}\n@a{b, crossref={p}}\n@a{p, doi={10.5555/a}}\n"
    assert find_duplicates(bibcomb.loads(text)) == []


def test_a_child_is_no_duplicate_of_its_parent():
    text = "@misc{c, crossref = {p}, note = {N}}\n@book{p, title = {T}, author = {Venn}, year = 1}"
    assert find_duplicates(bibcomb.loads(text, dialect="bibtex")) == []


def test_a_bare_entry_does_not_join_two_editions():
    text = "".join(
        f"@book{{{key}, author = {{Venn}}, title = {{Tides}}, year = 2011, {more}}}\n"
        for key, more in [("a", "volume = 1"), ("b", ""), ("c", "volume = 2"), ("d", "volume = 2")]
    )
    groups = find_duplicates(bibcomb.loads(text))
    assert [[record.key for record in group] for group in groups] == [["a", "b"], ["c", "d"]]


def test_deduplicating_keeps_the_fullest_and_adds_the_rest():
    result = merged(
        "@article{short, author = {O. Venn}, title = {TIDES}, year = 2011, month = mar,\n"
        "  pages = {1--9}, doi = {10.5555/a}}\n@misc{reply, related = {short}}\n",
        "@article{full,\n  author = {Venn, O.},\n  title = {Tides},\n  year = 2011,\n"
        "  journal = {Salt},\n  volume = 3,\n  number = 1,\n  pages = {1-10},\n}\n",
        deduplicate=True,
    )
    assert result.document.dumps() == (
        "@misc{reply, related = {full}}\n\n"
        "@article{full,\n  author = {Venn, O.},\n  title = {Tides},\n  year = 2011,\n"
        "  journal = {Salt},\n  volume = 3,\n  number = 1,\n  pages = {1-10},\n"
        "  month = mar,\n  doi = {10.5555/a},\n  ids = {short},\n}\n"
    )
    assert result.renamed == (("short", "full"),)
    dropped, conflict = result.diagnostics
    assert (dropped.code, dropped.key, dropped.line) == ("merge-dropped-duplicate", "short", 1)
    assert conflict.message == '"short" has pages = "1--9", which is dropped; "full" keeps "1-10"'


def test_keys_that_only_bibtex_takes_for_one():
    texts = "@a{Venn, t = 1}\n", "@a{venn, t = 2}\n"
    assert (merged(*texts).renamed, codes(merged(*texts))) == ((), ["merge-key-case"])
    for_bibtex = merged(*texts, dialect="bibtex")
    assert (for_bibtex.renamed, codes(for_bibtex)) == ((("venn", "venn-2"),), ["merge-renamed-key"])


def test_duplicates_with_one_key_keep_that_key():
    result = merged(
        "@a{k, doi = {10.5555/a}}\n", "@a{k, doi = {10.5555/a}, t = 1}\n", deduplicate=True
    )
    assert result.document.dumps() == "@a{k, doi = {10.5555/a}, t = 1}\n"
    assert (result.renamed, codes(result)) == ((), ["merge-dropped-duplicate"])


def test_a_kept_parent_moves_after_its_new_children():
    text = "@inbook{%s, crossref = {%s}}\n@book{%s, doi = {10.5555/a}}\n"
    result = merged(text % ("a", "p", "p"), text % ("b", "q", "q"), deduplicate=True)
    assert list(bib := result.document.resolve()) == ["a", "b", "p"]
    assert bib["b"]["crossref"] == "p"


def test_a_doi_in_the_wrong_entry_does_not_cost_that_entry():
    text = "@misc{%s, author = {%s}, title = {%s}, doi = {10.5555/a}}\n"
    texts = text % ("a", "Venn", "Tides"), text % ("b", "Ashby", "Salt marshes")
    assert list(merged(*texts, deduplicate=True).document.resolve()) == ["a", "b"]
