from contextlib import suppress

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import bibcomb
from bibcomb import edit
from bibcomb.edit import Macro
from tests.generated import SIGNS, WORDS, any_files, sound_files

each_dialect = pytest.mark.parametrize("dialect", bibcomb.available_dialects())


def read(text, dialect="lenient"):
    return bibcomb.parse(text, dialect, errors="collect")


def records(doc):
    return [(r.key, r.type, dict(r)) for r in doc.resolve(inherit=False).records]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("@a{k,\n  t = {x},\n}", "@a{k,\n  t = {x},\n  note = {N},\n}"),
        ('@a{k,\r\n\tt="x"\r\n}', '@a{k,\r\n\tt="x",\r\n\tnote="N"\r\n}'),
        ("@a{k, t = {x}}", "@a{k, t = {x}, note = {N}}"),
        ("@a(k,\n t = 1 % why\n)", "@a(k,\n t = 1, % why\n note = {N}\n)"),
        ("@a{k,\n t      = 1,\n author = 2}", "@a{k,\n t      = 1,\n author = 2,\n note   = {N}}"),
        ("@a{k,\n t =      1,\n}", "@a{k,\n t =      1,\n note =   {N},\n}"),
        ("@a{k,}", "@a{k,\n  note = {N},\n}"),
        ('@a{k, NOTE = "x" # jan, note = {y}}', '@a{k, NOTE = "N", note = {y}}'),
        ("@a{k,\n  t = {x}\n", "@a{k,\n  t = {x},\n  note = {N}\n"),
    ],
)
def test_set_field_follows_its_neighbours(before, after):
    doc = read(before)
    assert edit.set_field(doc, "k", "note", "N").dumps() == after
    assert doc.dumps() == before


def test_set_field_changes_the_repeat_that_counts():
    assert edit.set_field(read("@a{k,t=1,t=2}", "biber"), "k", "T", 3).dumps() == "@a{k,t=1,t={3}}"


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (Macro("jan"), "jan"),
        ("jan", '"jan"'),
        ([Macro("jan"), "~4"], 'jan # "~4"'),
        ('say "no"', '{say "no"}'),
        ("a\nb", '"a\r\nb"'),
    ],
)
def test_values(value, written):
    doc = edit.set_field(read('@a{k,t="x"}\r\n'), "k", "t", value)
    assert doc.dumps() == f"@a{{k,t={written}}}\r\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("@a{k,\n  x = 1,\n  t = 2,\n}", "@a{k,\n  t = 2,\n}"),
        ("@a{k,\n  t = 2,\n  x = 1,\n}", "@a{k,\n  t = 2,\n}"),
        ("@a{k,\n  t = 2,\n  x = 1\n}", "@a{k,\n  t = 2\n}"),
        ("@a{k,\n  t = 2,\n  x = 1}", "@a{k,\n  t = 2}"),
        ("@a{k,\n  t = 2, % on t\n  x = 1\n}", "@a{k,\n  t = 2 % on t\n}"),
        ("@a{k,\n  x = 1, % on x\n  t = 2\n}", "@a{k,\n  % on x\n  t = 2\n}"),
        ("@a{k, x=1, t=2, X=3}", "@a{k, t=2}"),
        ("@a{k\n, t=2\n, x=1\n}", "@a{k\n, t=2\n}"),
        ("@a{k, x=1}", "@a{k,}"),
        ("@a{k, x=1, x=2, x=3, t=4, x=5, x=6}", "@a{k, t=4}"),
    ],
)
def test_delete_field(before, after):
    assert edit.delete_field(read(before, "biber"), "k", "x").dumps() == after


def test_rename_field():
    doc = read("@a{k, x = 1, t=2, X=3}")
    assert edit.rename_field(doc, "k", "x", "Note").dumps() == "@a{k, Note = 1, t=2, Note=3}"
    assert edit.rename_field(doc, "k", "t", "T").dumps() == "@a{k, x = 1, T=2, X=3}"


def test_set_fields():
    doc = read("@a{k, x=1, t=2}\n@a{j, t=3}")
    changes = {"k": {"x": None, "u": 4, "v": 5}, "j": {"t": "T", "x": None}}
    assert edit.set_fields(doc, changes).dumps() == "@a{k, t=2, u={4}, v={5}}\n@a{j, t={T}}"


NEW = "@book{n,\n  t = {T},\n}"


@pytest.mark.parametrize(
    ("dialect", "before", "after"),
    [
        ("biber", "", f"{NEW}\n"),
        ("biber", "\ufeff", f"\ufeff{NEW}\n"),
        ("biber", "@a{k,}\n% end", f"@a{{k,}}\n% end\n\n{NEW}\n"),
        ("biber", '@a{k, u="x"}\r\n', '@a{k, u="x"}\r\n\r\n@book{n, t="T"}\r\n'),
        ("bibtex", "@a{k,}\n\n@a{j, u={x", f"@a{{k,}}\n\n{NEW}\n\n@a{{j, u={{x"),
        ("bibtex", "@a{j, u={x", f"{NEW}\n\n@a{{j, u={{x"),
    ],
)
def test_add_entry(dialect, before, after):
    assert edit.add_entry(read(before, dialect), "book", "n", {"t": "T"}).dumps() == after


