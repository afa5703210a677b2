"""The value of a field in a damaged item: each reading that may be meant, the likeliest first."""

from collections.abc import Callable

from bibcomb import repairs
from bibcomb._core.diagnostics import Problem
from bibcomb._core.nodes import PartKind, Value
from bibcomb.combinators import (
    Rule,
    absent,
    ahead,
    alt,
    braced,
    char_in,
    delimited,
    is_balanced,
    nothing,
    quoted,
    regex,
    seq,
    text_until,
)
from bibcomb.repairs.landmarks import (
    address,
    commas,
    field_head,
    inline,
    item_head,
    item_is_over,
    line_end,
    more_fields,
    more_text,
    near,
    next_field,
    next_item,
    short_field_head,
    stride,
    sure_field_head,
    up_to,
)

_OPENING_QUOTES, _CLOSING_QUOTES = "“”„‘’«»'`", "\"“”‘’«»'"
_one_field = up_to(next_field | seq(line_end, near, item_head))


def _is_tight(text: str) -> bool:
    """Does a delimited value hold no other field, and not end in the entry's own bracket?"""
    ends_alone = text.rstrip(" \t").endswith(("\r", "\n"))
    return not ends_alone and _one_field(text, 0).index == len(text)


def _is_paired(text: str) -> bool:
    return is_balanced(text) and text.count('"') % 2 == 0


_literal = braced.part("braced") | quoted.part("quoted")
_escaped_braces = delimited("{", "}", escaped="{}\\").warn(repairs.ESCAPED_BRACE)
_escaped_quotes = delimited('"', '"', escaped='"{}\\').warn(repairs.ESCAPED_QUOTE)
_comma = seq(near, commas).optional()


def _item_end(closers: str) -> Rule[object]:
    """The last closing bracket, with the rest of its line to itself."""
    another = seq(_comma, near, char_in(closers))
    last = seq(char_in(closers), absent(more_fields | more_text | another))
    return seq(_comma, near, last, commas.optional(), line_end | next_item)


def damaged_value(atom: Rule[object], slack: Rule[object], closers: str) -> Rule[object]:
    """What comes after a field's `=`, in an item that one of `closers` should end.

    `atom` is the grammar's number or macro, and `slack` what it allows between tokens.
    """
    # What may come after a value that is whole.
    follows = alt(
        _item_end("})"),
        seq(seq(near, commas) | line_end, near, field_head),
        seq(near, sure_field_head),
        seq(regex(r'(?<=[}"])'), near, short_field_head),
    ).text()
    ends = (follows | seq(_comma, item_is_over)).text()
    stray_closers = seq(regex(r"(?:\s*+[})]){1,99}"), follows)

    # What ends a value that is not whole. In running text, a bracket may just be a bracket.
    closer = seq(char_in(closers), absent(more_fields | more_text), commas.optional())
    sure_end = seq(line_end, near, closer, line_end) | seq(near, closer, next_item)
    landmark = next_field | seq(seq(inline, commas).optional(), sure_end | next_item)
    open_text = up_to(landmark)
    closed_text = up_to(seq(char_in("}" + _CLOSING_QUOTES), ends) | landmark)
    bare_end = regex(r"\s++%") | seq(absent("%"), _item_end(closers) | landmark)
    next_on_line = seq(inline, commas, inline, short_field_head) | seq(
        regex(r"\s++"), sure_field_head
    )
    bare_text = text_until(bare_end | next_on_line, stride)
    bare_address = seq(ahead(address), text_until(regex(r"\s") | bare_end, stride), ahead(ends))

    def between(
        openers: str, closing: str, problem: Problem, test: Callable[[str], bool] = is_balanced
    ) -> Rule[object]:
        opener = char_in(openers) if openers else nothing
        kind: PartKind = "braced" if openers in "{" else "quoted"
        content = closed_text.where(test).role("content")
        return seq(opener, content, char_in(closing), ahead(ends)).warn(problem).part(kind)

    def unclosed(opener: str, content: Rule[str]) -> Rule[object]:
        missing = nothing.warn(repairs.UNCLOSED_VALUE)
        kind: PartKind = "quoted" if opener == '"' else "braced"
        return seq(opener, content.role("content"), missing).part(kind)

    def bare(content: Rule[object]) -> Rule[object]:
        return content.warn(repairs.BARE_VALUE).part("bare")

    nothing_there = ahead(ends | seq(near, commas))
    dangling_hash = seq(slack, seq("#", nothing_there).warn(repairs.DANGLING_HASH))
    sound_end = ahead(ends | seq(inline, commas, line_end)) | dangling_hash

    def whole(literal: Rule[str], kind: PartKind, escaped: Rule[object]) -> Rule[object]:
        """The piece is whole, and the damage lies elsewhere or is a backslash."""
        tight = literal.where(_is_tight)
        escaped = seq(escaped.part(kind), ahead(follows))
        closed = alt(
            seq(literal.part(kind), ahead(follows)),
            escaped,
            seq(literal.part(kind), ahead(stray_closers)),
            seq(tight.part(kind), sound_end),
        )
        return seq(ahead(literal), closed) | escaped

    def goes_on_after(literal: Rule[str]) -> Rule[object]:
        whole_text = bare_text.where(is_balanced).warn(repairs.TRAILING_TEXT)
        return seq(ahead(literal.where(_is_tight)), whole_text.part("bare"))

    # Within each kind, readings whose braces balance come first.
    from_brace = alt(
        whole(braced, "braced", _escaped_braces),
        goes_on_after(braced),
        seq(ahead(seq("{", closed_text, '"')), between("{", '"', repairs.ODD_QUOTES, _is_paired)),
        unclosed("{", open_text.where(is_balanced)),
        between("{", "}", repairs.UNBALANCED, bool),
        unclosed("{", open_text),
    )
    from_quote = alt(
        whole(quoted, "quoted", _escaped_quotes),
        seq(
            ahead(seq('"', closed_text, char_in(_CLOSING_QUOTES))),
            between('"', '"', repairs.INNER_QUOTE)
            | between('"', '"', repairs.UNBALANCED, bool)
            | between('"', _CLOSING_QUOTES, repairs.ODD_QUOTES),
        ),
        goes_on_after(quoted),
        unclosed('"', open_text.where(is_balanced)),
        between('"', "}", repairs.ODD_QUOTES),
        unclosed('"', open_text),
    )
    from_neither = alt(
        seq(atom, ahead(stray_closers) | sound_end),
        seq(absent("``"), between(_OPENING_QUOTES, _CLOSING_QUOTES, repairs.ODD_QUOTES)),
        seq(between("", '}"', repairs.UNOPENED_VALUE, _is_paired), ahead(follows)),
        bare(bare_address),
        bare(bare_text),
    )
    last = alt(seq(ahead("{"), from_brace), seq(ahead('"'), from_quote), from_neither)

    # Only the last piece is mended. In `C# and F#`, no piece is joined to another.
    earlier = seq(_literal | atom, slack, "#", absent(ends), slack).many()
    is_text = ahead(regex(r'\w++#(?!\s*+[{"]|\w++#\s*+[{"])'))
    mended = seq(is_text, last) | seq(earlier, last)
    sound = (_literal | atom).joined_by(seq(slack, "#", slack))
    return alt(
        seq(slack, sound.node(Value), ahead(follows)),
        nothing_there.warn(repairs.MISSING_VALUE).node(Value),
        seq(slack, mended.node(Value)),
    )


__all__ = ["damaged_value"]
