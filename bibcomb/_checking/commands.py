"""The commands and characters of a value that a LaTeX engine cannot set."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import Self

from attrs import evolve, frozen

from bibcomb._checking.backends import BIBLATEX_STYLES, Backend, backends_of
from bibcomb._checking.latex_tables import (
    Engine,
    Repertoire,
    biber_accent,
    biber_symbol,
    is_known_package,
    package_of,
    repertoire,
)
from bibcomb._checking.styles import sentence_case
from bibcomb._checking.tex_modes import Failure, Mode, Token, scan, takes_an_argument
from bibcomb._core.diagnostics import Problem, Severity, printable
from bibcomb._core.kinds import Kind
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.data_model import is_only_for_biblatex
from bibcomb._resolving.record import context_of
from bibcomb.meaning import nfc
from bibcomb.refiners._tex.definitions import read_definitions
from bibcomb.refiners._tex.escape import escape
from bibcomb.refiners._tex.text import to_unicode

# A message names only the cause, so that the reports of one cause can be told by their message.
UNDEFINED = Problem(
    "unknown-command",
    "LaTeX does not define \\$name",
    'define it in a @preamble, or list it under "commands" in bibcomb.toml if the document does',
    Severity.WARNING,
)
NEEDS_PACKAGE = evolve(
    UNDEFINED,
    message="\\$name needs the package $package",
    hint='load it in the document, and list it under "packages" in bibcomb.toml',
)
NEEDS_BIBLATEX = evolve(
    UNDEFINED,
    message="\\$name is undefined after BibTeX: it needs biblatex and biber",
    hint="if the document uses those, check with the dialect biber",
)
LOWERED = evolve(
    UNDEFINED,
    message="BibTeX's styles lower \\$written here to \\$name, which is undefined",
    hint="put braces around it and its arguments",
)
NEEDS_MATH = evolve(
    UNDEFINED,
    message="\\$name works only in a formula",
    hint="put it between $ signs, with its arguments",
)
NEEDS_TEXT = evolve(
    UNDEFINED,
    message="\\$name does not work in a formula",
    hint="move it out, or put it in \\mbox{...}",
)
NEEDS_ARGUMENT = evolve(
    UNDEFINED,
    message="\\$name needs an argument, but its group or formula ends first",
    hint="write \\$name{...}, with the argument inside the braces",
)
UNDEFINED_ENVIRONMENT = evolve(UNDEFINED, message="LaTeX does not define the environment $name")
VERB_IN_BIBLATEX = evolve(
    UNDEFINED, message="\\verb does not work in biblatex", hint="write \\path, \\url or \\texttt"
)
UNSUPPORTED = Problem(
    "unsupported-character", "$engine cannot set $what", "$advice", Severity.WARNING
)
LEFT_OUT = evolve(
    UNSUPPORTED,
    message="the default font of $engine lacks $what, and nothing is printed in that place",
)
CHARACTER_NEEDS_TEXT = evolve(
    UNSUPPORTED, message="$engine cannot set $what in a formula", hint="move it out of the formula"
)
DECODED = evolve(
    UNSUPPORTED, message="biber turns $written into $what, which $engine cannot set", hint="$advice"
)

_NOT_PLAIN = re.compile(r"[^ -~\t\r\n]")
_INPUT = re.compile(r"\\input\s*\{?([A-Za-z]+)")
_GROUP_END = re.compile(r"\s*\}")
_FORMULA_END = re.compile(r"\s*[}$]")
_ENVIRONMENT = re.compile(r"\{([A-Za-z]{1,40})\*?\}")
_ACCENTED = re.compile(r"\s*\{?\s*(?:\\([A-Za-z]+)|([^\W\d_])(?![^\W\d_]+\}))")
# By Unicode's tag for a variant of a character, how to make that variant of the plain one.
_COMPATIBLE_FORMS = {
    "<sub>": "\\textsubscript{%s}",
    "<super>": "\\textsuperscript{%s}",
    "<wide>": "%s",
    "<compat>": "%s",
    "<small>": "%s",
}
_PRIMES = {"′": "$'$", "″": "$''$"}
_SCRIPTS = {
    "CJK HIRAGANA KATAKANA KATAKANA-HIRAGANA IDEOGRAPHIC": "Chinese and Japanese characters",
    "HANGUL": "Korean letters",
    **{
        script.upper(): f"{script} letters"
        for script in "Cyrillic Arabic Hebrew Thai Devanagari Armenian Georgian".split()
    },
}
_SCRIPT_BY_WORD = {word: name for words, name in _SCRIPTS.items() for word in words.split()}


@frozen
class Run:
    """One way to typeset a bibliography. `defines` knows the preamble's and the user's commands."""

    engine: Engine
    backend: Backend
    packages: frozenset[str]
    defines: Callable[[str], bool]
    is_certain: bool  # If the backend is only a possibility, its harm to sound TeX is left out.

    @classmethod
    def of(
        cls,
        bibliography: Bibliography,
        engine: Engine,
        backend: Backend,
        commands: Collection[str],
        packages: Collection[str],
    ) -> Self:
        """The run of a document that adds these commands and packages to those of the preamble."""
        inputs = _INPUT.findall(bibliography.preamble)
        loaded = frozenset([*packages, *inputs])
        in_preamble = context_of(bibliography.records[0]).expander().defines
        # An unknown file that the preamble reads may define any new command.
        is_open = not all(map(is_known_package, inputs))
        existing = repertoire(engine, backend.name, loaded).commands

        def defines(name: str) -> bool:
            return name in commands or in_preamble(name) or (is_open and name not in existing)

        is_named = len(backends_of(bibliography.dialect)) == 1
        is_certain = is_named or any(map(is_only_for_biblatex, bibliography.records))
        return cls(engine, backend, loaded, cache(defines), is_certain)

    @property
    def known(self) -> Repertoire:
        return repertoire(self.engine, self.backend.name, self.packages)

    def failures(self, value: str, is_lowered: bool, kind: Kind | None) -> Iterator[Failure]:
        """What cannot be set in a value. `is_lowered` is for one whose case styles change."""
        if "\\" not in value and not _NOT_PLAIN.search(value):
            return
        if self.backend.decodes_text and kind is Kind.RANGES:
            value = "".join("-" if unicodedata.category(char) == "Pd" else char for char in value)
        styled = sentence_case(value) if is_lowered and self.backend.changes_case else value
        own = read_definitions(value) if "def" in value or "command" in value else {}
        decodes = self.is_certain and self.backend.decodes_text
        accented = 0  # the offset up to which biber has made one character of the text
        for token in scan(styled).tokens:
            if token.mode is Mode.LITERAL or token.command in own:
                continue
            if not token.command:
                yield from self._of_characters(token)
            elif token.offset < accented:
                continue
            elif self.is_certain and self.backend.stores_fields and token.command == "verb":
                yield Failure(token.offset, VERB_IN_BIBLATEX, {})
            elif decodes and (decoded := _decoded(token, value)):
                text, accented = decoded
                yield from self._of_decoded(token, text, value[token.offset : accented])
            elif not (token.command.isspace() or self.defines(token.command)):
                yield from self._of_command(token, value)

    def _of_command(self, token: Token, value: str) -> Iterator[Failure]:
        name, known = token.command, self.known
        written = value[token.offset + 1 : token.offset + 1 + len(name)]
        details = {"name": printable(name)[:40], "written": written[:40]}
        end = token.offset + len(token.text)
        if name in known.commands:
            closer = _FORMULA_END if token.mode is Mode.MATH else _GROUP_END
            if takes_an_argument(name) and closer.match(value, end):
                yield Failure(token.offset, NEEDS_ARGUMENT, details)
            elif name == "begin" and (environment := _ENVIRONMENT.match(value, end)):
                if not self._may_have_environment(environment[1]):
                    yield Failure(token.offset, UNDEFINED_ENVIRONMENT, {"name": environment[1]})
            elif token.mode is Mode.TEXT and name in known.only_in_math:
                yield Failure(token.offset, NEEDS_MATH, details)
            elif token.mode is Mode.MATH and name in known.only_in_text:
                letter = to_unicode(value[token.offset : token.offset + 8])[:1]
                # An accent does work there, if the font has it with its letter as one glyph.
                if not (biber_accent(name) and self._works_in_math(letter)):
                    yield Failure(token.offset, NEEDS_TEXT, details)
        elif written in known.commands or self.defines(written):
            yield Failure(token.offset, LOWERED, details)
        elif package := package_of(written):
            yield Failure(token.offset, NEEDS_PACKAGE, {"name": written, "package": package})
        elif written in repertoire(self.engine, BIBLATEX_STYLES.name, self.packages).commands:
            yield Failure(token.offset, NEEDS_BIBLATEX, {"name": written})
        else:
            yield Failure(token.offset, UNDEFINED, {"name": printable(written)[:40]})

    def _may_have_environment(self, name: str) -> bool:
        # The tables do not list the environments of packages.
        return bool(self.packages) or name in self.known.commands or self.defines(name)

    def _works_in_math(self, letter: str) -> bool:
        known = self.known
        is_composed = not letter.isascii() and letter in known.characters
        return is_composed and letter not in known.characters_only_in_text

    def _of_characters(self, token: Token) -> Iterator[Failure]:
        known = self.known
        # Biber composes a letter with its accents, and so do the Unicode engines.
        composes = self.backend.decodes_text or self.engine != "pdflatex"
        for char in dict.fromkeys(_NOT_PLAIN.findall(nfc(token.text) if composes else token.text)):
            if char not in known.characters:
                problem = UNSUPPORTED if self.engine == "pdflatex" else LEFT_OUT
            elif token.mode is Mode.MATH and char in known.characters_only_in_text:
                problem = CHARACTER_NEEDS_TEXT
            else:
                continue
            details = {"engine": self.engine, "what": _named(char), "advice": self._advice(char)}
            yield Failure(token.offset + max(token.text.find(char), 0), problem, details)

    def _of_decoded(self, token: Token, text: str, written: str) -> Iterator[Failure]:
        known = self.known
        unusable = known.characters_only_in_text if token.mode is Mode.MATH else ()
        if all(c in known.characters and c not in "&%$" and c not in unusable for c in text):
            return
        written = written.strip() + "}" * (written.count("{") - written.count("}"))
        if text in "&%$":
            advice = f"write \\{text}"
        elif text[0] in "ıȷ":
            advice = f"write \\{token.command}{{{'i' if text[0] == 'ı' else 'j'}}}"
        else:
            advice = "run biber with --output-safechars"
        points = " ".join(f"U+{ord(char):04X}" for char in text)
        what = f"a bare {points}" if unicodedata.combining(text[0]) else f'"{text}" ({points})'
        details = {"engine": self.engine, "written": written, "what": what, "advice": advice}
        yield Failure(token.offset, DECODED, details)

    def _advice(self, char: str) -> str:
        category = unicodedata.category(char)
        if char == "\ufffd" or "\x80" <= char <= "\x9f":
            return "it is left from a wrong encoding: retype the word"
        if category in ("Cc", "Cf", "Co", "Zl", "Zp"):
            return "delete it"
        if category == "Zs":
            return "write an ordinary space, or \\,"
        if category == "Mn":
            return "write the letter with its accent as one character, or with a command"
        if spelling := _spelling(char):
            return f"write {spelling}"
        if self.engine == "pdflatex":
            return "load a package for it, or use xelatex or lualatex with a font that has it"
        return "choose a font that has it, with fontspec"


def _decoded(token: Token, value: str) -> tuple[str, int] | None:
    """The characters that biber makes of the command, and the offset at which their source ends."""
    end = token.offset + len(token.text)
    if symbol := biber_symbol(token.command):
        return symbol, end
    mark = biber_accent(token.command)
    base = _ACCENTED.match(value, end)
    if mark and base and (letter := base[2] or biber_symbol(base[1])):
        return nfc(letter + mark), base.end()
    # Before a group of no letter or of several, as in `\t{oo}`, biber puts the mark on the brace.
    if mark and token.command.isalpha() and value.startswith("{", end):
        return mark, end
    return None


def _named(char: str) -> str:
    name = unicodedata.name(char, "")
    if not char.isspace() and (script := _SCRIPT_BY_WORD.get(name.partition(" ")[0])):
        return script
    shown = f'"{char}"' if unicodedata.category(char)[0] in "LNPS" else "the character"
    return f"{shown} (U+{ord(char):04X}{', ' if name else ''}{name.lower()})"


def _spelling(char: str) -> str | None:
    """A way to write the character that needs no package."""
    plain = unicodedata.normalize("NFKC", char)
    form = _COMPATIBLE_FORMS.get(unicodedata.decomposition(char).partition(" ")[0])
    spellings = escape(char), form % escape(plain) if form else "", _PRIMES.get(char, "")
    return next((each for each in spellings if each and each.isascii()), None)
