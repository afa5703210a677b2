"""A bare `& % # _` in typeset text is escaped where it is written: in a field or a macro."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from bibcomb._checking.latex_tables import repertoire
from bibcomb._checking.special_characters import is_typeset, unescaped_in_field
from bibcomb._checking.tex_modes import Mode, scan
from bibcomb._core.diagnostics import Problem, quote
from bibcomb._core.nodes import Block, Entry, Part, StringDef, Value
from bibcomb._fixing.patch import Effect, repair, unsafe_edit
from bibcomb._fixing.survey import File, Located, Survey
from bibcomb._fixing.text import entity_as_tex
from bibcomb._writing.references import ONE_FIELD_OF
from bibcomb._writing.splicing import spliced
from bibcomb.combinators import is_balanced

ESCAPED = repair(
    "unescaped-character", "escaped $signs in $place, which LaTeX would misread", "", Effect.PRINT
)
DOUBTFUL_STAYS = unsafe_edit(
    "unescaped-character",
    "left the $sign in $field of $key: as text it breaks LaTeX, but it may be TeX code",
    "write $new if it is text",
    "does that",
)
FORMULA_STAYS = Problem(
    "unescaped-character",
    "left the $sign in $field of $key: it breaks LaTeX, but lies in a formula",
    'write $new, and escape any "$$" that is no part of a formula',
).as_warning()
SHARED_STAYS = Problem(
    "unescaped-character",
    "left the $sign in $place: it breaks LaTeX in one field, but must stay bare in another",
    "define a second macro with $new for the fields that are typeset",
).as_warning()

_SIGNS = "&%#_"
_ANY_SIGN = re.compile(f"[{_SIGNS}]")
_ADDRESS = re.compile(r"://|\bwww\.|\b10\.\d+/")
_END_OF_WORD = re.compile(r"\s")
# A macro that is defined elsewhere may hold any TeX, so an unknown command stands in for it.
_UNKNOWN_MACRO = "\\unknownmacro"

Edit = tuple[int, int, str]


class _Piece(NamedTuple):
    """A literal piece of a value, and where it is written. `field` is empty in an `@string`."""

    file: File
    block: Block
    field: str
    part: Part

    @property
    def text(self) -> str:
        return _UNKNOWN_MACRO if self.part.kind == "macro" else self.part.text


def _may_be_taken_literally(text: str) -> set[int]:
    r"""The offsets at which a command that LaTeX does not define may have changed the rules.

    It may quote the rest of its word, as in `\lstinline|a&b|`, or open a formula for a later `_`.
    """
    offsets: set[int] = set()
    first_end = len(text)
    for token in scan(text).tokens if "\\" in text else ():
        end = token.offset + 1 + len(token.command)
        # `scan` follows the arguments in braces itself.
        if token.command.isalpha() and not text.startswith(("{", "["), end):
            known = repertoire("pdflatex", "biber", frozenset()).commands
            if token.command not in known and end not in offsets:
                blank = _END_OF_WORD.search(text, end)
                offsets.update(range(end, blank.start() if blank else len(text)))
                first_end = min(first_end, end)
    return offsets | {at for at in range(first_end, len(text)) if text[at] == "_"}


def _escapes(field: str, text: str) -> Iterator[tuple[int, int, str, Problem | None]]:
    """Each bare sign's start, end and replacement, and the reason to leave it if there is one."""
    signs = unescaped_in_field(field, text)
    doubtful = _may_be_taken_literally(text) if signs else set()
    lone_dollar = next((each.start for each in signs if each.sign == "$"), len(text))
    for found in signs:
        start, end, sign, mode = found.start, found.end, found.sign, found.mode
        if sign not in _SIGNS or mode is Mode.LITERAL or (mode is Mode.MATH and sign == "_"):
            continue
        written = text[start:end]
        new = found.replacement or entity_as_tex(written) or _ANY_SIGN.sub(r"\\\g<0>", written)
        if mode is Mode.MATH:
            # A `$` that nothing closes opens no formula, and those in an abstract are often prices.
            is_text = start > lone_dollar or not is_typeset(field)
            yield start, end, new, None if is_text else FORMULA_STAYS
            continue
        # The `&` of an HTML entity is text, and no `%` in an abstract is meant as a comment.
        is_text = bool(found.replacement) or sign == "&" or (sign == "%" and not is_typeset(field))
        is_sure = is_text and mode is Mode.TEXT and start not in doubtful
        yield start, end, new, None if is_sure else DOUBTFUL_STAYS


