import subprocess
import sys

import pytest
from hypothesis import given

import bibcomb
from bibcomb import Date, DatePoint, Name
from tests.dialects import checks
from tests.readings import codes, entries, resolved

# For each rule of the printed grammar: a text that it accepts, and one that it refuses.
FILE_RULES = {
    "file": ("\ufeff% a\n@a{k} @b{j}\n", "@a{k} prose"),
    "directive": ("@STRING{s = 1} @Preamble{s} @comMENT{}", "@string{k, a = 1}"),
    "preamble": ('@preamble( "a" # b )', "@preamble{two words}"),
    "stringdef": ("@string {s = 1}", "@string s = 1"),
    "comment_directive": ("@comment{@a{k, =}}", "@comment no brackets"),
    "block_comment": ("@a{k}\n@comment{\n}", "@a{k, @comment{}}"),
    "entry": ("@ a %x\n {k}", "a{k}"),
    "entrytype": ("@comment.é-2{k}", "@2d{k}"),
    "record": ("@a{k}@b(j)", "@a[k]"),
    "braced_record": ("@a{ k }", "@a{k)"),
    "paren_record": ("@a( k )", "@a(k}"),
    "fields_opt": ("@a{k,}@a{j, t = 1,}", "@a{k t = 1}"),
    "fieldlist": ("@a{k, t = 1 , u = 2}", "@a{k, t = 1,, u = 2}"),
    "field": ("@a{k, t\n=\n1}", "@a{k, t}"),
    "defpair": ("@string{s = 1}@string(t = 2)", "@string{}"),
    "braced_defpair": ("@string{ s = 1 }", "@string{s = 1,}"),
    "paren_defpair": ("@string( s = 1 )", "@string(s = 1}"),
    "payload": ("@comment{}@comment()", "@comment[]"),
    "braced_blob": ("@comment{a (}", "@comment{a"),
    "blob_item": ("@comment{a {b {c}}}", "@comment{a {b}"),
    "blob_text": ('@comment{" % @}', "@comment{a } b}"),
    "paren_blob": ("@comment(a {)", "@comment(a"),
    "paren_item": ("@comment(a (b (c)))", "@comment(a (b)"),
    "paren_text": ("@comment(} %)", "@comment(a {)} b)"),
    "value": ('@a{k, t = 1#"a" # {b}}', "@a{k, t = 1 #}"),
    "part": ('@a{k, t = {a}, u = "b", v = 1, w = c}', "@a{k, t = $c$}"),
    "braced_string": ("@a{k, t = {}}", "@a{k, t = {a"),
    "string_item": ("@a{k, t = {a {b {c}}}}", "@a{k, t = {a {b}"),
    "br_text": ('@a{k, t = {"\n% \\}}', "@a{k, t = {a \\} b}}"),
    "quoted_string": ('@a{k, t = "a {"\n} b"}', '@a{k, t = "a \\" b"}'),
    "qt_text": ('@a{k, t = "a } % b"}', '@a{k, t = "a\nb"}'),
    "number": ("@a{k, t = 007}", "@a{k, t = 3rd}"),
    "digit": ("@a{k, t = 1234567890}", "@a{k, t = ٣}"),
    "ident": ("@a{k, Título = x}", "@a{k, call number = x}"),
    "ident_start": ("@a{k, _t = 1}", "@a{k, -t = 1}"),
    "ident_cont": ("@a{k, t_1-x:y.z = 1}", "@a{k, t+an = 1}"),
    "letter": ("@книга{k, 題 = 1}", "@a{k, t½ = 1}"),
    "key": ("@a{1}", "@a{, t = 1}"),
    "key_char": ("@a{o'n/=#%@\\é}", '@a{a"b}'),
    "line_comment": ("@a{%1\nk %2\n,%3\nt = 1 %4\n}% end", "@a{k, t = 1 % }"),
    "not_newline": ("% @ { \f text\n", "% a\rb"),
    "wsp": (" \t\r\n@a{ \t\r\nk}", "\f@a{k}"),
    "space": ("@a {k}", "@a\xa0{k}"),
    "tab": ("@a\t{k}", "@a\v{k}"),
    "newline": ("%\r\n%\n%\r@a{k}", "@a{k}\u2028"),
}
SMITH = Name(given="Ada", family="Smith")
# For these, also what the accepted text means.
NAME_RULES = {
    "name_list": ("Smith, Ada AND\n{B and Q}", [SMITH, Name(family="{B and Q}")], "Smith and"),
    "name": ("family=Smith, given=Ada and Ada Smith", [SMITH, SMITH], "Smith, given=Ada"),
    "extended_name": ("given=Ada , family=Smith", [SMITH], "family=Smith given=Ada"),
    "name_kv": ("family = Smith", [Name(family="Smith")], "family="),
    "name_key": ("FAMILY=X, id=7", [Name(family="X", options=[("id", "7")])], "2nd=X"),
    "name_val": ('given="A B", family={C, D}', [Name("A B", "", "C, D")], "given=Ada Mae"),
    "simple_name": ("Ada van Dam", [Name("Ada", "van", "Dam")], "A, B, C, D"),
    "von_part": ("van der Dam, Ada", [Name("Ada", "van der", "Dam")], "v@n Dam, Ada"),
    "family": ("Lloyd Smith, Ada", [Name("Ada", "", "Lloyd Smith")], ", Ada"),
    "given": ("Smith, Ada Mae", [Name("Ada Mae", "", "Smith")], "Smith,"),
    "suffix": ("Smith, Ada, Jr.", [Name("Ada", "", "Smith", "Jr.")], "Smith, Ada,"),
    "word": ("O'Ré-2{\\&}, A.~Sand", [Name("A.~Sand", "", "O'Ré-2{\\&}")], "Smith & Co"),
}
LIST_RULES = {
    "xsv_literal": ("oak , elm", ("oak", "elm"), "oak,"),
    "literal": ('{a, b},"c d",12,e', ("a, b", "c d", "12", "e"), "red oak"),
    "list_sep": ("a, b; {c}: d", ("a", "b", "c", "d"), "a | b"),
}
Y2K = DatePoint(2000)


