"""What `fix` leaves unless it is told more, and how it checks its own result."""

import pytest

import bibcomb
from bibcomb._fixing import escaping, names, references
from tests.readings import codes

# The text, the code of the warning, and a piece of the text after an unsafe fix.
LEFT = [
    ("@a{k, journal = cacm}", "undefined-macro", "{cacm}"),
    ("@a{k, month = mai}", "undefined-macro", "{mai}"),
    ("@a{k, title = June}", "undefined-macro", "{June}"),
    ("@string{a = b # {x}}\n@a{k, author = a # { and and B}}", "undefined-macro", "{b}"),
    ("@a{k, t = a}\n@string{a = a # 1}\n@string{a = 2}", "undefined-macro", "{a1}"),
    ("@a{k, crossref = {tides}}", "missing-crossref", "% crossref"),
    ("%@a{old, t = 1}\n@a{k,}", "stray-at", "(at)a{old"),
    ("@comment{@string{s = {x}}}\n@a{k,}", "stray-at", "(at)string"),
    ("@a{k,}\n@Comment{jabref-meta: dir:/a@b.org;}\n", "stray-at", "/a(at)b.org"),
    ("@a{O'Venn,}", "odd-key", "OVenn"),
    ("@a{k,}\n@b{K,}", "repeated-key", "K-2"),
    ("@a{p, title = 1}\n@a{c, crossref = {p}}\n@b{p, title = 1}\n", "repeated-key", "% (at)b"),
    ("@string{a\\b = 1}", "odd-name", "ab"),
    ('@preamble{{\\catcode`\\"=12}}', "quote-in-preamble", '{\\"}'),
    ("@book{k, author = {a, b, c, d, e}}", "ambiguous-names", "{{a, b, c, d, e}}"),
    ("@book{k, author = {family=Dam, given=J, prefix=van, useprefix=1}}", "name-commas", "van Dam"),
    ("@a{k, author = {R ; Schmid}}", "ambiguous-names", "{R and Schmid}"),
    ("@a{k, author = {Bo Li and Tom Ash, Mara Dahl}}", "ambiguous-names", "Ash and Mara"),
    ("@a{k, editor = {Bo Li, Tom Ash, Mara Dahl (eds.)}}", "ambiguous-names", "and Mara Dahl}"),
    ('@preamble{"\\a % b\n\\c"}', "percent-in-entry", '% b\n@preamble{"\\a\n\\c"}'),
    ("@a{k, note = {\\lstinline|a&b|}}", "unescaped-character", "a\\&b"),
    ("@a{k, note = {\\mathon x_1\\mathoff}}", "unescaped-character", "x\\_1"),
    ("@a{k, note = mathon # { x_1} # mathoff}", "unescaped-character", "x\\_1"),
    ("@string{u = {http://a.org/b_c}}\n@a{k, note = u}", "unescaped-character", "b\\_c"),
    ("@a{k, title = {H_{2}}}", "unescaped-character", "H\\_{2}"),
    ("@a{k, note = {a\n% b\nc}}", "unescaped-character", "\\% b"),
]


@pytest.mark.parametrize(("text", "code", "piece"), LEFT)
def test_an_edit_that_could_be_wrong_is_made_only_on_request(text, code, piece):
    result = bibcomb.fix(text)
    assert (result.text, result.repairs) == (text, ())
    assert any(d.code == code and "unsafe=True" in d.hint for d in result.diagnostics)
    assert not any("$" in d.message + d.hint for d in result.diagnostics)
    unsafe = bibcomb.fix(text, unsafe=True)
    assert (piece in unsafe.text, unsafe.text != text, unsafe.ok) == (True, True, True)


def test_what_another_file_may_define_is_one_warning():
    result = bibcomb.fix("@a{k, journal = cacm, crossref = {p}}\n@a{j, journal = CACM}")
    assert (codes(result), result.ok) == (["undefined-macro", "missing-crossref"], True)
    assert "2 uses" in result.diagnostics[0].message


def test_a_fault_that_stays_is_an_error_if_a_tool_fails_on_it():
    result = bibcomb.fix("@a{O'Venn,}")
    assert (codes(result), result.ok) == (["odd-key"], False)
    found = bibcomb.fix("@a{O'Venn, journal = cacm}").diagnostics
    assert [each.severity for each in found] == ["error", "warning"]
    assert bibcomb.fix("@a{O'Venn,}", targets="bibtex").diagnostics == ()


def test_only_the_commented_items_that_do_harm_are_hidden():
    text = "% @a{used, t = 1} a@b.org\n% @a{k, t = 0}\n% @a{broken,\n% t = 1}\n@a{k, t = 1}\n"
    result = bibcomb.fix(text)
    assert result.text.count("(at)") == 3
    assert result.text.startswith("% @a{used, t = 1} a(at)b.org")
    assert [found.line for found in result.visible_repairs] == [2, 3]


@pytest.mark.parametrize(
    "fields",
    [
        r"title = {$x_1$ \(a_b\) \url{a_b%20} \cite{a_b} \verb|a&b|}",
        "url = {a_b&c%20#d}, doi = {10.1/a_b}, file = {a_b.pdf}, own = {a_b%}",
        "abstract = {a_b & c}",
        "note = {xdata=x_y-note}",
        "author = {Orla Venn, Tom Ashby}",
        "author = {Den Hollow, Orla Marie and Tom Ashby and {Salt, Kelp, and Sons}}",
        r"note = {\cite[p.~5]{a_b} \citep[see][5]{a_b} \hyperref[a_b]{c} \ce{H_2O}}",
        r"note = {\includegraphics[width=1cm]{a_b.png} \begin{math}a_b\end{math}}",
        "pages = {1-10}, title = {On DNA}",
        "date = {2011/2012}",
    ],
)
def test_what_is_sound_or_doubtful_stays_even_on_request(fields):
    text = f"@article{{k, {fields}}}"
    assert bibcomb.fix(text, unsafe=True).text == text


