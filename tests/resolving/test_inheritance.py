import subprocess
import sys

import pytest
from attrs import evolve

import bibcomb
from bibcomb import InheritanceRule, Limits, ParseError, Schema
from tests.recorded import each_case


def resolve(text, dialect="biber", inherit=True, **options):
    return bibcomb.parse(text + "\n\n", dialect, errors="collect", **options).resolve(inherit)


def found(bib):
    return [(str(d.severity), d.code, d.key, d.field) for d in bib.diagnostics]


def data(record):
    return {name: record[name] for name in record if name not in ("crossref", "xdata", "ids")}


@each_case("biber-inherit")
def test_recorded_case(given, expected):
    bib = resolve(given)
    assert bib.ok == (expected is not None)
    for key, fields in (expected or {}).items():
        held = {n: value for n, value in data(bib[key]).items() if value and n != "xref"}
        assert {name: fields.get(name) and value for name, value in held.items()} == fields


class TestBibtex:
    def test_parent_in_any_case_and_nothing_renamed(self):
        text = "@inbook{c, crossref={p}, note={}} @book{P, title={T}, note={N}}"
        assert resolve(text, "bibtex")["c"] == {"crossref": "P", "note": "", "title": "T"}

    def test_grandparent_arrives_only_if_the_parent_comes_first(self):
        child, parent, top = "@a{c, crossref={p}}", "@a{p, crossref={g}}", "@a{g, note={N}}"
        assert "note" not in resolve(child + parent + top, "bibtex")["c"]
        bib = resolve(parent + child + top, "bibtex")
        assert bib["c"].origin("note") == ("g", "note")
        assert found(bib) == [("warning", "nested-crossref", "c", "crossref")]

    def test_missing_parent_is_an_error_at_the_field(self):
        text = "@a{c,\n  crossref = {gone}}\n"
        bib = resolve(text, "bibtex")
        assert bib["c"] == {}
        assert found(bib) == [("error", "missing-crossref", "c", "crossref")]
        assert (bib.diagnostics[0].line, bib.diagnostics[0].column) == (2, 15)
        with pytest.raises(ParseError, match="gone"):
            bibcomb.parse(text, "bibtex").resolve()

    def test_cycle_only_warns(self):
        bib = resolve("@a{a, crossref={b}, x={1}} @a{b, crossref={a}, y={2}}", "bibtex")
        assert bib.ok
        assert data(bib["a"]) == data(bib["b"]) == {"x": "1", "y": "2"}