def at(*time, utc_offset=None):
    return Date(DatePoint(2000, 1, 2, *time, utc_offset=utc_offset))


DATE_RULES = {
    "date_value closed": ("2000/2001", Date(Y2K, DatePoint(2001)), "2000/2001/2002"),
    "date_value open end": ("2000/", Date(Y2K, is_range=True), "2000/.."),
    "date_value open start": ("/2000", Date(None, Y2K), "/"),
    "date_point": ("2000-03", Date(DatePoint(2000, 3)), "2000?"),
    "unknown": ("2000/unknown", Date(Y2K, is_range=True, end_unknown=True), "20XX"),
    "year": ("-0044", Date(DatePoint(-44)), "44"),
    "month": ("+2000-12", Date(DatePoint(2000, 12)), "2000-13"),
    "day": ("2000-02-31", Date(DatePoint(2000, 2, 31)), "2000-01-32"),
    "time_suffix": ("2000-01-02T03:04Z", at(3, 4, utc_offset=0), "2000-01T03:04"),
    "hour": ("2000-01-02T23:00", at(23, 0), "2000-01-02T24:00"),
    "minute": ("2000-01-02T00:59", at(0, 59), "2000-01-02T00:60"),
    "second": ("2000-01-02T00:00:59", at(0, 0, 59), "2000-01-02T00:00:60"),
    "tz_offset": ("2000-01-02T03:04-05:30", at(3, 4, utc_offset=-330), "2000-01-02T03:04+05"),
}


@pytest.mark.parametrize(("accepted", "refused"), FILE_RULES.values(), ids=FILE_RULES)
def test_file_rule(accepted, refused):
    assert not bibcomb.parse(accepted, "intellij").diagnostics
    with pytest.raises(bibcomb.ParseError):
        bibcomb.parse(refused, "intellij")


@pytest.mark.parametrize(
    ("refine", "code", "accepted", "meaning", "refused"),
    [
        pytest.param(refine, code, *case, id=rule)
        for refine, code, rules in [
            (lambda *given: list(bibcomb.parse_names(*given)), "bad-name", NAME_RULES),
            (bibcomb.parse_xsv, "bad-list", LIST_RULES),
            (bibcomb.parse_date, "bad-date", DATE_RULES),
        ]
        for rule, case in rules.items()
    ],
)
def test_value_rule(refine, code, accepted, meaning, refused):
    assert refine(accepted, "intellij") == meaning
    with pytest.raises(bibcomb.ParseError) as raised:
        refine(refused, "intellij")
    assert codes(raised.value) == [code]


def test_records_use_the_subgrammars():
    text = "@a{k, author = {Smith, Ada, II and others}, keywords = {a|b}, date = {unknown}}"
    record = resolved(text, "intellij")["k"]
    assert record.names() == bibcomb.Names([Name("Ada", "", "Smith", "II")], others=True)
    assert record.xsv("keywords", " | ") == ("a", "b")
    assert record.date() == Date(None, start_unknown=True)


def test_names_ignore_case():
    bib = resolved('@string{Ört = "x"} @BÖK{K, TÍtle = öRT}', "intellij")
    assert entries(bib) == [{"key": "K", "type": "bök", "fields": {"títle": "x"}}]


@pytest.mark.parametrize(
    ("broken", "problem"),
    [
        ("prose me@host", ("stray-text", 2, 1)),
        ("@", ("missing-type", 3, 1)),
        ("@a{", ("missing-key", 3, 1)),
        ("@a{k, t = 1,", ("unclosed-entry", 2, 13)),
        ("@a{k, t =", ("missing-value", 3, 1)),
        ("@a{k, t = {x", ("unclosed-value", 2, 11)),
        ('@a{k, t = "x}', ("unclosed-value", 2, 14)),
        ("@a{k, t = 1 u = 2}\n% @a{hidden}", ("missing-comma", 2, 12)),
    ],
)
def test_reading_goes_on_at_the_next_item(broken, problem):
    text = f"@a{{before}}\n{broken}\n@a{{after}}"
    bib = resolved(text, "intellij")
    assert (list(bib), len(bib.diagnostics)) == (["before", "after"], 1)
    assert checks.first_problem(text, "intellij") == problem


def test_the_next_item_may_be_on_the_same_line():
    assert list(resolved("@a{k, t} @a{j}", "intellij")) == ["j"]


def test_reading_a_file_imports_no_refiner():
    program = (
        "import sys, bibcomb; bibcomb.parse('@a{k}', 'intellij');"
        "print([name for name in sys.modules if name.startswith('bibcomb.refiners.')])"
    )
    only_the_loader = "['bibcomb.refiners._deferred']\n"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == only_the_loader


def test_well_formed_entries_take_the_fast_path():
    checks.assert_takes_the_fast_path("intellij")


@given(checks.texts)
def test_patterns_and_steps_agree(text):
    checks.assert_both_speeds_agree(text, "intellij")


@checks.each_hostile_text
def test_hostile_text_is_read_to_its_end(text):
    checks.assert_nothing_is_lost(text, "intellij")
