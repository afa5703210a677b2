"""Names between CSL's parts and a name list that BibTeX and biber split alike."""

import re
from collections.abc import Mapping
from functools import lru_cache

from bibcomb._exports.csl.model import AnyItem, Item
from bibcomb._exports.csl.strings import value_text
from bibcomb._exports.csl.text import one_line
from bibcomb.refiners._lists.common import without_outer_braces
from bibcomb.refiners._names.value import Name, Names
from bibcomb.refiners._names.words import is_suffix
from bibcomb.refiners._tex.escape import escape
from bibcomb.refiners._tex.text import field_text

_DROPPING, _NON_DROPPING = "dropping-particle", "non-dropping-particle"
_PARTS = ("family", "given", _DROPPING, _NON_DROPPING, "suffix")
_DISPLAY_HINTS = ("comma-suffix", "static-ordering", "parse-names", "isInstitution", "sequence")
_OTHERS = "others"

# `{van }Gogh` and `{d'}Alembert`: a particle that the tools cannot part from the family name.
_BOUND_PARTICLE = re.compile(r"\{([^{}\\]+ |[a-z][^{}\\]*['’-])\}(.+)", re.DOTALL)
# BibTeX goes by the first ASCII letter of a word and biber by its first character.
_SURE_PREFIX = re.compile(r"[a-z][\w'’.]*+(?: [a-z][\w'’.]*+)*")
_SURE_FAMILY = re.compile(r"[A-Z][\w'’]++(?:[ -][A-Z][\w'’]++)*")
_SEPARATING = re.compile(r"(?i)[,;=]|\\&|(?<![^ ])(?:and|others|et|al\.?)(?![^ ])")


def csl_names(names: Names, useprefix: bool) -> list[Item]:
    """`useprefix` is the entry's option, which a list and then a name can overrule."""
    stated = Name(options=names.options).useprefix if names.options else None
    useprefix = useprefix if stated is None else stated
    people = [person for name in names if (person := _csl_name(name, useprefix))]
    return people + [{"literal": _OTHERS}] * names.others


def _csl_name(name: Name, useprefix: bool) -> Item:
    if not (name.prefix or name.suffix or name.family.startswith("{")):
        parts = {"family": _plain(name.family), "given": _plain(name.given)}
        return parts if all(parts.values()) else {p: text for p, text in parts.items() if text}
    is_alone = not (name.given or name.prefix or name.suffix)
    if is_alone and without_outer_braces(name.family) != name.family:
        return {"literal": literal} if (literal := _plain(name.family)) else {}
    parts = dict.fromkeys(_PARTS, "")
    parts |= {"family": name.family, "given": name.given, "suffix": name.suffix}
    if bound := _BOUND_PARTICLE.fullmatch(name.family):
        parts[_NON_DROPPING], parts["family"] = bound.groups()
    if useprefix if name.useprefix is None else name.useprefix:
        parts[_NON_DROPPING] = f"{name.prefix} {parts[_NON_DROPPING]}"
    else:
        parts[_DROPPING] = name.prefix
    return {part: text for part, tex in parts.items() if tex and (text := _plain(tex))}


@lru_cache(maxsize=5000)
def _plain(tex: str) -> str:
    return tex if tex.isalpha() and tex.isascii() else " ".join(field_text(tex).split())


def wants_useprefix(people: list[object]) -> bool:
    """Whether the entry needs `useprefix`: it has particles, and all are non-dropping."""
    named = [_parts_of(person) for person in people]
    return any(_SURE_PREFIX.fullmatch(parts[_NON_DROPPING]) for parts in named) and not any(
        parts[_DROPPING] for parts in named
    )


def says_more(person: object) -> bool:
    """Whether the name has anything that a name list has no place for, such as an ORCID."""
    if not isinstance(person, Mapping):
        return False
    written = ("literal",) if person.get("literal") else _PARTS
    return any(value for part, value in person.items() if part not in (*written, *_DISPLAY_HINTS))


def name_list(people: list[object], useprefix: bool) -> str:
    names = [name for person in people if (name := _written(person, useprefix))]
    if len(names) > 1 and people[-1] == {"literal": _OTHERS}:
        names[-1] = _OTHERS
    return " and ".join(names)


def _parts_of(person: object) -> dict[str, str]:
    given: AnyItem = person if isinstance(person, Mapping) else {"literal": person}
    return {part: _tidy(given.get(part)) for part in (*_PARTS, "literal")}


def _tidy(value: object) -> str:
    return " ".join(one_line(value_text(value)).split())


def _written(person: object, useprefix: bool) -> str:
    parts = _parts_of(person)
    if literal := parts["literal"]:
        # biber takes `{others}` for "and others", and `family=` even in braces for its own format.
        tex = f"{literal[:-1]}{{}}{literal[-1]}" if literal.lower() == _OTHERS else escape(literal)
        return "{" + tex.replace("=", "{=}") + "}"
    given, prefix, particle = parts["given"], parts[_DROPPING], parts[_NON_DROPPING]
    if useprefix and _SURE_PREFIX.fullmatch(particle) and _words(particle) == particle:
        prefix, particle = particle, ""
    if prefix and not (_SURE_PREFIX.fullmatch(prefix) and _words(prefix) == prefix):
        given, prefix = f"{given} {prefix}".strip(), ""
    sections = [_after_comma(parts["suffix"]), _after_comma(given) or "{}"]
    if not parts["suffix"]:
        sections = [_after_comma(given)] if given else []
    family = _family(
        parts["family"], particle, is_alone=not (sections or prefix), ends=not sections
    )
    if not (family or prefix or sections):
        return ""
    name = ", ".join([f"{prefix} {family or '{}'}".lstrip(), *sections])
    # biber refuses a name with three commas, even if they are in braces.
    return name.replace("{,}", r"{\symbol{44}}") if name.count(",") > 2 else name


def _words(text: str) -> str:
    """Escaped, with braces round whatever would end a part, a name or the list."""
    return _SEPARATING.sub(r"{\g<0>}", escape(text))


def _after_comma(text: str) -> str:
    """BibTeX drops a hyphen that does not stand between two words."""
    return re.sub("(?<![^ ])-|-(?![^ ])", "{-}", _words(text))


def _family(family: str, particle: str, *, is_alone: bool, ends: bool) -> str:
    """`ends` says that no comma follows, so that only the last word counts as the family name."""
    tex = _words(family)
    if not (family or particle):
        return ""
    if particle:
        gap = "" if particle[-1] in "'’-" and "a" <= particle[0] <= "z" else " "
        return f"{{{_words(particle)}{gap}}}{_one_word(tex)}"
    *first_words, last_word = tex.split(" ")
    is_sure = _SURE_FAMILY.fullmatch(tex) and not (first_words and (ends or is_suffix(last_word)))
    if is_sure or (tex.isalpha() and not tex[0].islower()):
        return tex
    if not is_alone:
        return f"{{{tex}}}"
    # All in one pair of braces, it would be the name of a body.
    tex = _one_word(tex)
    return tex if without_outer_braces(tex) == tex else tex + "{}"


def _one_word(tex: str) -> str:
    return re.sub("[ -]", r"{\g<0>}", tex)
