"""Names as BibTeX reads them: `First von Last`, `von Last, First` and `von Last, Jr, First`."""

import re
from string import ascii_letters

from bibcomb._core.diagnostics import Problem, Severity, quote
from bibcomb.combinators import (
    BLANKS,
    alt,
    braced,
    char_in,
    chars_except,
    chars_in,
    finder,
)
from bibcomb.refiners._names.common_forms import plain_name, plain_names
from bibcomb.refiners._names.lists import (
    SEPARATOR_HINT,
    Remarks,
    list_cutter,
)
from bibcomb.refiners._names.value import Name, Names, name_read, names_read

TOO_MANY_COMMAS = Problem("name-commas", "the name $name has more than two commas", SEPARATOR_HINT)
TRAILING_COMMA = Problem("name-commas", "the name $name ends with a comma", "remove the comma")

# Hyphens and ties part words even after a backslash, so `Pe\~na` is two.
JOINERS = "-~"
GAPS = BLANKS + JOINERS

list_items = list_cutter(chars_except(BLANKS + "{}") | braced, BLANKS)
word = alt(chars_except(GAPS + ",{}"), braced).at_least(1)
_tokens = finder(alt(word, chars_in(GAPS), ","))

# The case of a word is that of its first clue. A group is a clue only if it starts `{\`.
ascii_letter = char_in(ascii_letters)
_clues = finder(alt(ascii_letter, braced))
_COMMAND_AND_LETTER = re.compile(r"\{\\([A-Za-z\x80-\U0010ffff]*+)[^A-Za-z]*+(.?)")
_LETTER_COMMANDS = {"i", "j", "oe", "ae", "aa", "o", "l", "ss", "OE", "AE", "AA", "O", "L"}

_BLANK_RUN = re.compile(f"[{BLANKS}]+")


def classic_names(text: str) -> Names:
    if (plain := plain_names(classic_names, text)) is not None:
        return plain
    remarks = Remarks(text, Severity.ERROR)
    names = [
        plain_name(classic_names, item) or _name(item, at, remarks) for at, item in list_items(text)
    ]
    others = bool(names) and names[-1].family == "others" and names[-1] == Name(family="others")
    if others:
        names.pop()
    return names_read(classic_names, text, names, others, tuple(remarks.made))


def _name(written: str, offset: int, remarks: Remarks) -> Name:
    trimmed = written.rstrip(GAPS + ",")
    words: list[str] = []
    joints: list[str] = []  # what stands before each word
    commas: list[int] = []  # how many words stand before each comma
    joint = ""
    for token in _tokens(trimmed):
        if token == ",":
            commas.append(len(words))
            joint = " "
            if len(commas) == 3:
                remarks.add(TOO_MANY_COMMAS, offset, name=quote(written))
        elif token[0] in GAPS:
            joint = joint or (token[0] if token[0] in JOINERS else " ")
        else:
            words.append(_BLANK_RUN.sub(" ", token) if "{" in token else token)
            joints.append(joint)
            joint = ""
        offset += len(token)
    if (comma := written.find(",", len(trimmed))) >= 0:
        remarks.add(TRAILING_COMMA, offset + comma - len(trimmed), name=quote(written))

    def part(start: int, end: int) -> str:
        if end - start < 2:
            return words[start] if start < end else ""
        return words[start] + "".join([joints[i] + words[i] for i in range(start + 1, end)])

    count = len(words)
    family_end = commas[0] if commas else count
    lower = [i for i in range(family_end - 1) if _is_lower(words[i])]
    if commas:
        # The prefix starts at the first word, whatever the case of that word.
        prefix, family = 0, lower[-1] + 1 if lower else 0
        suffix_end = commas[:2][-1]
        given, suffix = part(suffix_end, count), part(family_end, suffix_end)
    else:
        prefix, family = (lower[0], lower[-1] + 1) if lower else (_last_compound(joints),) * 2
        given, suffix = part(0, prefix), ""
    return name_read(
        classic_names, written or ",", given, part(prefix, family), part(family, family_end), suffix
    )


def _last_compound(joints: list[str]) -> int:
    """Where the last word starts, counting as one those that hyphens join."""
    start = max(len(joints) - 1, 0)
    while start and joints[start] == "-":
        start -= 1
    return start


def _is_lower(token: str) -> bool:
    if "A" <= token[0] <= "Z":
        return False
    for clue in _clues(token):
        if special := _COMMAND_AND_LETTER.match(clue):
            command, letter = special.groups()
            return (command if command in _LETTER_COMMANDS else letter).islower()
        if clue[0] != "{":
            return clue.islower()
    return False
