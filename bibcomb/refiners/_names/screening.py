"""A quick look at a name list, which spares splitting the many that biber cannot object to."""

from bibcomb.combinators import absent, alt, chars_except, chars_in, eof, finder, regex, seq

_blanks = chars_in(" \n")
_text = chars_except("{},=")
_group = seq("{", alt(_text, seq("{", _text.optional(), "}")).many(), "}")
_backslash = regex(r"\\(?!.?[A-Za-z]*+\s)")  # a command would swallow the blanks after it
_telling_word = regex(r"(?:[Aa][Nn][Dd]|0)(?!\S)")
_word = seq(absent(_telling_word), alt(regex(r"[^\s{},=\\]++"), _group, _backslash).at_least(1))
_words = _word.joined_by(_blanks)
_name = seq(_words, seq(",", _blanks.optional(), _words).optional())
_harmless = finder(seq(regex(r"\A"), _name.joined_by(seq(_blanks, "and", _blanks)), eof))


def may_be_refused(text: str) -> bool:
    """False if `extended_names` is sure to accept the list. True means that it must be asked."""
    return not _harmless(text)
