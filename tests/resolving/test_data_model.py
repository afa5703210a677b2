import re
from xml.etree import ElementTree

import pytest

from bibcomb import Schema
from bibcomb._core.kinds import Kind
from bibcomb._resolving import data_model as model
from bibcomb._resolving.data_model import BIBLATEX, BIBTEX
from tests.oracles import real_biber
from tests.real_tools import texlive_file


def test_kinds_and_aliases():
    kinds = [model.field_kind(name) for name in ("author", "address", "mine")]
    assert kinds == [Kind.NAMES, Kind.LITERALS, None]
    assert [model.synonym(name) for name in ("pdf", "file", "note")] == ["file", "pdf", None]
    assert (model.canonical_type("www"), model.canonical_field("school")) == (
        "online",
        "institution",
    )


def test_missing_fields():
    fields = {"author": "A", "title": "", "school": "S", "date": "2001"}
    assert BIBLATEX.missing("phdthesis", fields) == (("title",),)
    assert BIBLATEX.missing("thesis", fields) == (("title",), ("type",))
    assert BIBTEX.missing("phdthesis", fields) == (("title",), ("year",))
    assert BIBLATEX.missing("online", {"title": "T", "year": "1"}) == (("url", "doi", "eprint"),)
    assert BIBTEX.missing("online", {}) == ()


def test_clashing_fields():
    fields = {"author": "A", "editor": "E", "date": "2001", "year": "2001"}
    assert BIBLATEX.clashing("book", fields) == (("date", "year"),)
    assert BIBTEX.clashing("book", fields) == (("author", "editor"),)
    assert BIBTEX.clashing("book", {"author": "A"}) == ()


@pytest.mark.needs("texlive")
def test_bibtex_model_is_that_of_the_standard_style():
    style = texlive_file("plain.bst").read_text()
    declared = re.search(r"ENTRY\s*\{(.*?)\}", style, re.S)[1].split()
    assert BIBTEX.fields == {*declared, "annote", "crossref"}
    bodies = dict(re.findall(r"FUNCTION \{(\w+)\}\s*\{ output\.bibitem(.*?)\n\}", style, re.S))
    bodies["conference"] = bodies["inproceedings"]
    assert BIBTEX.types == set(bodies)
    for kind, body in bodies.items():
        checked = {
            frozenset(re.split(" and ", name)) for name in re.findall(r'"(.*)" output.check', body)
        }
        assert set(map(frozenset, BIBTEX.required(kind))) == checked, kind


@pytest.fixture(scope="module")
def bcf():
    """The control file that the installed biblatex writes."""
    folder, _ = real_biber._server()
    return ElementTree.fromstring((folder / "job.bcf").read_text().replace("bcf:", ""))


def texts(element, path):
    return [each.text for each in element.iterfind(path)]


@pytest.mark.needs("biber")
class TestAgainstBiblatex:
    def test_types_and_fields(self, bcf):
        types = texts(bcf, "datamodel/entrytypes/entrytype")
        assert BIBLATEX.types == {*types, *model.TYPE_ALIASES}
        kinds = {}
        for field in bcf.iterfind("datamodel/fields/field"):
            declared = field.get("fieldtype"), field.get("datatype"), field.get("format")
            kinds.setdefault(declared, set()).add(field.text)
        ours = [{n for n in BIBLATEX.fields if model.field_kind(n) is kind} for kind in Kind]
        unaliased = [sorted(names - set(model.FIELD_ALIASES)) for names in ours]
        assert sorted(unaliased) == sorted(map(sorted, kinds.values()))

    def test_required_fields(self, bcf):
        required = {kind: set() for kind in texts(bcf, "datamodel/entrytypes/entrytype")}
        for group in bcf.iterfind("datamodel/constraints"):
            for each in group.iterfind("constraint[@type='mandatory']/*"):
                for kind in texts(group, "entrytype"):
                    required[kind].add(tuple(texts(each, "field") or [each.text]))
        assert {kind: set(BIBLATEX.required(kind)) for kind in required} == required

    def test_aliases(self, bcf):
        steps = [step.attrib for step in bcf.iterfind("sourcemap/maps[@level='driver']//map_step")]
        for what, table in (("field", model.FIELD_ALIASES), ("type", model.TYPE_ALIASES)):
            source, target = f"map_{what}_source", f"map_{what}_target"
            assert {step[source]: step[target] for step in steps if target in step} == table
        implied = [step["map_field_value"] for step in steps if "map_field_value" in step]
        assert implied == list(model.IMPLIED_TYPE_FIELD.values())

    def test_inheritance(self, bcf):
        real = {
            (pair.get("source"), pair.get("target"), field.get("source"), field.get("target"))
            for rule in bcf.iterfind("inheritance/inherit")
            for pair in rule.iterfind("type_pair")
            for field in rule.iterfind("field")
        }
        schema = Schema.named("biblatex")
        ours = {
            (parent, child, source, target)
            for rule in schema.rules
            for parent in rule.parents
            for child in rule.children
            for source, targets in rule.fields.items()
            for target in targets or [None]
        }
        assert ours | {("*", "*", name, None) for name in schema.never_copied - {"xdata"}} == real
