"""The grammars of citations and file inclusions in LaTeX, Markdown and Typst documents.

Each is a rule for one step through a text. A step gives what it found, which is mostly nothing.
"""

import re
from enum import Enum, auto
from string import ascii_letters, punctuation
from typing import Any, NamedTuple

from bibcomb._core.source import Source
from bibcomb.combinators import (
    BLANKS,
    Rule,
    absent,
    ahead,
    alt,
    any_char,
    behind,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    eof,
    regex,
    rest,
    seq,
    string,
    text_until,
)
from bibcomb.combinators._bracket_cache import BracketCache

ALL = "*"


class Role(Enum):
    CITED = auto()
    PERHAPS_CITED = auto()  # it is no fault if no entry has this key
    DEFINED = auto()  # the document itself gives this name a meaning
    INCLUDED = auto()


class Finding(NamedTuple):
    role: Role
    name: str
    offset: int = 0  # from the start of its step


Step = Rule[list[Finding]]


def findings(step: Step, text: str) -> list[Finding]:
    """All that the steps find, with offsets from the start of the text."""
    offset, found = 0, list[Finding]()
    with BracketCache(Source(text)):
        while offset < len(text):
            result = step(text, offset)
            if result.status:
                found += (each._replace(offset=offset + each.offset) for each in result.value)
            offset = max(result.index, offset + 1)
    return found


def _as(role: Role, name: Rule[str]) -> Step:
    return name.map(lambda text: [Finding(role, text)])


def _skip(*rules: Rule[Any] | str) -> Step:
    return alt(*rules).result([])


def _all_of(steps: Rule[list[list[Finding]]]) -> Step:
    return steps.map(lambda found: [finding for each in found for finding in each])


def _between(opener: Rule[Any] | str, closer: Rule[Any] | str) -> Rule[object]:
    return seq(opener, text_until(closer), alt(closer, eof))


rest_of_line = chars_except("\r\n", least=0)
web_address = seq("://", chars_except(BLANKS + "[]()<>", least=0))

# LaTeX
_NO_CITATIONS = re.compile(
    r"(?:Declare|At|set|new|renew|Reset|Once|Use|mcite[a-z]|bibcite).*"
    r"|cite(?:style|text|form|left|right|mid|punct|dash|numfont|namefont|reset|setup|index.*)"
)
_LONGEST_NOTE = 500  # this much is searched, which also bounds how deep notes can nest
letters = chars_in(ascii_letters + "@")
comment = seq("%", rest_of_line)
gap = (chars_in(BLANKS) | comment).many()
group = delimited("{", "}")
argument = gap >> "{" >> chars_except("{}\\#", least=0).map(str.strip) << "}"


def command(*names: str) -> Rule[object]:
    return seq("\\", letters.where(names.__contains__))


def _command_like(pattern: str) -> Rule[object]:
    is_like = re.compile(pattern).fullmatch
    name = letters.where(lambda name: bool(is_like(name) and not _NO_CITATIONS.fullmatch(name)))
    return seq("\\", name, string("*").optional())


def _note(opener: str, closer: str) -> Step:
    """A note such as `[see][12]`, which may hold citations of its own."""
    note = gap >> delimited(opener, closer)
    found = note.map(lambda text: findings(value_step, text[:_LONGEST_NOTE]))
    return found.map(lambda inner: [Finding(role, name) for role, name, _ in inner])


def _keys(text: str) -> list[Finding]:
    # The mciteplus package marks a key with `*` to join it to the one before.
    keys = (key.strip() for key in text.split(","))
    return [Finding(Role.CITED, key.lstrip("*") or ALL) for key in keys if key]


