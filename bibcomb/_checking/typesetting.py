"""What goes wrong when LaTeX typesets the entries, after BibTeX or after biber."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cache

from bibcomb._checking.backends import Backend, backends_of
from bibcomb._checking.latex_tables import Engine, printed_fields
from bibcomb._checking.special_characters import (
    BREAK_ANY_FIELD,
    Unescaped,
    is_passed_on,
    is_typeset,
    unescaped_in,
)
from bibcomb._checking.styles import is_lowered
from bibcomb._checking.tex_modes import Failure, Mode
from bibcomb._core.diagnostics import Diagnostic, Problem, Severity
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.data_model import BIBLATEX
from bibcomb._resolving.places import diagnose_at, home_of, offset_of
from bibcomb._resolving.record import Record, context_of, kind_of
from bibcomb._writing.references import ONE_FIELD_OF

UNESCAPED = Problem(
    "unescaped-character",
    'the "$sign" in the field $field of $key $effect',
    "$advice",
    Severity.WARNING,
)
NOT_UTF_8 = Problem(
    "unsupported-character",
    "$engine expects UTF-8, but BibTeX hands it this character in $encoding",
    "save the file as UTF-8",
    Severity.WARNING,
)

_MAY_BREAK_ANY_FIELD = re.compile(r"[%#](?:(?<!\\.)|(?<=\\\\.))")  # not after just one backslash
_MAY_FAIL = re.compile(r"[^ !\"'-\[\]`-~]")  # any but the characters that are always just text
_IN_ADDRESS = re.compile(r"(?:://|www\.)[^\s{}]*\Z")
_LONGEST_ADDRESS = 300
# Finding the place of a problem takes time in the length of its value.
_MOST_CAUSES_IN_A_VALUE = 20


def typesetting_problems(
    bibliography: Bibliography,
    engine: Engine | None,
    commands: Collection[str],
    packages: Collection[str],
    encodings: Mapping[str | None, str],
) -> Iterator[Diagnostic]:
    """Each problem once, in the entry where it is written. `encodings` is by file."""
    backends = backends_of(bibliography.dialect)
    if not (backends and bibliography.records):
        return
    if engine:
        from bibcomb._checking.commands import Run

        runs = {each: Run.of(bibliography, engine, each, commands, packages) for each in backends}
        failures = cache(lambda backend, *about: tuple(runs[backend].failures(*about)))
    unescaped = cache(unescaped_in)
    stores_fields = any(backend.stores_fields for backend in backends)
    for record in bibliography.records:
        for name, value in record.items():
            if not _MAY_FAIL.search(value) or ONE_FIELD_OF.search(value):
                continue
            kind = kind_of(record, name)
            printing = [backend for backend in backends if _prints(backend, record, name)]
            is_stored = stores_fields and is_passed_on(name, kind)
            if not (printing or (is_stored and _MAY_BREAK_ANY_FIELD.search(value))):
                continue  # this spares reading the TeX of most abstracts
            found = list(_unescaped(value, unescaped(value), bool(printing), is_stored))
            for backend in printing if engine else ():
                found += failures(backend, value, is_lowered(name, record.type), kind)
                if engine and not backend.decodes_text:
                    encoding = encodings.get(home_of(record, name)[0].file, "utf-8")
                    found += _misencoded(value, engine, encoding)
            yield from _placed(record, name, found)


def _prints(backend: Backend, record: Record, name: str) -> bool:
    """Whether the backend's default style typesets this field of this entry."""
    model, declared = backend.model, context_of(record).declarations
    if record.type in declared.types or (name in declared.fields and name not in BIBLATEX.fields):
        return is_typeset(name, kind_of(record, name))
    field, printed = model.field_name(name), printed_fields(backend.name)
    if name not in model.fields or record.type == "xdata" or (field != name and field in record):
        return False
    if field in ("eprinttype", "eprintclass"):
        return "eprint" in record
    if field == "editor" and backend.drops_editor(record):
        return False
    return field in printed.get(model.type_name(record.type), printed["misc"])


def _unescaped(
    value: str, signs: list[Unescaped], is_printed: bool, is_stored: bool
) -> Iterator[Failure]:
    """The first sign that does harm. The others mostly have the same cause."""
    in_print = (each for each in signs if each.mode in (Mode.TEXT, Mode.MATH) or each.sign in "${}")
    in_store = (e for e in signs if set(value[e.start : e.end]) & set(BREAK_ANY_FIELD))
    if is_printed and (sign := next(in_print, None)):
        effect, advice = _effect(sign), _cure(value, sign)
        if _IN_ADDRESS.search(value, max(sign.start - _LONGEST_ADDRESS, 0), sign.start):
            advice = "put the address in the field url, or in \\url{...}"
    elif is_stored and (sign := next(in_store, None)):
        where = "even in an address" if is_printed else "though the field is not printed"
        effect = f"breaks biblatex, {where}"
        advice = "move the address to the field url" if is_printed else _cure(value, sign)
    else:
        return
    details = {"sign": sign.sign, "effect": effect, "advice": advice}
    yield Failure(sign.start, UNESCAPED, details)


def _effect(sign: Unescaped) -> str:
    if sign.fault:
        return sign.fault
    if sign.sign == "%":
        return "makes TeX drop the rest of the line"
    if sign.sign == "\\":
        return "ends the value, and so escapes what the style puts after it"
    if sign.sign in "&#":
        return "is an error when it is typeset"
    return "is an error outside a formula" if sign.sign in "_^" else "has no partner"


def _cure(value: str, sign: Unescaped) -> str:
    written = value[sign.start : sign.end]
    if sign.fault:
        return f"put all that belongs to it in braces, as in x{written}{{ab}}"
    if written.startswith("\\\\"):
        return f"write {sign.replacement}, with one backslash"
    if written.startswith("&") and written != "&":
        return f"write {sign.replacement or 'the character itself'} for the HTML entity {written}"
    if written == "^":
        return "put the formula between $ signs, or write \\textsuperscript{...}"
    if written == "_":
        return "write \\_, or put the formula between $ signs"
    if written == "\\":
        return "remove it"
    if written in "{}":
        return "TeX does not count a brace after a backslash, so write \\textbraceleft or its like"
    if written in "&%#":
        return f"write \\{written}"
    return "close the formula, or write \\$ for a dollar" if "$" in written else "add its partner"


def _misencoded(value: str, engine: Engine, encoding: str) -> list[Failure]:
    if value.isascii() or encoding.startswith("utf-8"):
        return []
    first = next(at for at, char in enumerate(value) if not char.isascii())
    return [Failure(first, NOT_UTF_8, {"engine": engine, "encoding": encoding})]


def _placed(record: Record, name: str, failures: list[Failure]) -> Iterator[Diagnostic]:
    """One diagnostic for each cause. An inherited value is reported where it is written."""
    home, written = home_of(record, name)
    first: dict[tuple[Problem, tuple[str, ...]], Failure] = {}
    for failure in failures:
        first.setdefault((failure.problem, tuple(failure.details.values())), failure)
    # Two backends may fail at one place for two reasons, of which one will do.
    places = {(each.problem.code, each.offset): each for each in reversed(first.values())}
    for offset, problem, details in list(places.values())[-_MOST_CAUSES_IN_A_VALUE:]:
        inside = offset if home.get(written) == record[name] else 0
        yield diagnose_at(home, problem, offset_of(home, written, inside), written, **details)
