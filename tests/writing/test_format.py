import pytest

import bibcomb
from bibcomb import format_bib
from tests.combinators.test_replacing import with_colons


def formatted(text, dialect="lenient", **options):
    result = format_bib(bibcomb.parse(text, dialect, errors="collect"), **options)
    assert format_bib(bibcomb.parse(result, dialect, errors="collect"), **options) == result
    return result


def order(text, dialect="biber", by="key"):
    doc = bibcomb.parse(formatted(text, dialect, sort_entries=by), dialect, errors="collect")
    items = (b for b in doc.blocks if isinstance(b, bibcomb.Entry | bibcomb.StringDef))
    return " ".join(b.key if isinstance(b, bibcomb.Entry) else f"@{b.name}" for b in items)


BOOK = '@Book ( venn , Title="Tides" # jan,year=2011, AUTHOR = {Orla Venn})'


@pytest.mark.parametrize(
    ("options", "lines"),
    [
        ({}, '@book{venn,|  title = "Tides" # jan,|  year = 2011,|  author = {Orla Venn},'),
        (
            {"indent": "tab", "align": True, "trailing_comma": False},
            '@book{venn,|\ttitle  = "Tides" # jan,|\tyear   = 2011,|\tauthor = {Orla Venn}',
        ),
        (
            {"indent": 0, "delimiters": "braces", "case": "upper", "sort_fields": True},
            "@BOOK{venn,|AUTHOR = {Orla Venn},|TITLE = {Tides} # jan,|YEAR = {2011},",
        ),
        (
            {"indent": 1, "delimiters": "quotes", "case": "keep", "field_order": ["YEAR", "x"]},
            '@Book{venn,| year = "2011",| Title = "Tides" # jan,| AUTHOR = "Orla Venn",',
        ),
    ],
)
def test_options(options, lines):
    assert formatted(BOOK, **options) == lines.replace("|", "\n") + "\n}\n"


