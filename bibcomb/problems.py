"""The syntax problems that most dialects share, for use with `expect`, `halt` and `warn`.

In a message, `$found` is the text at the place, `$text` what the rule matched, `$key` and `$field`
the entry and field being read, `$line` the line where that began, and `$tool` the dialect's tool.
"""

from bibcomb._core.diagnostics import Problem, Severity

MISSING_TYPE = Problem(
    "missing-type",
    'expected an entry type such as "article" after "@", but found $found',
    'an "@" always starts an entry; if this is not one, remove it',
)
MISSING_OPENER = Problem(
    "missing-opener",
    'expected "{" after the entry type, but found $found',
    'add "{" here, or remove the "@" if this is not an entry',
)
MISSING_KEY = Problem(
    "missing-key",
    "expected a citation key, but found $found",
    "write a key and a comma first, as in @book{venn2011,",
)
MISSING_COMMA_AFTER_KEY = Problem(
    "missing-comma",
    'expected "," after the key $key, but found $found',
    "add a comma here, or take blanks and punctuation out of the key",
)
MISSING_COMMA = Problem(
    "missing-comma",
    "expected a comma or the end of the entry after the field $field, but found $found",
    "add a comma after the value, or put all of the value in braces",
)
MISSING_NAME = Problem(
    "missing-name",
    "expected a name, but found $found",
    "write name = {value}, with a name that starts with a letter",
)
MISSING_EQUALS = Problem(
    "missing-equals",
    'expected "=" after the name $field, but found $found',
    "write name = {value}, with no blanks in the name",
)
MISSING_VALUE = Problem(
    "missing-value",
    "expected a value for $field, but found $found",
    "write the value in braces, or {} for none",
)
UNCLOSED_VALUE = Problem(
    "unclosed-value",
    "the value of $field, which starts on line $line, is never closed",
    "count its braces and quotes: a backslash does not hide one",
)
UNBALANCED_BRACES = Problem(
    "unbalanced-braces",
    'the value of $field has a "}" that closes nothing',
    "add the closing quote, or balance the braces",
)
UNCLOSED_ITEM = Problem(
    "unclosed-entry",
    "expected the closing bracket of the item that starts on line $line, but found $found",
    'close it with "}"',
)
UNCLOSED_BRACKET = Problem(
    "unclosed-entry",
    "the bracket that opens this item is never closed",
    "count the brackets in the item, and add the one that is missing",
)
BAD_COMMENT = Problem(
    "bad-comment",
    "@comment needs its text between brackets that balance",
    "write @comment{...}, or start the line with %",
)
STRAY_FIELD = Problem(
    "stray-field",
    "what looks like a field stands outside any entry, so $tool passes over it",
    'look above for a "}" too many, or a missing "@"',
    Severity.WARNING,
)

__all__ = [
    "BAD_COMMENT",
    "MISSING_COMMA",
    "MISSING_COMMA_AFTER_KEY",
    "MISSING_EQUALS",
    "MISSING_KEY",
    "MISSING_NAME",
    "MISSING_OPENER",
    "MISSING_TYPE",
    "MISSING_VALUE",
    "STRAY_FIELD",
    "UNBALANCED_BRACES",
    "UNCLOSED_BRACKET",
    "UNCLOSED_ITEM",
    "UNCLOSED_VALUE",
]
