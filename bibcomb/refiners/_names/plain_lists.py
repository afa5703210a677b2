"""The quick way through a refiner, derived from its own tokens, word classes and grammar.

Most lists are plain: single spaces between the words, and nothing to report. Such a list is cut
at its spaces, and each piece is looked up. The refiner's rules run only for a new piece or shape.
"""

from collections.abc import Callable
from typing import NamedTuple

from bibcomb._core.memo import Memo
from bibcomb.combinators import Rule, chars_except, finder, seq
from bibcomb.refiners._names.forms import (
    COMMA,
    GAP,
    HYPHEN,
    REMEMBERED_SHAPES,
    REMEMBERED_WORDS,
    Form,
)
from bibcomb.refiners._names.value import Names, Reader, name_read, names_read

UNUSUAL = "?"  # the class of a token that makes its list not plain
_INNER_GAP = "~"  # a gap within a piece, where the list is not cut

# Deeper braces are left to the refiner, which holds them to the caller's limit.
_DEEPEST = 3
_group: Rule[object] = seq("{", chars_except("{}", least=0), "}")
for _ in range(_DEEPEST - 1):
    _group = seq("{", (chars_except("{}") | _group).many(), "}")
_pieces_with_groups = finder((chars_except(" {}") | _group).at_least(1))


class _Layout(NamedTuple):
    """Which of a name's pieces make each part."""

    given: slice
    prefix: slice | None
    family: slice
    family_end: int | None  # -1 leaves off the comma


def _layout(shape: str, form: Form | None) -> _Layout | None:
    """None unless this is one name without a suffix or a note, whose parts are whole pieces."""
    if not form or form.notes or len(form.people) != 1:
        return None
    who = form.people[0]
    if who.suffix or not who.family or any(len(part) > 1 for part in who):
        return None
    padded = GAP + shape + GAP
    found = []
    for part in who[:3]:
        start, end = (part[0].start, part[0].stop) if part else (0, 0)
        if part and not (padded[start] == GAP and padded.startswith((GAP, COMMA + GAP), end + 1)):
            return None
        found.append(slice(shape.count(GAP, 0, start), shape.count(GAP, 0, end) + bool(part)))
    given, prefix, family = found
    family_end = -1 if shape.startswith(COMMA, who.family[0].stop) else None
    return _Layout(given, prefix if who.prefix else None, family, family_end)


def plain_list_reader(
    tokens_of: Callable[[str], list[str]],
    class_of: Callable[[str], str],
    form_of: Callable[[str], Form | None],
) -> Callable[[Reader, str], Names | None]:
    """A function that reads a plain list for the refiner that it is given, or else gives None."""

    def find_shape(piece: str) -> str:
        if piece.lower() in ("and", "and,"):
            return UNUSUAL
        if piece.isalpha():
            return class_of(piece)
        if piece[-1:] == "," and piece[:-1].isalpha():
            return class_of(piece[:-1]) + COMMA
        if not piece.isprintable() or "  " in piece or _pieces_with_groups(piece) != [piece]:
            return UNUSUAL
        # Between two words, a token that would swallow a space shows itself.
        tokens = tokens_of(f"x {piece} x")
        inner = tokens[2:-2]
        if "".join(inner) != piece or "and" in map(str.lower, inner):
            return UNUSUAL
        return "".join(map(class_of, inner)).replace(GAP, _INNER_GAP) or UNUSUAL

    def find_layout(shape: str) -> _Layout | None:
        is_trimmed = shape and shape == shape.strip(GAP + _INNER_GAP + HYPHEN + COMMA)
        if not is_trimmed or UNUSUAL in shape or shape.count(COMMA) > 1:
            return None
        return _layout(shape, form_of(shape.replace(_INNER_GAP, GAP)))

    shape_of = Memo(find_shape, REMEMBERED_WORDS).__getitem__
    layout_of = Memo(find_layout, REMEMBERED_SHAPES).__getitem__
    join = " ".join

    def read(reader: Reader, text: str) -> Names | None:
        listed = text.removesuffix(" and others")
        names = []
        for item in listed.split(" and "):
            pieces = item.split(" ")
            layout = layout_of(join(map(shape_of, pieces)))
            # The cut may have gone through a group in braces.
            if not layout and "{" in item and join(pieces := _pieces_with_groups(item)) == item:
                layout = layout_of(join(map(shape_of, pieces)))
            if not layout:
                return None
            given, prefix, family, family_end = layout
            von = join(pieces[prefix]) if prefix else ""
            last = join(pieces[family])[:family_end]
            names.append(name_read(reader, item, join(pieces[given]), von, last))
        return names_read(reader, text, names, listed != text)

    return read
