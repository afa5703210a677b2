"""Repairs: the rules and the warnings of a grammar that reads damaged files.

The modules `landmarks`, `keys` and `values` hold rules to build such a grammar from.
docs/repairs.md has an example of each repair. The placeholders in the messages are those of
`bibcomb.problems`.
"""

from bibcomb._core.diagnostics import Problem, Severity
from bibcomb.combinators import Rule


class _Damage(Problem):
    example: str


def repair(problem: Problem, *, example: str, rule: Rule[object]) -> Rule[object]:
    """A rule that reads one kind of damage, and reports it.

    Args:
        problem: What to report, at the start of the text that the rule matches.
        example: A short .bib text with this damage. It stays on the problem, as `.example`.
        rule: The damaged text, or `nothing` for the place where something is missing.

    Returns:
        The rule, which now gives a diagnostic wherever it matches.
    """
    damage = _Damage(problem.code, problem.message, problem.hint, problem.severity)
    object.__setattr__(damage, "example", example)  # a Problem is frozen
    return rule.warn(damage)


def _warning(code: str, message: str, hint: str) -> Problem:
    return Problem(code, message, hint, Severity.WARNING)


MISSING_COMMA = _warning("missing-comma", "a comma is missing before $found", "add a comma here")
WRONG_COMMA = _warning("missing-comma", "$text was read as a comma", "write a comma instead")
DOUBLED_COMMA = _warning("doubled-comma", "there is a comma too many", "remove it")
MISSING_OPENER = _warning("missing-opener", 'the "{" before the key is missing', 'add "{" here')
UNCLOSED_ITEM = _warning(
    "unclosed-entry",
    "the item that starts on line $line is never closed, and was ended here",
    'add "}" here',
)
WRONG_CLOSER = _warning(
    "mismatched-bracket",
    "$text does not match the bracket that opens the item on line $line",
    "use the same kind of bracket at both ends",
)
EARLY_CLOSER = _warning(
    "stray-brace", "this bracket would end $key early, and was passed over", "remove it"
)

MISSING_KEY = _warning("missing-key", "the entry has no key, so it cannot be cited", "add a key")
ODD_KEY = _warning(
    "odd-key",
    "the key $key holds blanks, commas or braces, and was read whole",
    "use only letters, digits and : - _ . / in a key",
)
ODD_NAME = _warning(
    "odd-name",
    "the name $field holds blanks or brackets, or starts with a digit, and was read whole",
    "start it with a letter, and join its words with hyphens",
)
ODD_TYPE = _warning("odd-name", "the type $text holds blanks, and was read whole", "use one word")
MISSING_EQUALS = _warning(
    "missing-equals", 'the name $field is not followed by a single "="', "write name = {value}"
)

MISSING_VALUE = _warning(
    "missing-value", "$field has no value, and was read as empty", "write {} or remove it"
)
DANGLING_HASH = _warning(
    "missing-value", 'nothing follows the "#" in the value of $field', 'remove the "#"'
)
MISSING_HASH = _warning(
    "missing-value", 'a "#" is missing between two pieces of the @preamble', 'add "#" here'
)
BARE_VALUE = _warning(
    "bare-value", "the value of $field has no braces, and was read as text", "put it in braces"
)
TRAILING_TEXT = _warning(
    "bare-value",
    "the value of $field goes on after its closing brace or quote, and was read as one text",
    "put all of it in braces, or remove what follows",
)
UNCLOSED_VALUE = _warning(
    "unclosed-value",
    "the value of $field is never closed, and was ended here",
    "add the closing brace or quote",
)
UNOPENED_VALUE = _warning(
    "unopened-value",
    "the value of $field is closed but never opened",
    "add the opening brace or quote here",
)
UNBALANCED = _warning(
    "unbalanced-braces",
    "the braces in the value of $field do not balance, and were kept as they are",
    "add or remove a brace",
)
ESCAPED_BRACE = _warning(
    "escaped-brace",
    r"a lone \{ or \} in the value of $field was read as text, though tools count it as a brace",
    r"write \textbraceleft or \textbraceright",
)
ESCAPED_QUOTE = _warning(
    "escaped-quote",
    "a backslash in the value of $field was taken to hide a quote or brace, which it does not",
    r"put the value in braces, or write {\"o}",
)
INNER_QUOTE = _warning(
    "inner-quote",
    "quotes inside the quoted value of $field were read as text",
    "put the value in braces",
)
ODD_QUOTES = _warning(
    "odd-quotes",
    "the value of $field is between curly, single or unlike quotes",
    "put the value in braces",
)

INVISIBLE = _warning(
    "invisible-character", "the invisible $text was read as a blank", "replace it with a space"
)
UNDELIMITED_COMMENT = _warning(
    "bad-comment",
    "@comment has no brackets, and was taken to be the rest of its line",
    "write @comment{...}, or start the line with %",
)
BROKEN_COMMENT = _warning(
    "bad-comment",
    'the braces in this @comment do not balance, and it was ended at its last "}" line',
    "balance them, or take the entries inside out of the file",
)
STRAY_AT = _warning(
    "stray-at",
    '$text was read as plain text, though tools take each "@" for the start of an entry',
    'remove the "@", or write "(at)"',
)
STRAY_BRACE = _warning("stray-brace", 'this "}" closes nothing', "remove it")
MISSING_AT = _warning(
    "missing-at",
    'what looks like an entry has no "@", and was passed over',
    'add the "@" if the entry is wanted',
)

UNREADABLE_TEXT = Problem(
    "unreadable-text",
    "$text in $key is not a field, and was skipped",
    "write name = {value}, or remove it",
)
UNREADABLE_ITEM = Problem(
    "unreadable-item",
    'what follows this "@" cannot be read as an entry',
    'write @type{key, name = {value}}, or remove the "@"',
)


__all__ = [
    "BARE_VALUE",
    "BROKEN_COMMENT",
    "DANGLING_HASH",
    "DOUBLED_COMMA",
    "EARLY_CLOSER",
    "ESCAPED_BRACE",
    "ESCAPED_QUOTE",
    "INNER_QUOTE",
    "INVISIBLE",
    "MISSING_AT",
    "MISSING_COMMA",
    "MISSING_EQUALS",
    "MISSING_HASH",
    "MISSING_KEY",
    "MISSING_OPENER",
    "MISSING_VALUE",
    "ODD_KEY",
    "ODD_NAME",
    "ODD_QUOTES",
    "ODD_TYPE",
    "STRAY_AT",
    "STRAY_BRACE",
    "TRAILING_TEXT",
    "UNBALANCED",
    "UNCLOSED_ITEM",
    "UNCLOSED_VALUE",
    "UNDELIMITED_COMMENT",
    "UNOPENED_VALUE",
    "UNREADABLE_ITEM",
    "UNREADABLE_TEXT",
    "WRONG_CLOSER",
    "WRONG_COMMA",
    "repair",
]
