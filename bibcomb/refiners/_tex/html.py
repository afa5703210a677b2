"""The HTML that exporters leave in a value: entities, and the tags for formatting."""

import sys
import unicodedata
from html import unescape
from html.entities import html5
from string import ascii_letters, hexdigits

from bibcomb.combinators import (
    BLANKS,
    DIGITS,
    alt,
    any_char,
    char_in,
    chars_except,
    chars_in,
    digits,
    finder,
    seq,
    string,
)
from bibcomb.refiners._tex.arguments import lowered, raised
from bibcomb.refiners._tex.styles import Style

# Crossref and PubMed use the names of JATS, Scopus has `inf`, and Wiley has `scp`.
_STYLES = {
    **dict.fromkeys(["i", "em", "italic", "it"], Style.ITALIC),
    **dict.fromkeys(["b", "strong", "bold"], Style.BOLD),
    **dict.fromkeys(["sc", "scp", "smallcaps"], Style.SMALL_CAPS),
    **dict.fromkeys(["sub", "inf"], Style.SUBSCRIPT),
    "sup": Style.SUPERSCRIPT,
}
_SPAN_STYLES = {"nocase": Style.PROTECTED, "small-caps": Style.SMALL_CAPS, "italic": Style.ITALIC}
# IEEE Xplore wraps each formula in tags, ADS each star's name, and SPIE a whole title.
_UNSTYLED = """
    span u tt underline monospace roman a font small astrobj formula inline-formula tex tex-math
    math mrow mi mn mo mtext msub msup msubsup mover
""".split()
_BLOCKS = ("p", "br", "h3", "h4", "title", "sec")
_KNOWN = {*_STYLES, *_UNSTYLED, *_BLOCKS}
# Every tag of these vocabularies is markup.
_NAMESPACES = ("jats:", "mml:", "ce:")
_REWRITES = {Style.SUPERSCRIPT: raised, Style.SUBSCRIPT: lowered}
_LONGEST_SCRIPT = 20

name = seq(char_in(ascii_letters), chars_in(ascii_letters + DIGITS + ":-", least=0))
code = "#" >> (digits | seq(char_in("xX"), chars_in(hexdigits)))
# Some exporters escape their text twice, and write `&amp;lt;`.
entity = seq("&", string("amp;").many(), (name | code) << ";") | seq(
    "&", string("amp;").at_least(1)
)
attributes = seq(char_in(BLANKS), chars_except("<>=", least=0), "=", chars_except("<>"))
tag = seq("<", string("/").optional(), name, attributes.optional(), alt(" />", "/>", ">"))

_entities_and_text = finder(alt(chars_except("&"), entity, any_char))
_tags_and_text = finder(alt(chars_except("<"), tag, any_char))


def without_html(text: str, keeps_styles: bool) -> str:
    """The text with its entities decoded, and without formatting tags.

    Args:
        text: Converted text. A sign with the mark `LITERAL` after it starts no entity or tag.
        keeps_styles: Put the marks of a `Style` in place of a pair of tags.

    Returns:
        The text. A tag of another kind, or one that has no partner, is still in it.
    """
    if "&" in text and ";" in text:
        text = "".join([_decoded(piece) for piece in _entities_and_text(text)])
    if "<" in text and ">" in text:
        before, text = text, _without_tags(_tags_and_text(text), keeps_styles)
        if text != before and "  " not in before:
            text = " ".join(filter(None, text.split(" ")))
    return text


def _decoded(piece: str) -> str:
    if piece[0] != "&" or piece == "&":
        return piece
    name = piece[:-1].rpartition(";")[2].lstrip("&")
    start = "&" if name == "amp" else f"&{name};"
    if name[0] != "#":
        # ACM capitalises every word of a title, even `&amp;`.
        lowered_name = name.lower() if len(name) > 2 and name.istitle() else name
        return html5.get(f"{name};") or html5.get(f"{lowered_name};", start)
    number = int(name[2:10], 16) if name[1] in "xX" else int(name[1:9])
    if number > sys.maxunicode or len(name) > 10 or unicodedata.category(chr(number)) == "Cs":
        return start
    char = unescape(start)
    return " " if char.isspace() and char.isascii() else char or start


def _without_tags(pieces: list[str], keeps_styles: bool) -> str:
    opened: dict[str, list[int]] = {}
    gaps = []
    for index, piece in enumerate(pieces):
        if piece[0] != "<" or piece == "<":
            continue
        full_name = piece.strip("</>").split()[0].lower()
        name = full_name.partition(":")[2] if full_name.startswith(_NAMESPACES) else full_name
        if name == full_name and name not in _KNOWN:
            continue
        is_block = name in _BLOCKS
        if piece.endswith("/>") or (name == "br" and not _stands_as_a_word(pieces, index)):
            pieces[index] = ""
            gaps += [index] * is_block
        elif piece[1] != "/":
            opened.setdefault(name, []).append(index)
        elif opened.get(name):
            start = opened[name].pop()
            style = _style_of(name, pieces[start])
            if style is Style.ITALIC and _has_lost_its_blanks(pieces, start, index):
                pieces[start - 1] += " "
                if "".join(pieces[index + 1 : index + 2])[:1].isalpha():
                    pieces[index + 1] = " " + pieces[index + 1]
            _replace_pair(pieces, start, index, style, keeps_styles)
            gaps += [start, index] * is_block
    return _joined(pieces, set(gaps))


def _stands_as_a_word(pieces: list[str], index: int) -> bool:
    """As in "the <br> tag"."""
    before, after = "".join(pieces[index - 1 : index]), "".join(pieces[index + 1 : index + 2])
    return before[-1:] in " " and after[:1] in " "


def _has_lost_its_blanks(pieces: list[str], start: int, end: int) -> bool:
    """Crossref often has `of<i>Ulva lactuca</i>in`."""
    before, first_word = pieces[start - 1][-2:] if start else "", pieces[start + 1][:4]
    is_word = end == start + 2 and len(first_word) == 4 and first_word.istitle()
    return is_word and len(before) == 2 and before.isalpha() and before.islower()


def _style_of(name: str, opening_tag: str) -> Style | None:
    if name != "span":
        return _STYLES.get(name)
    return next((style for word, style in _SPAN_STYLES.items() if word in opening_tag), None)


def _replace_pair(
    pieces: list[str], start: int, end: int, style: Style | None, keeps_styles: bool
) -> None:
    pieces[start], pieces[end] = style.marks if style and keeps_styles else ("", "")
    if not keeps_styles and style in _REWRITES and end - start < _LONGEST_SCRIPT:
        pieces[start:end] = [
            _REWRITES[style]("".join(pieces[start:end])),
            *[""] * (end - start - 1),
        ]


def _joined(pieces: list[str], gaps: set[int]) -> str:
    """Where a paragraph or a line ended, a blank keeps the words apart."""
    kept: list[str] = []
    needs_blank = False
    for index, piece in enumerate(pieces):
        needs_blank |= index in gaps
        if needs_blank and piece.strip():
            kept.append(" " if kept and not kept[-1].endswith(" ") else "")
            piece, needs_blank = piece.lstrip(), False
        if piece and not needs_blank:
            kept.append(piece)
    return "".join(kept)
