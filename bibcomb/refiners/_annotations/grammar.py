"""Data annotations as biber reads them: `=whole field; 1=first item; 2:family="a literal"`."""

from attrs import evolve

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import (
    BLANKS,
    DIGITS,
    Rule,
    absent,
    ahead,
    alt,
    char_in,
    chars_except,
    chars_in,
    eof,
    halt,
    seq,
    string,
    text_until,
)
from bibcomb.meaning import squeeze_and_trim
from bibcomb.refiners._annotations.value import Annotation


def _bad(cause: str) -> Problem:
    hint = (
        'write "=a" for the field, "2=a" for an item or "2:family=a" for a part, with ";" between'
    )
    return Problem("bad-annotation", f"cannot read the annotations $value: {cause}", hint)


NO_EQUALS = _bad('expected "=", but found $found')
NO_VALUE = _bad('nothing follows the "="')
LONG_NUMBER = _bad("no list has that many items")
MOST_DIGITS = 9

blanks = chars_in(BLANKS, least=0)
end = seq(blanks, ";" | eof)  # not even quotes or braces hide a semicolon from biber

item = char_in(DIGITS).times(1, MOST_DIGITS).text().map(int) << (
    absent(char_in(DIGITS)) | halt(LONG_NUMBER)
)
part = chars_except("=;")
closing_quote = seq('"', end)
literal = blanks >> '"' >> text_until(closing_quote | ";").where(bool) << '"'
terms = absent(end).expect(NO_VALUE) >> text_until(end, step=chars_except(BLANKS + ";"))
value = alt(literal.map(lambda text: (text, True)), terms.map(lambda text: (text, False)))


def _annotation(item: int | None, part: str | None, value: tuple[str, bool]) -> Annotation:
    # biber takes item 0 and the part "0" for none.
    part = None if part == "0" else part
    return Annotation(value[0], item or None, part, is_literal=value[1])


annotation: Rule[Annotation] = seq(
    item.optional() << string(":").optional(),
    part.optional() << string("=").expect(NO_EQUALS),
    value << ahead(end),
).combine(_annotation)
semicolons = chars_in(BLANKS + ";", least=0)
annotation_list = semicolons >> (absent(eof) >> annotation << semicolons).many()


def annotations(text: str, name: str = "default") -> tuple[Annotation, ...]:
    """The refiner. Of two annotations of the same thing, the later one counts."""
    found = annotation_list.read(squeeze_and_trim(text), NO_EQUALS)
    return tuple({(each.item, each.part): evolve(each, name=name) for each in found}.values())