class TestBiblatex:
    @pytest.mark.parametrize(
        ("text", "severity", "code"),
        [
            ("@book{c, crossref={gone}}", "warning", "missing-crossref"),
            ("@book{c, crossref={c}}", "error", "crossref-cycle"),
            ("@book{c, xdata={gone}}", "warning", "missing-xdata"),
            ("@book{b,} @book{c, xdata={b}}", "warning", "missing-xdata"),
            ("@xdata{c, xdata={c}} @book{b, xdata={c}}", "error", "xdata-cycle"),
            ("@xdata{x, note={N}} @book{c, xdata={x}, note={O}}", "warning", "xdata-overwrites"),
            ("@xdata{x, date={2001}} @book{c, xdata={x}, year=1}", "warning", "xdata-overwrites"),
            ("@xdata{x, note={N}} @book{c, note={xdata=x}}", "warning", "unresolved-xdata"),
            ("@xdata{x, note={N}} @book{c, note={xdata=x-title}}", "warning", "unresolved-xdata"),
            ("@xdata{x, doi={N}} @book{c, note={xdata=x-doi}}", "warning", "unresolved-xdata"),
            ("@xdata{x, namea={N}} @a{c, nameb={xdata=x-namea-2}}", "warning", "unresolved-xdata"),
            ("@book{b,} @book{c, ids={b}}", "warning", "alias-taken"),
        ],
    )
    def test_diagnostic(self, text, severity, code):
        assert [each[:3] for each in found(resolve(text))] == [(severity, code, "c")]

    def test_aliases_are_one_field_and_keep_the_name_written(self):
        bib = resolve("""
            @proceedings{p, title={T}, location={P}, journal={J}}
            @xdata{x, institution={X}}
            @conference{c, crossref={p}, address={A}, school={S}, xdata={x}}""")
        assert data(bib["c"]) == {"address": "A", "school": "X", "booktitle": "T", "journal": "J"}

    def test_a_type_alias_implies_the_field_type(self):
        bib = resolve("@phdthesis{p,} @misc{c, crossref={p}} @techreport{d, crossref={c}}")
        assert (data(bib["c"]), data(bib["d"])) == ({"type": "phdthesis"}, {})

    @pytest.mark.parametrize(
        ("value", "expected"),
        [
            ("xdata=x-publisher", "A and {B and C}"),
            ("Z and xdata=x-publisher-2", "Z and {B and C}"),
            ("{xdata=x-publisher-1} and Z", "A and Z"),
            ("xdata=x-publisher and xdata=x-publisher-1", "A and {B and C} and A"),
            ("xdata=x-publisher-0", "xdata=x-publisher-0"),
            ("xdata=x-publisher-" + "9" * 5000, "xdata=x-publisher-" + "9" * 5000),
        ],
        ids=lambda text: text[:40],
    )
    def test_granular_list(self, value, expected):
        bib = resolve(f"@xdata{{x, publisher={{A and {{B and C}}}}}} @a{{c, location={{{value}}}}}")
        assert bib["c"]["location"] == expected

    def test_the_later_of_whole_and_granular_xdata_stands(self):
        bib = resolve("""
            @xdata{x, note={N}, title={T}}
            @book{a, title={xdata=x-note}, xdata={x}} @book{b, xdata={x}, title={xdata=x-note}}""")
        assert (bib["a"]["title"], bib["b"]["title"]) == ("T", "N")
        assert not bib.diagnostics

    def test_ids_find_a_record_without_being_keys(self):
        text = "@book{p, ids={old, q}} @book{q, ids={old}} @book{c, crossref={old}}"
        bib = resolve(text)
        assert (bib["old"].key, bib["q"].key, bib["c"]["crossref"]) == ("p", "q", "p")
        assert list(bib) == ["p", "q", "c"]
        assert "old" not in resolve(text, inherit="bibtex")

    def test_lenient_accepts_a_key_in_the_wrong_case(self):
        text = "@book{Top, title={T}, ids={Old}} @inbook{c, crossref={top}}"
        bib = resolve(text, "lenient")
        assert bib["c"]["booktitle"] == "T"
        assert bib["OLD"] is bib["Top"]
        assert found(bib) == [("warning", "key-in-wrong-case", "c", "crossref")]

    def test_a_dialect_that_collects_never_raises(self):
        assert not bibcomb.parse("@book{c, crossref={c}}").resolve().ok


@pytest.mark.parametrize(
    ("field", "own", "other", "expected"),
    [
        ("crossref", "date={2005}", "date={2001-02-03~}", "2005"),
        ("crossref", "year={2005}", "date={2001-02-03}", "2005-02-03"),
        ("crossref", "year={2005}", "date={2001/2008}", "2005/2008"),
        ("crossref", "year={2005}", "date={2004-02-29}", "2005-02"),
        ("crossref", "month={7}", "date={2001-02-03}", "2001-07-03"),
        ("crossref", "date={2005}", "year={2001}, month={3}", "2005-03"),
        ("crossref", "year={in press}", "date={2001-02}", "None"),
        ("crossref", "year={2005}", "date={bad}", "2005"),
        ("crossref", "xdata={y}", "date={2001-02-03}", "2001-02-03"),
        ("xdata", "date={2005-06-07}", "date={2001}", "2001-06-07"),
        ("xdata", "date={2005-06-07}", "year={2001}", "2001-06-07"),
        ("xdata", "year={2005}, month={6}", "date={2001}", "2001-06"),
        ("xdata", "date={Y170000002}", "month={2}", "Y170000002"),
        ("xdata", "date={2005/..}", "date={2001-21}", "2001-21/.."),
    ],
)
def test_dates_merge_part_by_part(field, own, other, expected):
    text = f"@xdata{{x, {other}}} @xdata{{y, date={{2001}}}} @book{{c, {field}={{x}}, {own}}}"
    assert str(resolve(text)["c"].date()) == expected