@pytest.mark.parametrize(
    "options",
    [
        *({"indent": wrong} for wrong in (-1, "  ", True, 10**9)),
        *({"field_order": wrong} for wrong in ("author", [1], None)),
        *({name: "yes"} for name in ("align", "delimiters", "case", "sort_entries", "expand")),
    ],
)
def test_a_wrong_option_is_named(options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must be"):
        formatted("", **options)


def test_text_is_no_document():
    with pytest.raises(TypeError, match="expected a Document"):
        format_bib(BOOK)


def test_line_ends_and_bom_are_kept():
    assert formatted("\ufeff\r\n@a{k,t=1}") == "\ufeff@a{k,\r\n  t = 1,\r\n}\r\n"


def test_another_kind_of_file_is_left_alone():
    assert formatted(page := "\n\n<html> \n</html>", expand=True) == page


def test_space_between_items():
    text = "% head\n\n\n@string{a=1}\n@string{b=2}\n@a{k,} % same\n% above\n@a{j,}\n\n\n\n% tail"
    assert formatted(text) == (
        "% head\n\n@string{a = 1}\n@string{b = 2}\n\n"
        "@a{k,\n} % same\n\n% above\n@a{j,\n}\n\n% tail\n"
    )


REMARKED = "@a{k, % key\nz=1 % on z\n,\n%old = {x},\nb={p} # % why\n{q}\n% last\n}"


def test_remarks_stay_where_they_were():
    assert formatted(REMARKED, "biber") == (
        "@a{k, % key\n  z = 1, % on z\n  %old = {x},\n  b = {p} # % why\n      {q},\n  % last\n}\n"
    )


def test_remarks_travel_with_their_field():
    assert formatted(REMARKED, "biber", sort_fields=True, trailing_comma=False) == (
        "@a{k, % key\n  %old = {x},\n  b = {p} # % why\n      {q},\n  z = 1 % on z\n  % last\n}\n"
    )


def test_remarks_travel_with_their_entry():
    text = "% Encoding: UTF-8\n% on c\n@a{c,} % c too\n% below c\n\n@comment{on b}\n@a{b,}\n\n% end"
    assert formatted(text, sort_entries="key") == (
        "% Encoding: UTF-8\n@comment{on b}\n\n@a{b,\n}\n\n"
        "% on c\n@a{c,\n} % c too\n% below c\n\n% end\n"
    )


@pytest.mark.parametrize(
    ("dialect", "value", "expected"),
    [
        ("bibtex", '{say "no"}', '{say "no"}'),
        ("bibtex", '{M\\"uller}', '{M\\"uller}'),
        ("bibtex", '{M{\\"u}ller}', '"M{\\"u}ller"'),
        ("biber", "{a\tb\n c}", '"a\tb\n c"'),
        ("intellij", "{a\nb}", "{a\nb}"),
        ("parsebib", "12", "12"),
    ],
)
def test_quotes_only_where_they_mean_the_same(dialect, value, expected):
    result = formatted(f"@a{{k, t={value}}}", dialect, delimiters="quotes")
    assert result == f"@a{{k,\n  t = {expected},\n}}\n"


@pytest.mark.parametrize(("dialect", "margin"), [("bibtex", 7), ("biber", 7), ("serde", 12)])
def test_lines_under_a_value_move_with_it_where_that_changes_nothing(dialect, margin):
    result = formatted("@a{k,\n  t =      {a\n            b}}", dialect)
    assert result == f"@a{{k,\n  t = {{a\n{' ' * margin}b}},\n}}\n"


def test_brackets_that_a_key_needs():
    assert formatted("@a(k),t=1)\n@a(j},t=1)\n", "bibtex") == (
        "@a{k),\n  t = 1,\n}\n\n@a(j},\n  t = 1,\n)\n"
    )


def test_case_changes_no_name_into_another():
    assert formatted("@a{k,größe=1}", case="upper") == "@A{k,\n  GRößE = 1,\n}\n"


@pytest.mark.parametrize(
    ("dialect", "kept"),
    [
        ("lenient", "@A{j, t={x}   u={y}}"),
        ("bibtex", "@A{j, t={x}   u={y}}"),
        ("biber", "@A{j, t={x}   u={y}}"),
        ("bibtex", "% @A{j, t={x}}"),
        ("bibtex", "@comment{ @A{j, t={x}} @A{i,} }"),
        ("parsebib", "@A{j,\n%t={x}}"),
        ("parsebib", "@A{j, t=two words}"),
        ("bibtex-parse", "@A{j,\n%T={x}}"),
    ],
)
def test_what_is_damaged_or_commented_out_is_untouched(dialect, kept):
    result = formatted(f"@A{{z,t=1}}\n\n{kept}\n\n@A{{a,t=1}}\n", dialect)
    assert result == f"@a{{z,\n  t = 1,\n}}\n\n{kept}\n\n@a{{a,\n  t = 1,\n}}\n"


def test_what_bibtex_never_reaches_stays_out_of_reach():
    result = formatted("@a{z,}\n@a{b,} @a{c,}\n", "bibtex", sort_entries="key")
    assert list(bibcomb.parse(result, "bibtex").resolve()) == ["z", "b"]
    assert result.endswith("} @a{c,}\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@a{c,} @a{B,} @a{a,}", "a B c"),
        ("@a{c,} @string{m=1} @a{a,t=m}", "@m a c"),
        ("@string{m=1} @a{c,t=m} @string{m=2} @a{a,t=m} @a{b,}", "@m b c @m a"),
        ("@a{c,t=jan} @string{jan=1} @a{a,t=jan}", "c @jan a"),
        ("@a{a,} @a{z,crossref={a}} @a{m,}", "m z a"),
        ("@string{p={a}} @a{a,} @a{z,crossref=p}", "@p z a"),
        ("@a{b,crossref={a}} @a{a,crossref={b}} @a{c,}", "c b a"),
        ("@a{z,ids={x}} @a{a,ids={x}}", "z a"),
        ("@a{d,}\n@a{c,}\n@a{broken t}\n@a{b,}\n@a{a,}", "c d a b"),
    ],
)
def test_sorting_by_key(text, expected):
    assert order(text) == expected


def test_a_repaired_entry_is_sorted_as_it_is():
    assert order("@a{c,}\n@a{b, t={x} u={y}}\n@a{a,}", "lenient") == "a b c"


@pytest.mark.parametrize(
    ("by", "expected"),
    [("type", "c a b"), ("author", "c b a"), ("year", "b c a"), ("title", "c b a")],
)
def test_other_orders(by, expected):
    text = r"""@book{a,} @misc{b, author={Al Zola}, year=987, title={{F}og}}
        @article{c, editor={Zoe {\"O}st}, date={2011-04}, title={\'Etang}}"""
    assert order(text, by=by) == expected