def test_add_entry_after_another():
    doc = edit.add_entry(read("@a{k,} % on k\n\n@a{j,}\n"), "book", "n", {"t": "T"}, after="k")
    assert doc.dumps() == f"@a{{k,}} % on k\n\n{NEW}\n\n@a{{j,}}\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("@a{k,}\n\n@a{j,}\n", "@a{j,}\n"),
        ("@a{i,}\r\n\r\n@a{k,}\r\n\r\n@a{j,}", "@a{i,}\r\n\r\n@a{j,}"),
        ("@a{j,}\n\n@a{k,}\n", "@a{j,}\n"),
        ("% above\n@a{k,} % beside\n", "% above\n% beside\n"),
        ("@a{k,t=1}\n@a{k,t=2}\n", "@a{k,t=2}\n"),
    ],
)
@pytest.mark.parametrize("dialect", ["bibtex", "lenient"])
def test_remove_entry(dialect, before, after):
    assert edit.remove_entry(read(before, dialect), "k").dumps() == after


def test_references_follow_a_new_key():
    template = (
        '@string{p={k}} @a{c, crossref="KEY", note={k}} @a{d, xdata={kk, KEY}, related={KEY,k2}}'
        " @a{e, title={xdata=KEY-title}, xref=REF} @xdata{OWN,}"
    )

    def text(own, key, ref):
        return template.replace("OWN", own).replace("KEY", key).replace("REF", ref)

    doc = read(text("k", "k", "p"), "biber")
    assert edit.rekey_entry(doc, "k", "new").dumps() == text("new", "new", "{new}")
    assert edit.rekey_entry(doc, "k", "new", references=False).dumps() == text("new", "k", "p")
    with pytest.raises(ValueError, match='"title" of "e" names this entry'):
        edit.rekey_entry(doc, "k", "a-b")


def test_a_new_key_frees_an_entry_that_bibtex_skipped():
    doc = edit.rekey_entry(read("@a{k,}\n@a{K,}\n", "bibtex"), "k", "j")
    assert doc.ok
    assert list(doc.resolve()) == ["j", "K"]


@pytest.mark.parametrize(
    ("dialect", "function", "arguments", "error", "words"),
    [
        ("biber", edit.set_field, ("k", "t", "a}, u={b"), ValueError, "do not balance"),
        ("biber", edit.set_field, ("k", "t", r"\char123"), ValueError, "into a brace"),
        ("bibtex-parse", edit.set_field, ("k", "t", "a\\"), ValueError, "as the value"),
        ("biber", edit.set_field, ("k", "t", Macro("a, u=b")), ValueError, "name of a macro"),
        ("biber", edit.set_field, ("k", "a b", "x"), ValueError, "as a field name"),
        ("biber", edit.set_field, ("k", "t", "\udc7d"), ValueError, "cannot be written"),
        ("biber", edit.set_field, ("k", "t", None), TypeError, "not NoneType"),
        ("biber", edit.set_field, ("K", "t", "x"), KeyError, "K"),
        ("biber", edit.delete_field, ("k", "u"), KeyError, "u"),
        ("biber", edit.rename_field, ("k", "u", "v"), KeyError, "u"),
        ("biber", edit.rename_field, ("k", "t", "IDS"), ValueError, "already has"),
        ("biber", edit.remove_entry, ("none",), KeyError, "none"),
        ("biber", edit.rekey_entry, ("k", "a(1)"), ValueError, "as a key"),
        ("bibtex", edit.rekey_entry, ("k", ""), ValueError, "as a key"),
        ("bibtex", edit.rekey_entry, ("k", "J"), ValueError, 'taken by the entry "j" on line 2'),
        ("biber", edit.rekey_entry, ("j", "alias"), ValueError, "taken"),
        ("biber", edit.add_entry, ("a", "j", {}), ValueError, "taken"),
        ("biber", edit.add_entry, ("string", "n", {}), ValueError, "as an entry type"),
        ("biber", edit.add_entry, ("a", "n", {"t": 1, "T": 2}), ValueError, "given twice"),
        ("biber", edit.add_entry, ("a", "n", [("t", 1)]), TypeError, "mapping"),
    ],
)
def test_refusals(dialect, function, arguments, error, words):
    with pytest.raises(error, match=words):
        function(read("@a{k, t=1, ids={alias}}\n@a{j,}\n", dialect), *arguments)