key_text = (chars_except("{}\\#%") | comment.result("")).many().map("".join)
keys = (gap >> "{" >> key_text << "}").map(_keys)
notes = _all_of((_note("[", "]") | _note("<", ">")).many())
overall_notes = _all_of(_note("(", ")").many())
other_argument = _skip(seq(gap, group))
noted_keys = _all_of(seq(notes, keys))
volume_and_keys = _all_of(seq(notes, other_argument, noted_keys))
citation: Step = alt(
    _command_like(r"(?i)\w*volcites")
    >> _all_of(seq(overall_notes, _all_of(volume_and_keys.many()))),
    _command_like(r"(?i)\w*volcite|(?:foreign|hyphen|hybrid)\w*cquote") >> volume_and_keys,
    _command_like(r"(?i)\w*cites") >> _all_of(seq(overall_notes, _all_of(noted_keys.many()))),
    _command_like(r"(?i)\w*cite\w*|\w*cquote|bibentry|entrydata") >> noted_keys,
    seq(command("begin"), gap, "{displaycquote}") >> noted_keys,
    command("defbibentryset") >> _all_of(seq(_as(Role.DEFINED, argument), keys)),
)
# In a field's value or in a note, a `%` may be part of a web address.
value_step: Step = citation | _skip(chars_except("\\"), seq("\\", any_char))

bare_file_name = chars_in(" \t") >> chars_except(BLANKS + "\\{}%#")
inclusion = alt(
    command("input", "@input", "include", "subfile", "InputIfFileExists") >> argument,
    command("input") >> bare_file_name,
    command("import", "subimport", "inputfrom", "subinputfrom", "includefrom", "subincludefrom")
    >> string("*").optional()
    >> seq(argument, argument).combine(lambda folder, name: f"{folder or '.'}/{name}"),
)

_VERBATIM_ENVIRONMENTS = ("comment", "verbatim", "verbatim*", "Verbatim", "lstlisting", "minted")
_VERB_SIGNS = [sign for sign in punctuation if sign not in "*[{\\"]
verbatim = alt(
    *(_between(f"\\begin{{{name}}}", f"\\end{{{name}}}") for name in _VERBATIM_ENVIRONMENTS),
    seq(
        command("verb", "lstinline"),
        string("*").optional(),
        alt(*(seq(sign, chars_except(sign + "\n", least=0), sign) for sign in _VERB_SIGNS)),
    ),
    seq(command("url", "href", "path", "nolinkurl", "lstinline"), group),
)
end_of_branch = regex(r"\\(?:else|fi)(?![A-Za-z])")
start_of_branch = regex(r"\\if(?:x|num|dim|odd|case|defined|true|false|[hvm]mode)?(?![A-Za-z])")
inner_condition = _between(start_of_branch, command("fi"))
never_read = alt(
    seq(command("let"), gap, "\\", letters, regex(r"[\s=]*+\\iffalse")),  # this opens no branch
    seq(command("iffalse"), text_until(end_of_branch, inner_condition)),
    seq("\\end{document}", rest),
    # Elsewhere in a line, it is mostly under a condition.
    seq(behind(char_in("\r\n")), command("endinput"), rest),
)
tex_step: Step = alt(
    _skip(chars_except("\\%"), comment),
    citation,
    _as(Role.INCLUDED, inclusion),
    _skip(verbatim, never_read, seq("\\", letters | any_char)),
)

# What LaTeX writes for BibTeX, and what biblatex writes. Its newer versions add a section's number.
aux_step: Step = alt(
    command("citation") >> keys,
    command("abx@aux@cite") >> seq(group, ahead("{")).optional() >> keys,
    command("abx@aux@nociteall").result([Finding(Role.CITED, ALL)]),
    command("@input") >> _as(Role.INCLUDED, argument),
    _skip(chars_except("\\%"), comment, seq("\\", any_char)),
)

# Pandoc's Markdown. Inside a key, a punctuation mark must have a letter or a digit after it.
word = regex(r"\w+")
pandoc_key = alt(
    seq(word, seq(char_in(":.#$%&-+?<>~/"), word).many()).text(),
    "{" >> chars_except(BLANKS + "{}") << "}",
    string(ALL),
)
# pandoc-crossref and Quarto refer to figures and the like in the same way.
cross_reference = ahead(regex(r"(?i:fig|tbl|eq|sec|lst|thm|lem|cor|prp|def|exm|exr)[:-]"))
line_start = regex(r"(?<![^\r\n])[ \t>]*+")
blank_line = regex(r"\n[ \t\r]*+\n")


def _fenced(sign: str, length: int) -> Rule[object]:
    fence = seq(line_start, sign * length, chars_in(sign, least=0))
    opener = seq(fence, chars_except("`\r\n", least=0), ahead(char_in("\r\n")))
    return _between(opener, seq(fence, regex(r"[ \t]*+(?![^\r\n])")))


