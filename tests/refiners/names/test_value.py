import pickle
from unittest import mock

import attrs
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bibcomb import Name, Names, ParseError, parse_names
from bibcomb.refiners._names import classic, extended, forgiving
from tests.refiners.names.samples import WORDS, name_lists, scraps

each_dialect = pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])


def test_both_orders():
    name = Name("Joost", "van", "Dam", "Jr.")
    assert name.given_first == "Joost van Dam Jr."
    assert name.family_first == str(name) == "van Dam, Jr., Joost"
    assert Name(family="Plato").given_first == Name(family="Plato").family_first == "Plato"


@pytest.mark.parametrize(
    ("given_names", "initials"),
    [
        ("", ""),
        ("Donald Ervin", "D. E."),
        ("M.E.", "M. E."),
        ("M.~E.", "M. E."),
        ("J.-P.", "J.-P."),
        ("Chih-sung", "C.-s."),
        (r"{\'E}mile \v{S}imon \O yvind", "É. Š. Ø."),
        (r"{\relax Ch}ris Anne", "Ch. A."),
        ("Robert (Bob)", "R. B."),
        ("ʿAli", "A."),
        ("Ọ\u0300ṣun", "Ọ\u0300."),
        ("Анна Петровна", "А. П."),
        ("JA", "J. A."),
        ("Wil MP", "W. M. P."),
        ("DI", "D. I."),
        ("II", "I. I."),
        ("AHJM", "A. H. J. M."),
        ("TOM", "T."),
        ("JÉ-P", "J. É.-P."),
        ("J. -P.", "J.-P."),
        ("ANA MARIA", "A. M."),
        ("John III", "J. I."),
        ("{JA}", "J."),
        ("{Jean Paul} Marie", "J. M."),
        ("{Jean-Paul}", "J."),
        ("{O.~A.}", "O."),
        ("{J}ean {P}aul", "J. P."),
        (r"Fran\c{c}ois {\v S}imon", "F. Š."),
    ],
)
def test_initials(given_names, initials):
    assert Name(given_names, family="Dahl").initials == initials


@pytest.mark.parametrize(
    ("text", "initials"),
    [("VENN, ORLA", "O."), ("VENN, IAN", "I."), ("LI, YU", "Y."), ("VENN, JA", "J. A.")],
)
def test_a_short_name_among_capitals_has_one_initial(text, initials):
    assert parse_names(text)[0].initials == initials


@pytest.mark.parametrize(
    ("stated", "initials"), [("CM", "C. M."), ("{Ch}M", "Ch. M."), (r"{\'E}", "É.")]
)
def test_stated_initials_overrule(stated, initials):
    (name,) = parse_names(f"given=Zed, given-i={stated}, family=Dahl", dialect="biber")
    assert name.initials == initials


def test_unicode_form():
    name = Name(r"J{\"o}rg~P.", "{van}", r"Pe\~na", options=[("id", "jp")])
    assert name.to_unicode() == Name("Jörg P.", "van", "Peña", options=[("id", "jp")])


def test_names_is_an_immutable_sequence():
    names = parse_names("Ann Lee and Bob Ray and others", dialect="bibtex")
    ann, bob = Name("Ann", family="Lee"), Name("Bob", family="Ray")
    assert (len(names), names[-1], names[:1], list(reversed(names))) == (2, bob, (ann,), [bob, ann])
    assert names == Names([ann, bob], others=True) != Names([ann, bob])
    assert hash(names) == hash(Names([ann, bob], others=True))
    assert str(names) == "Lee, Ann and Ray, Bob and others"
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        names[0].family = "Li"


def test_warnings_have_no_part_in_equality():
    warned = parse_names("Lee, Ann,", dialect="bibtex")
    assert warned.diagnostics
    assert warned == parse_names("Ann Lee", dialect="bibtex")


def test_a_changed_copy_is_spelt_afresh():
    (name,) = parse_names("Lee,and Bob", dialect="bibtex")
    assert str(pickle.loads(pickle.dumps(name))) == "Lee,and Bob"
    assert str(attrs.evolve(name, given="Bob")) == "Lee, Bob"


@pytest.mark.parametrize("dialect", ["biber", "lenient"])
@pytest.mark.parametrize(
    "name",
    [
        Name(family="Northern Survey Office"),
        Name(given="Mara"),
        Name(family="{Salt, Pepper}", options=[("id", "sp")]),
        Name("Joost", "Van", "Dam", options=[("useprefix", "true")]),
    ],
)
def test_what_the_simple_format_cannot_say_is_spelt_in_the_extended(name, dialect):
    assert list(parse_names(str(name), dialect=dialect)) == [name]


@each_dialect
@given(text=name_lists | scraps)
@example(text="Lee,and Bob and and Van der Dam, J. and Ann and")
def test_str_parses_back(dialect, text):
    try:
        names = parse_names(text, dialect=dialect)
    except ParseError as error:
        assert 0 <= error.diagnostics[0].offset <= len(text)
        return
    assert parse_names(str(names), dialect=dialect) == names
    # To BibTeX this is a name in the middle of a list, and there is no way to write it alone.
    for name in (name for name in names if name != Name(family="others")):
        assert list(parse_names(str(name), dialect=dialect)) == [name]


PLAIN_SCRAPS = [*"AEIJVab.-' ", " and ", "And", "Jr", "II", "Et", "Al", "Others", "Lee", r"{\"o}"]
PLAIN_SCRAPS += [",", " van", " {Salt Press}", " {others}", r"{\c c}", "é", "Inc."]
PLAIN_SCRAPS += [" MD", " 0001", " (ed.)", " a.", "~", " et al.", "等", "=", " and"]
nearly_plain_words = st.builds(
    lambda first, rest: first + "".join(rest),
    st.sampled_from([*"AEIJV", "And", "Et", "Etal", "Jr", "Lee", "Others"]),
    st.lists(st.sampled_from(PLAIN_SCRAPS), max_size=2),
)


@each_dialect
@given(words=st.lists(nearly_plain_words | st.sampled_from(WORDS), min_size=2, max_size=5))
@example(words=["Ann", "Lee-Ray", "and", "J.-P.", r"M{\"u}hl"])
@example(words=["Ann", "EtalII"])
@example(words=["Jean", r"Fran{\c c}ois"])
@example(words=["von", "V,", "Van", "Th."])
def test_the_short_cut_for_plain_names_changes_nothing(dialect, words):
    def read():
        try:
            names = parse_names(" ".join(words), dialect=dialect)
        except ParseError as error:
            return error.diagnostics
        return names, names.diagnostics

    quick = read()
    refiner = {"bibtex": classic, "biber": extended, "lenient": forgiving}[dialect]
    with mock.patch.object(refiner, "_read_if_plain", return_value=None) as never:
        assert read() == quick
    assert never.called


@each_dialect
def test_deep_braces_and_long_blanks(dialect):
    deep = "{" * 5000 + "Lee" + "}" * 5000
    assert parse_names(f"Ann {deep}", dialect=dialect)[0].family == deep
    assert len(parse_names("Ann" + " " * 500_000 + "and Bob", dialect=dialect)) == 2