class Escaper:
    """Reads each field as the literal pieces that it is made of, through all its macros."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._fold = survey, survey.targets.home.fold_macro
        self._macros: dict[str, list[_Piece]] = {}
        # For each piece with a sign, the edits that each of its uses wants.
        self._wishes: dict[tuple[File, int], tuple[_Piece, list[set[Edit]]]] = {}
        self._macros_have_signs = any(
            _ANY_SIGN.search(text) for text in survey.meant.strings.values()
        )

    def plan(self) -> None:
        entries = iter(self._survey.entries)
        for file in self._survey.files:
            for block in file.document.blocks:
                if type(block) is Entry:
                    self._visit(next(entries))
                elif type(block) is StringDef and block.value:
                    self._macros[self._fold(block.name)] = [
                        *self._pieces(file, block, "", block.value)
                    ]
        for piece, wishes in self._wishes.values():
            self._escape(piece, wishes)

    def _pieces(self, file: File, block: Block, field: str, value: Value) -> Iterator[_Piece]:
        for part in value.parts:
            name = self._fold(part.text) if part.kind == "macro" else None
            if name in self._macros:
                yield from self._macros[name]
            elif part.text and name not in self._survey.targets.home.macros:
                yield _Piece(file, block, field, part)

    def _visit(self, each: Located) -> None:
        for name, text in each.record.items():
            if not (_ANY_SIGN.search(text) and is_balanced(text)) or ONE_FIELD_OF.search(text):
                continue
            # A field with nothing to escape still has a say in the macros that it uses.
            if (self._macros_have_signs or unescaped_in_field(name, text)) and each.may_edit(name):
                self._visit_field(each, name)

    def _visit_field(self, each: Located, name: str) -> None:
        file, entry, _ = each
        field = each.field(name)
        pieces = [*self._pieces(file, entry, name, field.value)]
        starts = [0, *accumulate(len(piece.text) for piece in pieces)]
        text = "".join(piece.text for piece in pieces)
        wishes = [set[Edit]() for _ in pieces]
        for sign, end, new, doubt in _escapes(name, text):
            index = bisect_right(starts, sign) - 1
            piece, start = pieces[index], sign - starts[index]
            at = piece.part.span.start + 1 + start if piece.block is entry else field.span.start
            # Another file may use a macro that holds an address in a field such as `url`.
            if not doubt and piece.block is not entry and _ADDRESS.search(piece.text):
                doubt = DOUBTFUL_STAYS
            details = {"sign": quote(text[sign:end]), "new": new}
            if doubt is FORMULA_STAYS:
                file.patch.leave(doubt, at, entry.key, name, **details)
            elif end <= starts[index + 1] and (
                not doubt or file.patch.allows(doubt, at, entry.key, name, **details)
            ):
                wishes[index].add((start, end - starts[index], new))
        for piece, wish in zip(pieces, wishes, strict=True):
            place = piece.file, piece.part.span.start
            self._wishes.setdefault(place, (piece, []))[1].append(wish)

    def _escape(self, piece: _Piece, wishes: list[set[Edit]]) -> None:
        file, block, field, part = piece
        edits = sorted(set.intersection(*wishes))
        key = block.key if type(block) is Entry else None
        if type(block) is StringDef:
            place = f"the macro {quote(block.name)}"
        else:
            place = f"{quote(field)} of {quote(key or '')}"
        for start, end, new in sorted(set.union(*wishes) - set(edits))[:1]:
            sign = quote(part.text[start:end])
            file.patch.leave(SHARED_STAYS, part.span.start, place=place, sign=sign, new=new)
        if edits and file.may_edit(block):
            file.plan.parts[part.span.start] = spliced(part.text, edits)
            signs = " and ".join(dict.fromkeys(quote(part.text[start]) for start, _, _ in edits))
            at = part.span.start + (part.kind != "bare") + edits[0][0]
            file.patch.report(ESCAPED, at, key, field or None, signs=signs, place=place)
