"""One new entry as text, checked against all the usual dialects at once."""

import re
import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from bibcomb._core.diagnostics import ParseError, fill, quote
from bibcomb._core.kinds import Kind
from bibcomb._core.limits import limits_or_default
from bibcomb._dialect.registry import DEFAULT_DIALECT, USUAL_DIALECTS, get_dialect
from bibcomb._resolving.data_model import field_kind
from bibcomb._writing import validation
from bibcomb._writing.options import Arranger, FieldLine, Options
from bibcomb._writing.rereading import Rereader
from bibcomb._writing.values import atoms_of
from bibcomb.meaning import ascii_lower, nfc
from bibcomb.refiners._names.screening import may_be_refused

# Any other key is put to each dialect's grammar.
_is_ordinary_key = re.compile(r"[\w:./+-]+").fullmatch
_KINDS_OF_WORD = {"key": "a key", "entry_type": "an entry type", "field": "a field name"}


def _warn(problem: str) -> None:
    warnings.warn(f"{problem}; it is written as it was read", stacklevel=3)


@lru_cache(maxsize=1000)
def _holds_names(field: str) -> bool:
    return field_kind(field.lower()) is Kind.NAMES


class EntryWriter:
    def __init__(self, options: Options, allows_repeated_keys: bool) -> None:
        self._options, self._allows_repeated_keys = options, allows_repeated_keys
        self._dialects = [get_dialect(name) for name in USUAL_DIALECTS]
        self._rereaders = [Rereader(dialect, limits_or_default(None)) for dialect in self._dialects]
        self._default = Rereader(get_dialect(DEFAULT_DIALECT), limits_or_default(None))
        self._triggers = [veto.trigger for dialect in self._dialects for veto in dialect.vetoes]
        self._arranger = Arranger(options, self._default.dialect.fold_name)
        self._lines = lru_cache(maxsize=2000)(self._checked_lines)
        self._checked: set[tuple[str, str, bool]] = set()
        self._keys: dict[str, str] = {}

    def preamble(self, text: str) -> str:
        for dialect in self._dialects:
            if dialect.judge_preamble and (problem := dialect.judge_preamble(text)):
                _warn(fill(problem.message, {"tool": dialect.tool}))
        try:
            return f"@{self._arranger.cased('preamble')}{{{self._delimited(text)}}}\n"
        except ValueError as error:
            raise ValueError(f"in the preamble: {error}") from None

    def string(self, name: str, text: str) -> str:
        try:
            validation.check_macro(self._default, validation.require_text("its name", name))
            written = self._delimited(validation.require_text("its text", text))
        except (TypeError, ValueError) as error:
            # No value needs it, as macros are expanded in an export.
            warnings.warn(f"the @string {quote(str(name))} is left out: {error}", stacklevel=2)
            return ""
        return f"@{self._arranger.cased('string')}{{{name} = {written}}}\n"

    def entry(
        self,
        entry_type: str,
        key: str,
        fields: Sequence[tuple[str, Any]],
        month_macro: str | None,
        was_read: bool,
    ) -> str:
        """`was_read` says that the entry comes from a .bib file, where it stood as it is.

        A key or a name that only some dialects read is then kept, with a warning.
        """
        self._check_key(key, was_read)
        with validation.naming(key):
            self._check_word("entry_type", entry_type, was_read)
            lines = self._lines(tuple([name for name, _ in fields]), was_read)
        written = [f"@{self._arranger.cased(entry_type)}{{{key}"]
        try:
            for position, _, head, _ in lines:
                name, value = fields[position]
                if month_macro and name == "month":
                    written.append(head + month_macro)
                else:
                    write = self._literal if type(value) is str else self._other_value
                    written.append(head + write(name, value))
                    if type(value) is str and _holds_names(name) and may_be_refused(value):
                        self._check_names(key, name, value, was_read)
        except (TypeError, ValueError):
            with validation.naming(key, name):
                raise
        return ",\n".join(written) + (
            ",\n}\n" if self._options.trailing_comma or not lines else "\n}\n"
        )

    def _other_value(self, name: str, value: object) -> str:
        pieces = []
        for atom in atoms_of(value, name.lower(), self._dialects):
            for rereader in self._rereaders if atom.is_macro else ():
                validation.check_macro(rereader, atom.text)
            pieces.append(atom.text if atom.is_macro else self._literal(name, atom.text))
        return " # ".join(pieces)

    def _literal(self, name: str, text: str) -> str:
        for trigger in self._triggers:
            if trigger in text:
                for rereader in self._rereaders:
                    validation.check_vetoes(rereader, name, text)
        return self._delimited(text)

    def _delimited(self, text: str) -> str:
        if "{" in text or "}" in text:
            validation.check_braces(text)
        if not text.isascii():
            validation.check_encoding(text, "utf-8")
        if "\r" in text:
            text = text.replace("\r\n", "\n")
        if self._options.delimiters != "quotes":
            return f"{{{text}}}"
        if '"' not in text:
            return f'"{text}"'
        return self._default.delimit(text, prefer_quotes=True) or f"{{{text}}}"

    def _check_names(self, key: str, field: str, text: str, was_read: bool) -> None:
        """A tool may reject a whole entry for one malformed name."""
        for dialect in self._dialects:
            try:
                dialect.refiners.names(text)
            except ParseError as error:
                problem = f"{dialect.tool} rejects the names: {error.diagnostics[0].message}"
                if not was_read:
                    raise ValueError(problem) from None
                _warn(f"in the field {quote(field)} of {quote(key)}: {problem}")
                return

    def _checked_lines(self, names: tuple[str, ...], was_read: bool) -> list[FieldLine]:
        folded = set()
        for name in names:
            self._check_word("field", name, was_read)
            if name.lower() in folded and not was_read:
                raise ValueError(f"the field {quote(name)} is given twice")
            folded.add(name.lower())
        return self._arranger.lines(names)

    def _check_key(self, key: str, was_read: bool) -> None:
        if not _is_ordinary_key(key):
            self._check_word("key", key, was_read)
        if (same := ascii_lower(nfc(key))) not in self._keys:
            self._keys[same] = key
            return
        first = self._keys[same]
        problem = f"two entries have the key {quote(key)}"
        if first != key:
            problem = f"BibTeX takes the keys {quote(first)} and {quote(key)} for the same"
        if not self._allows_repeated_keys:
            raise ValueError(f"{problem}: give one of the entries another key")
        warnings.warn(f"{problem}; both entries are written", stacklevel=2)

    def _check_word(self, role: str, word: str, was_read: bool) -> None:
        what = _KINDS_OF_WORD[role]
        if (role, validation.require_text(what, word), was_read) in self._checked:
            return
        validation.check_encoding(word, "utf-8")
        asked: dict[str, Any] = {role: word}
        failing = [r for r in self._rereaders if not (word and validation.can_read(r, **asked))]
        if failing:
            problem = f"{failing[0].dialect.tool} cannot read {quote(word)} as {what}"
            is_readable = len(failing) < len(self._rereaders) or validation.can_read(
                self._default, with_warnings=True, **asked
            )
            if not (was_read and is_readable):
                raise ValueError(problem)
            _warn(problem)
        self._checked.add((role, word, was_read))