def test_an_edit_that_would_change_a_damaged_neighbour_is_refused():
    doc = read('@a{j, t="x}\n@a{k, u={y}}\n@a{i,} @a{h,}', "bibtex")
    with pytest.raises(ValueError, match="in other ways too"):
        edit.remove_entry(doc, "i")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_the_encoding_is_kept(encoding, tmp_path):
    doc = read("@a{k, t={é}}\r\n".encode(encoding))
    edit.set_field(doc, "k", "u", "ü").write(path := tmp_path / "out.bib")
    assert path.read_bytes() == "@a{k, t={é}, u={ü}}\r\n".encode(encoding)


def test_a_letter_that_the_encoding_lacks_is_refused():
    with pytest.raises(ValueError, match="cannot be written in the encoding cp1252"):
        edit.set_field(read(b"@a{k, t={\xe9}}"), "k", "u", "潮")


def test_pasted_bytes_are_kept_even_on_the_edited_line():
    data = b"@a{k, a={\xc3\xa9}, t=OLD, b={\xe9}}\n%\xe9\n%\xc3\xa9\n"
    doc = edit.set_field(edit.set_field(read(data), "k", "t", "x"), "k", "t", "ü")
    assert doc.to_bytes() == data.replace(b"OLD", "{ü}".encode())
    assert doc.diagnostics == read(doc.to_bytes()).diagnostics


hostile = st.lists(
    st.sampled_from([*SIGNS, *WORDS, "}, x = {", '", x = "', "}\n@a{x, t={", "\\}", "\\{", "\r"]),
    max_size=4,
).map("".join)
AROUND = '@a{i,\n  t = "1",\n}\n\n@a(k,\n  t = "2",\n  u = {3}\n)\n\n@a{j,\n  t = {4},\n}\n'


@each_dialect
@given(text=hostile)
def test_a_callers_text_never_breaks_out(dialect, text):
    assume(text.lower() not in ("i", "j", "k", "t", "u"))
    doc = read(AROUND, dialect)
    if len(doc.entries) < 3:  # the dialect has no round brackets
        doc = read(AROUND.replace("(", "{").replace(")", "}"), dialect)
    first, (_, _, fields), last = records(doc)
    rules = doc.dialect
    name = rules.fold_name(text)
    value = rules.spacing.field(rules.spacing.literal(text.replace("\r\n", "\n")))
    for function, arguments, middle in [
        (edit.set_field, ("k", "t", text), [("k", "a", fields | {"t": value})]),
        (edit.set_field, ("k", "u", text), [("k", "a", fields | {"u": value})]),
        (edit.set_field, ("k", text, "5"), [("k", "a", fields | {name: "5"})]),
        (edit.rename_field, ("k", "u", text), [("k", "a", {"t": "2", name: "3"})]),
        (edit.rekey_entry, ("k", text), [(text, "a", fields)]),
        (add_after_k, (text, "n", {}), [("k", "a", fields), ("n", name, {})]),
        (add_after_k, ("a", text, {"t": text}), [("k", "a", fields), (text, "a", {"t": value})]),
    ]:
        with suppress(*[ValueError] * (not (text.isalpha() and text.isascii()))):
            again = read(function(doc, *arguments).to_bytes(), dialect)
            assert not again.diagnostics
            assert records(again) == [first, *middle, last]


def add_after_k(doc, *arguments):
    return edit.add_entry(doc, *arguments, after="k")


def check_edits(doc, may_refuse):
    before = doc.resolve(inherit=False)
    keys = [entry.key for entry in doc.entries]
    key = keys[len(doc.dumps()) % len(keys)]
    own = doc.dialect.spell_key(key)
    old = {record.key: dict(record) for record in before.values()}
    repeats = keys.count("") > 1 or any(each.code == "repeated-key" for each in before.diagnostics)
    if own not in old or repeats:
        return
    others, fields = {k: v for k, v in old.items() if k != own}, old[own]
    edits = [
        (edit.set_field, (key, "title", "T"), others | {own: fields | {"title": "T"}}),
        (edit.rekey_entry, (key, "fresh"), others | {"fresh": fields}),
        (edit.add_entry, ("a", "fresh", {"t": "T"}), old | {"fresh": {"t": "T"}}),
    ]
    if doc.ok:
        edits.append((edit.remove_entry, (key,), others))
    for name in fields:
        rest = {k: v for k, v in fields.items() if k != name}
        edits.append((edit.delete_field, (key, name), others | {own: rest}))
    for function, arguments, expected in edits:
        with suppress(*[ValueError] * may_refuse):
            after = read(function(doc, *arguments).dumps(), doc.dialect).resolve(inherit=False)
            assert {record.key: dict(record) for record in after.values()} == expected


@each_dialect
@given(text=any_files)
def test_an_edit_changes_no_other_record(dialect, text):
    doc = read(text, dialect)
    assume(doc.entries)
    check_edits(doc, may_refuse=True)


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])
@given(text=sound_files)
def test_no_edit_of_a_sound_file_is_refused(dialect, text):
    doc = read(text, dialect)
    assume(doc.entries)
    check_edits(doc, may_refuse=False)