def test_a_bad_date_is_not_hidden_by_the_parents():
    assert resolve("@a{p, year=2001} @a{c, crossref={p}, date={bad}}")["c"]["date"] == "bad"


FAMILY = "@book{p, title={T}, note={N}, isbn={1}} @inbook{c, crossref={p}}"


class TestChoosingASchema:
    def test_afterwards_replaces_what_was_applied(self):
        bib = resolve(FAMILY)
        assert data(bib.inherit("bibtex")["c"]) == {"title": "T", "note": "N", "isbn": "1"}
        assert data(bib.inherit(False)["c"]) == {}
        assert resolve(FAMILY, inherit=False).inherit().records == bib.records

    def test_own_schema(self):
        rule = InheritanceRule("*", ["InBook"], {"Title": "booktitle series", "isbn": None})
        own = Schema(rules=[rule])
        expected = {"booktitle": "T", "series": "T"}
        assert data(resolve(FAMILY, inherit=own)["c"]) == {**expected, "note": "N"}
        assert data(resolve(FAMILY, inherit=evolve(own, copies_the_rest=False))["c"]) == expected

    def test_derived_schema_in_a_dialect(self):
        base = Schema.named("biblatex")
        own = evolve(base, never_copied={*base.never_copied, "isbn"})
        dialect = evolve(bibcomb.get_dialect("bibtex"), inheritance=own)
        assert data(resolve(FAMILY, dialect)["c"]) == {"booktitle": "T", "note": "N"}
        assert data(resolve(FAMILY, evolve(dialect, inheritance=None))["c"]) == {}

    @pytest.mark.parametrize(
        ("inherit", "error"), [("biber", ValueError), (None, TypeError), (1, TypeError)]
    )
    def test_anything_else_is_refused_even_with_nothing_to_inherit(self, inherit, error):
        with pytest.raises(error, match='"bibtex", "biblatex" or a Schema'):
            resolve("@book{a,}", inherit=inherit)

    def test_xdata_that_only_fills_gaps(self):
        text = "@book{p, title={P}, note={N}} @book{c, xdata={p}, title={xdata=p-note}}"
        bib = resolve(text, inherit=Schema(xdata=True, xdata_overwrites=False))
        assert bib["c"] == {"xdata": "p", "title": "xdata=p-note", "note": "N"}
        assert not bib.diagnostics

    def test_unknown_name(self):
        with pytest.raises(ValueError, match="bibtex and biblatex"):
            Schema.named("biber")


class TestCost:
    def test_records_without_a_parent_are_not_copied(self):
        plain = resolve(FAMILY + "@book{d, crossref={e}} @book{e,}", inherit=False)
        assert [r is plain[r.key] for r in plain.inherit().records] == [True, False, False, True]

    def test_tables_are_not_imported_without_need(self):
        code = """if True:
            import sys, bibcomb
            bibcomb.parse("@book{a, title={T}}", "biber").resolve()
            print([name for name in sys.modules if name.endswith(("_built_in", "_data_model"))])"""
        assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"

    @pytest.mark.parametrize("field", ["crossref", "xdata"])
    def test_long_chain(self, field):
        links = "".join(f"@xdata{{k{n}, {field}={{k{n + 1}}}}}" for n in range(10_000))
        bib = resolve(f"@book{{c, {field}={{k0}}}} {links} @xdata{{k10000, note={{N}}}}")
        assert bib["c"].origin("note") == ("k10000", "note")

    @pytest.mark.parametrize(
        ("dialect", "field"), [("bibtex", "crossref"), ("biber", "crossref"), ("biber", "xdata")]
    )
    def test_growth_is_bounded(self, dialect, field):
        parent = "@xdata{p," + ",".join(f"f{n}=1" for n in range(300)) + "}"
        children = "".join(f"@book{{c{n}, {field}={{p}}}}" for n in range(300))
        with pytest.raises(ParseError, match="through inheritance is over the limit expansion"):
            resolve(parent + children, dialect, limits=Limits(value_size=1000))
