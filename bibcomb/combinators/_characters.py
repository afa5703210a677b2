"""The smallest rules: those that match characters."""

from __future__ import annotations

import re
from math import inf

from bibcomb.combinators._expressions.nesting import Delimited
from bibcomb.combinators._expressions.terminals import (
    AnyItem,
    Characters,
    Constant,
    Literal,
    Position,
    Regex,
)
from bibcomb.combinators._patterns.syntax import is_one_character
from bibcomb.combinators._rule import END, Rule


def string(literal: str) -> Rule[str]:
    """Match exactly this text. Beside another rule, the bare string will do.

    Args:
        literal: The text. In a list of tokens, it matches one that is equal to it.

    Returns:
        A rule that gives the text.
    """
    return Rule(Literal(literal))


def keyword(*words: str) -> Rule[str]:
    """Match the first of these words that fits, in any ASCII letter case.

    Args:
        words: The words.

    Returns:
        A rule that gives the word as it is written.
    """
    return Rule(Regex(f"(?>(?ai:{'|'.join(map(re.escape, words))}))", " or ".join(words)))


def regex(pattern: str) -> Rule[str]:
    """Match a regular expression, and never give back any of what it matched.

    Args:
        pattern: It has no capturing groups, and its `.` matches a line end too.

    Returns:
        A rule that gives the matched text.
    """
    return Rule(Regex(pattern if is_one_character(pattern) else f"(?>{pattern})", pattern))


def char_in(chars: str) -> Rule[str]:
    """Match one of these characters.

    Args:
        chars: The characters.

    Returns:
        A rule that gives the character.
    """
    return Rule(Characters(chars, False))


def char_except(chars: str) -> Rule[str]:
    """Match one character that is not one of these.

    Args:
        chars: The characters.

    Returns:
        A rule that gives the character.
    """
    return Rule(Characters(chars, True))


def chars_in(chars: str, least: int = 1, most: int | None = None) -> Rule[str]:
    """Match the longest run of these characters.

    Args:
        chars: The characters.
        least: The length of the shortest run that counts.
        most: The length at which the run stops, if any.

    Returns:
        A rule that gives the run.
    """
    return Rule(Characters(chars, False, (least, inf if most is None else most)))


def chars_except(chars: str, least: int = 1, most: int | None = None) -> Rule[str]:
    """Match the longest run of any characters but these.

    Args:
        chars: The characters.
        least: The length of the shortest run that counts.
        most: The length at which the run stops, if any.

    Returns:
        A rule that gives the run.
    """
    return Rule(Characters(chars, True, (least, inf if most is None else most)))


def delimited(
    opener: str, closer: str, *, brackets: str = "{}", escaped: str = "", barred: str = ""
) -> Rule[str]:
    """Match text between two delimiters, without recursion and in linear time.

    Args:
        opener: The character that opens it.
        closer: The character that closes it.
        brackets: A pair that must balance inside, and that hides a closer. `""` if none does.
        escaped: The characters from which a backslash takes their meaning.
        barred: The characters that may stand only inside brackets.

    Returns:
        A rule that gives what is between the delimiters.

    Raises:
        ValueError: A delimiter is not one character, or `brackets` is not a pair.
    """
    return Rule(Delimited(opener, closer, brackets, escaped, barred))


def is_balanced(text: str) -> bool:
    """Tell whether the braces of a text pair up. A backslash hides nothing.

    Args:
        text: The text.

    Returns:
        Whether each `}` closes a `{`, and none is left open.
    """
    if "{" not in text:
        return "}" not in text
    depth = 0
    for brace in re.findall("[{}]", text):
        depth += 1 if brace == "{" else -1
        if depth < 0:
            return False
    return depth == 0


any_char: Rule[str] = Rule(AnyItem(".", "any character"))
rest: Rule[str] = Rule(Regex(".*+"))
at_start: Rule[str] = Rule(Position(r"\A", "the start of the text"))
eof: Rule[str] = Rule(END)
nothing: Rule[str] = Rule(Constant(""))
