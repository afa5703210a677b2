"""The text for a command that no table has."""

from bibcomb.refiners._tex.packages import symbol

# A lost blank or brace runs these into the next word: `En\sslin`, `Alzheimer\textquotesingles`.
_LETTERS = ("ss", "ae", "oe", "aa", "o", "l")
_FONTS = ("emph", "textit", "textbf", "textsc", "textrm", "mathrm")
_SHORTEST_SIGN, _LONGEST_SIGN = len("textmu"), len("textquotedblright")


def run_together(name: str, is_inside_word: bool) -> str | None:
    """The text for a name that is a known command and then ordinary letters."""
    if name == "n" or (name[0] == "n" and name[1:].istitle()):
        return " " + name[1:]  # a line end, as a programming language writes it
    for font in _FONTS:
        if name.startswith(font) and not name.removeprefix(font).islower():
            return name.removeprefix(font)
    commands: tuple[str, ...] = _LETTERS if is_inside_word and name.islower() else ()
    if name.startswith(("text", "backslash")):
        commands = tuple(name[:size] for size in range(_LONGEST_SIGN, _SHORTEST_SIGN - 1, -1))
    for command in commands:
        if name.startswith(command) and (text := symbol(command)):
            return text + name.removeprefix(command)
    return None


def is_markup(name: str, is_spaced: bool, before: str, after: str, after_that: str) -> bool:
    r"""Whether the command gives no text of its own, as in `\pkg{x}` and `{\smc x}`.

    Any other is taken for a logo or an abbreviation, such as `\XML`.

    Args:
        name: The command's name.
        is_spaced: Whether a blank follows the name.
        before: The token before it.
        after: The token after it.
        after_that: The next one.
    """
    is_abbreviation = (name.isupper() and len(name) > 1) or (is_spaced and not name.islower())
    has_argument = after == "{" and after_that != "}" and not is_abbreviation
    return has_argument or (before == "{" and after != "}" and name.islower() and is_spaced)
