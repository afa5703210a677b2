import random
import re

import pytest

import bibcomb
from bibcomb import ParseError
from bibcomb.refiners._annotations.fields import split_annotation_field
from bibcomb.refiners._annotations.grammar import annotations
from bibcomb.refiners._annotations.value import Annotation
from tests.oracles import real_biber


def test_each_scope_is_read():
    assert annotations('=draft; 1=first, corresponding; 2:family="née Dahl";', "role") == (
        Annotation("draft", name="role"),
        Annotation("first, corresponding", 1, name="role"),
        Annotation("née Dahl", 2, "family", name="role", is_literal=True),
    )


def test_only_a_value_without_quotes_has_terms():
    assert [each.terms for each in annotations('1=a, b,; 2="a, b"')] == [("a", "b"), ()]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1=a; student", '1:13: .*expected "="'),
        ('1="a; b"', 'expected "="'),
        ("1=; 2=a", "1:3: .*nothing follows"),
        ("9" * 5000 + "=a", "that many items"),
    ],
)
def test_what_biber_would_lose_is_an_error(text, message):
    with pytest.raises(ParseError, match=message):
        annotations(text)


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("author+an", ("author", "default")),
        ("title+an:de", ("title", "de")),
        ("+an", None),
        ("author+and", None),
        ("author+an:", None),
    ],
)
def test_the_names_of_annotation_fields(field, expected):
    assert split_annotation_field(field) == expected


@pytest.mark.needs("biber")
def test_annotations_are_read_as_in_biber():
    pick = random.Random(5).choice

    def piece():
        scope = pick(["", "", "1", "2", "12", "0", "1:", "2:family", "1given", "1 ", "1:0"])
        return scope + "=" + pick(["a", "a, b", " a", "a=b", '"a b"', ' "a" ', '""', '"a', '"a"b"'])

    texts = [pick([";", "; ", " ;\n"]).join(piece() for _ in range(1 + n % 3)) for n in range(150)]
    entries = (
        f"@book{{k{n}, title = {{T}}, title+an:Role = {{{t}}}}}\n" for n, t in enumerate(texts)
    )
    blocks = re.findall(r"\\entry\{.*?\\endentry", real_biber.run("".join(entries)).bbl, re.S)
    for text, block in zip(texts, blocks, strict=True):
        real = re.findall(r"\\annotation\{\w+\}\{title\}" + r"\{(.*?)\}" * 5, block)
        ours = [
            (a.name, str(a.item or ""), a.part or "", str(int(a.is_literal)), a.value)
            for a in annotations(text, "role")
        ]
        assert sorted(ours) == sorted(real), text


def annotated(text, **options):
    record = bibcomb.parse(text).resolve(**options)["child"]
    return {name: value for name, value in record.items() if "+an" in name}


PARENT = "@book{parent, author = {A}, author+an = {1=a}, title = {T}, title+an:de = {=t}}"


def test_an_annotation_is_inherited_along_with_its_field():
    assert annotated(PARENT + "@inbook{child, crossref = {parent}}") == {
        "author+an": "1=a",
        "bookauthor+an": "1=a",
        "booktitle+an:de": "=t",
    }


def test_no_annotation_is_inherited_onto_a_field_of_the_childs_own():
    child = "@inbook{child, crossref = {parent}, author = {B}, title = {U}, booktitle = {V}}"
    assert annotated(PARENT + child) == {"bookauthor+an": "1=a"}
    store = "@xdata{x, author+an = {1=a}, address = {Oslo}, address+an = {1=b}}"
    assert annotated(store + "@book{child, xdata = {x}, author = {B}}") == {"address+an": "1=b"}


def test_to_bibtex_an_annotation_is_a_field_like_any_other():
    child = "@book{child, crossref = {parent}, author = {B}}"
    assert "author+an" in annotated(PARENT + child, inherit="bibtex")