def test_the_normal_form():
    text = """@string{f = "Venn"} words @ string(n={Orla } #
        f) @comment{x} @preamble{"a" # f} @BOOK(k, Author = n #
        " and  Bo", year = 2011 ) @misc{j }
        """
    assert formatted(text, "bibtex", expand=True) == (
        "@preamble{{aVenn}}\n\n@book{k,\n  author = {Orla Venn and Bo},\n  year = {2011},\n}\n\n"
        "@misc{j,\n}\n"
    )


def test_expanding_keeps_the_strings_of_a_damaged_block():
    text = "@string{a=1}\n@string{b=a}\n@string{c=3}\n\n@a{k, t=1 u=b}\n"
    assert formatted(text, "biber", expand=True) == (
        "@string{a = 1}\n@string{b = a}\n\n@a{k, t=1 u=b}\n"
    )


def test_expanding_and_sorting_at_once():
    text = "@string{m=1} @a{d,t=m#n} @a{e,t=m} @string{m=n} @a{f,t=m}"
    assert "@string{m = n}\n\n@a{e," in formatted(text, expand=True, sort_entries="key")


def test_a_sorted_remark_does_not_hide_a_damaged_block():
    assert order("@a{z,} % on z\n@a{y,}\n@a{c,} @a{broken t}\n") == "y z c"


def test_expanding_loses_no_undefined_macro():
    assert formatted("@string{a=elsewhere}\n@a{k,t=a,u=jan}\n", "bibtex", expand=True) == (
        "@string{a = elsewhere}\n\n@a{k,\n  t = a,\n  u = {January},\n}\n"
    )


def test_expanding_keeps_the_encoding_that_a_file_declares():
    data = "% Encoding: cp1251\n% more\n@a{k,t={мир}}".encode("cp1251")
    result = format_bib(bibcomb.parse(data), expand=True)
    assert result == "% Encoding: cp1251\n@a{k,\n  t = {мир},\n}\n"


def test_expanding_obeys_the_limits():
    doubling = "@string{a={xx}}" + "@string{a=a#a}" * 40 + "@a{k,t=a}"
    with pytest.raises(bibcomb.ParseError, match="limit-exceeded"):
        formatted(doubling, expand=True)


def sorted_keys(order, *bodies):
    text = "".join(f"@misc{{k{number}, {body}}}\n" for number, body in enumerate(bodies))
    formatted = format_bib(bibcomb.parse(text), sort_entries=order)
    return [int(entry.key[1:]) for entry in bibcomb.parse(formatted).entries]


@pytest.mark.parametrize("order", ["author", "title"])
def test_letters_with_a_stroke_sort_with_their_letters(order):
    words = ["Zorn", "Øst", "Pahl", r"{\L}ang", "Łęcka", "Mohr", "Đurić", "Æsir", "Lund", "Ek"]
    found = sorted_keys(order, *(f"{order} = {{{word}}}" for word in words))
    assert found == [7, 6, 9, 3, 4, 8, 5, 1, 2, 0]


def test_keys_sort_without_their_accents():
    doc = bibcomb.parse("".join(f"@a{{{key},}}\n" for key in ["Zorn", "Øst", "a-z", "ab", "Pahl"]))
    found = bibcomb.parse(format_bib(doc, sort_entries="key")).entries
    assert [entry.key for entry in found] == ["a-z", "ab", "Øst", "Pahl", "Zorn"]


def test_a_year_is_sorted_by_month_and_day():
    assert sorted_keys(
        "year",
        "year = 2011, month = dec",
        "date = {2011-04-20}",
        "year = 2011, month = {4}, day = 3",
        "year = 2011, month = {Feb.}",
        "year = 2011",
        "year = 2010, month = nov",
        "date = {2011}, month = oct",
    ) == [5, 4, 3, 2, 1, 6, 0]


def test_a_dialect_with_its_own_comments_and_equals_sign():
    text = "@book{k, // why\n title: {T}, note = p, // end\n}\n@book{j,title:{T},year: 2011}\n"
    doc = bibcomb.parse('@string{p: "Salt"}\n' + text, with_colons("biber"))
    assert format_bib(doc) == (
        '@string{p = "Salt"}\n\n@book{k, // why\n  title = {T},\n  note = p, // end\n}\n\n'
        "@book{j,\n  title = {T},\n  year = 2011,\n}\n"
    )