def test_a_value_with_a_macro_from_elsewhere_is_not_judged():
    result = bibcomb.fix("@book{k, author = {Li, Bo} # and # {Ash, Tom} # and # {Venn, Orla}}\n")
    assert (codes(result), result.ok) == (["undefined-macro"], True)


@pytest.mark.parametrize("field", ["author", "journal"])
def test_an_undefined_macro_is_an_error_for_a_tool_that_fails_on_it(field):
    result = bibcomb.fix(f"@book{{k, {field} = cacm}}\n", targets="typst")
    assert (codes(result), result.ok) == (["undefined-macro"], False)


def test_a_sign_in_a_formula_is_reported():
    result = bibcomb.fix("@a{k, title = {$5% x$}}", unsafe=True)
    assert (result.repairs, codes(result), result.ok) == ((), ["unescaped-character"], True)


def test_an_at_in_a_managers_comment_is_one_finding():
    result = bibcomb.fix("@Comment{jabref-meta: grouping:\n1 StaticGroup:@home;\n}\n\n@a{k,}\n")
    assert (codes(result), result.ok) == (["stray-at"], False)


@pytest.mark.parametrize(("author", "count"), [("Venn, O.", 1), ("Tom Ashby", 2)])
def test_one_title_by_other_authors_is_another_work(author, count):
    entry = "@a{k, title = {Editorial}, author = {%s}}\n"
    assert (
        len(bibcomb.parse(bibcomb.fix(entry % "Orla Venn" + entry % author).text).entries) == count
    )


def test_a_file_keeps_an_encoding_that_every_target_reads():
    text = "% Encoding: Cp1252\n@a{k, title = {Größe & Maß}}\n"
    result = bibcomb.fix(text.encode("cp1252"), targets="bibtex")
    assert result.to_bytes() == text.replace("&", "\\&").encode("cp1252")
    assert [found.code for found in result.repairs] == ["unescaped-character"]
    assert bibcomb.fix(text.encode("utf-16"), targets="bibtex").to_bytes().startswith(b"% Encoding")


def test_a_date_with_two_readings_is_reported():
    result = bibcomb.fix("@a{k, urldate = {05.03.2011}}", unsafe=True)
    assert (result.repairs, codes(result), result.ok) == ((), ["bad-date"], True)
    assert "2011-03-05" in result.diagnostics[0].hint


@pytest.mark.parametrize(
    ("uses", "escaped"),
    [
        ("journal = s", True),
        ("journal = t", True),
        ("journal = s, url = s", False),
        ('note = "\\url{" # s # "}"', False),
        ("year = 1", False),
    ],
)
def test_a_macro_is_escaped_if_all_its_uses_are_text(uses, escaped):
    text = f"@string{{s = {{A & B}}}}\n@string{{t = {{x}} # s}}\n@a{{k, {uses}}}".replace(
        '"\\url{" # s # "}"', "{\\verb|} # s # {|}"
    )
    assert bibcomb.fix(text).text == (text.replace("&", "\\&") if escaped else text)


def test_advice_is_followed_on_request():
    text = "@article{k, title = {On DNA}, pages = {1-10}, doi = {https://doi.org/10.1000/x}}"
    result = bibcomb.fix(text, advice=True)
    assert result.text == "@article{k, title = {On {DNA}}, pages = {1--10}, doi = {10.1000/x}}"
    assert result.visible_repairs == result.repairs
    assert bibcomb.fix(result.text, advice=True).repairs == ()


def test_repairs_that_change_the_print_are_listed():
    result = bibcomb.fix("@a{k, % why\n month = June,, title = {5%}}")
    assert len(result.repairs) == 4
    assert [d.code for d in result.visible_repairs] == ["undefined-macro", "unescaped-character"]


@pytest.mark.parametrize(
    ("module", "function", "faulty", "spoilt"),
    [
        (escaping, "spliced", lambda text, edits: "lost", "@a{k, title = {A & B} t = 1}"),
        (
            names.NameMender,
            "_mend",
            lambda self, text: names.Mended("O. Venn, Jr., T. Ash", [names.Note(names.RESPELT)]),
            "@a{k, author = {O. Venn, T. Ash} t = 1}",
        ),
        (references, "_rewrite", lambda *_: None, "@a{k, crossref = {a b}}\n@a{a b,}"),
    ],
)
def test_an_item_that_a_faulty_repair_would_spoil_stays(
    monkeypatch, module, function, faulty, spoilt
):
    monkeypatch.setattr(module, function, faulty)
    monkeypatch.setattr(references, "_drop_crossref", lambda child: None)
    result = bibcomb.fix(f"@a{{j t = 1}}\n{spoilt}\n")
    assert result.text == f"@a{{j, t = 1}}\n{spoilt}\n"
    assert [found.key for found in result.repairs] == ["j"]
    assert ("not-mended", "k", 2) in [(d.code, d.key, d.line) for d in result.diagnostics]
    assert not result.ok


def test_a_macro_that_a_faulty_repair_would_spoil_stays(monkeypatch):
    monkeypatch.setattr(escaping, "spliced", lambda text, edits: "lost")
    result = bibcomb.fix("@string{s = {A & B}}\n@a{k, title = s}\n@a{j t = 1}")
    assert result.text == "@string{s = {A & B}}\n@a{k, title = s}\n@a{j, t = 1}"
    assert codes(result) == ["not-mended"]