def _code_span(length: int) -> Rule[object]:
    ticks = seq("`" * length, absent("`"))
    return seq(ticks, text_until(ticks | blank_line, chars_in("`")), ticks)


code = alt(
    *(_fenced(sign, length) for sign in "`~" for length in (6, 5, 4, 3)),
    *map(_code_span, (1, 2, 3)),
    chars_in("`"),
)
link_target = seq("](", chars_except(BLANKS + "()", least=0))
# An `@` right after a letter or a digit is part of an e-mail address.
markdown_prose = seq(regex(r"[^\W_]+@?"), chars_in(" ,.;", least=0)).at_least(1).text()
html_comment = _between("<!--", "-->")
inline_step: Step = alt(
    _skip(markdown_prose),
    "@" >> cross_reference >> _as(Role.PERHAPS_CITED, pandoc_key),
    "@" >> _as(Role.CITED, pandoc_key),
    "(@" >> _as(Role.PERHAPS_CITED, pandoc_key) << ")",  # or a numbered example
    citation,
    "{{< include " >> _as(Role.INCLUDED, chars_except(BLANKS + ">")),
    _skip(code, html_comment, seq("\\", any_char), web_address, link_target),
)
line_end = regex(r"[ \t\r]*+\n")
indented_code = seq(
    blank_line | regex(r"(?<![\s\S])"),
    seq(line_end.many(), regex(r" {4}| {0,3}\t"), rest_of_line).at_least(1),
)
# Indented text is no code in a list, a footnote, a definition, a table, metadata, HTML or LaTeX.
margin = regex(r"(?<![^\r\n]) {0,3}+")
item_mark = regex(r"(?:[-+*:~]|\(?(?:\d++|[A-Za-z#]|[ivxlIVXL]++|@[\w-]*+)[.)])[ \t]|\[\^")
piece = code | html_comment | chars_except("`<\n")
initial = regex(r"[A-Z]\. \S")  # as in a name: a list needs two spaces after a capital
block_start = seq(margin, absent(initial), item_mark | regex(r"--|<[A-Za-z]|\\begin"))
nesting_block = seq(ahead(block_start), text_until(seq(blank_line, regex(r"\S")), piece)).text()
markdown_step: Step = alt(
    _skip(indented_code, seq(blank_line, line_end.many())),
    nesting_block.map(lambda text: findings(inline_step, text)),
    inline_step,
)

# Typst. `@name` is a citation unless the document has a label `<name>`.
label_name = seq(regex(r"[\w-]+"), seq(chars_in(".:"), regex(r"[\w-]+")).many()).text()
label = "<" >> label_name << ">"
blanks = chars_in(BLANKS, least=0)
quoted_text = '"' >> chars_except('"\r\n') << '"'
option_value = alt(chars_except(',()<["'), delimited("[", "]", brackets="[]"), quoted_text).many()
cite_options = seq(label_name, ":", option_value, ",", blanks).many()
cited_label = label | seq("label(", blanks) >> quoted_text
inner_comment = _between("/*", "*/")
block_comment = seq("/*", text_until("*/", inner_comment), alt("*/", eof))
file_list = seq("(", chars_except("()", least=0), ")")
full = regex(r"full:\s*+true")
call_arguments = (file_list | seq(absent(full), char_except("()"))).many().text()
typst_prose = seq(absent(alt("include", "import")), word, chars_in(" ,.;")).at_least(1).text()
typst_step: Step = alt(
    _skip(typst_prose),
    "@" >> _as(Role.CITED, label_name),
    seq(alt("cite(", "ref("), blanks, cite_options) >> _as(Role.CITED, cited_label),
    seq("bibliography(", call_arguments, full).result([Finding(Role.CITED, ALL)]),
    seq(alt("include", "import"), blanks, ahead(regex(r'"[^"@]*\.typ"')))
    >> _as(Role.INCLUDED, quoted_text),
    _as(Role.DEFINED, label),
    # In a string, this is an e-mail address or the name of a package.
    seq(word | '"', "@") >> _as(Role.PERHAPS_CITED, label_name),
    _skip(
        word,
        seq("\\", any_char),
        web_address,
        seq("//", rest_of_line),
        block_comment,
        _between("```", "```"),
        _between("`", "`"),
    ),
)
