"""One new item as text, checked against BibTeX, biber and the default dialect at once."""

import re
import warnings
from functools import cache, lru_cache

from bibcomb._core.diagnostics import ParseError, fill, has_errors, quote
from bibcomb._core.kinds import VERBATIM_KINDS, Kind
from bibcomb._core.limits import limits_or_default
from bibcomb._dialect.registry import DEFAULT_DIALECT, USUAL_DIALECTS, get_dialect
from bibcomb._resolving.data_model import field_kind
from bibcomb._writing import validation
from bibcomb._writing.braces import balanced
from bibcomb._writing.dumping.items import Item, NewEntry, NewPreamble
from bibcomb._writing.options import Arranger, FieldLine, Options
from bibcomb._writing.rereading import Rereader
from bibcomb._writing.unique_names import UniqueNames
from bibcomb._writing.values import Macro, atoms_of
from bibcomb.combinators import is_balanced
from bibcomb.meaning import ascii_lower, nfc
from bibcomb.refiners._names.screening import may_be_refused

# Any other key is put to each dialect's grammar.
_is_ordinary_key = re.compile(r"[\w:./+-]+").fullmatch


@lru_cache(maxsize=1000)
def _holds_names(field: str) -> bool:
    return field_kind(field.lower()) is Kind.NAMES


def _reject(problem: str, may_stay: bool, place: str = "") -> None:
    """Refuse what a tool rejects, or only warn of it."""
    if not may_stay:
        raise ValueError(problem)
    warnings.warn(f"{place}{problem}; it is written as it is", stacklevel=2)


class ItemWriter:
    """The caller's own entries are refused for any fault. Those that were read always come back."""

    def __init__(self, options: Options, allows_repeated_keys: bool) -> None:
        self._options, self._allows_repeated_keys = options, allows_repeated_keys
        self._dialects = [get_dialect(name) for name in USUAL_DIALECTS]
        self._rereaders = [Rereader(dialect, limits_or_default(None)) for dialect in self._dialects]
        self._default = self._rereaders[USUAL_DIALECTS.index(DEFAULT_DIALECT)]
        self._tools = [
            dialect for dialect in self._dialects if dialect is not self._default.dialect
        ]
        self._triggers = [veto.trigger for dialect in self._dialects for veto in dialect.vetoes]
        self._arranger = Arranger(options, self._default.dialect.fold_name)
        self._lines = lru_cache(maxsize=2000)(self._checked_lines)
        self._word, self._macro = cache(self._checked_word), cache(self._checked_macro)
        self._keys: dict[str, str] = {}

    def write(self, item: Item) -> str:
        if isinstance(item, NewEntry):
            return self._entry(item)
        if isinstance(item, NewPreamble):
            return self._preamble(item.text)
        return "".join(self._string(name, text) for name, text in item.macros.items())

    def _preamble(self, text: str) -> str:
        for dialect in self._dialects:
            if dialect.judge_preamble and (problem := dialect.judge_preamble(text)):
                _reject(fill(problem.message, {"tool": dialect.tool}), may_stay=True)
        written = self._delimited(_with_braces_mended(text, "in the preamble: "))
        return f"@{self._arranger.cased('preamble')}{{{written}}}\n"

    def _string(self, name: str, text: str) -> str:
        try:
            self._macro(validation.require_text("its name", name))
            written = self._delimited(validation.require_text("its text", text))
        except (TypeError, ValueError) as error:
            # No value needs it, as macros are expanded in an export.
            warnings.warn(f"the @string {quote(str(name))} is left out: {error}", stacklevel=2)
            return ""
        return f"@{self._arranger.cased('string')}{{{name} = {written}}}\n"

    def _entry(self, entry: NewEntry) -> str:
        key, names, values = self._key(entry), tuple(entry.fields), [*entry.fields.values()]
        if entry.more_keywords:
            names += ("keywords",) * len(entry.more_keywords)
            values += entry.more_keywords
        with validation.naming(entry.key):
            entry_type = validation.require_text("an entry type", entry.type)
            entry_type = self._word("entry_type", entry_type, entry.was_read)
            lines = self._lines(names, entry.was_read)
        written = [f"@{self._arranger.cased(entry_type)}{{{key}"]
        try:
            for position, name, head, _ in lines:
                write = self._literal if type(value := values[position]) is str else self._pieces
                written.append(head + write(entry, name, value))
        except (TypeError, ValueError):
            with validation.naming(entry.key, name):
                raise
        has_last_comma = self._options.trailing_comma or not lines
        return ",\n".join(written) + (",\n}\n" if has_last_comma else "\n}\n")

    def _pieces(self, entry: NewEntry, name: str, value: object) -> str:
        if type(value) is Macro and type(value.name) is str:
            return self._macro(value.name)
        atoms = atoms_of(value, name.lower(), self._dialects)
        # The pieces of a list of names need not be names by themselves.
        is_whole = len(atoms) == 1
        return " # ".join(
            self._macro(text) if is_macro else self._literal(entry, name, text, is_whole)
            for text, is_macro in atoms
        )

    def _literal(self, entry: NewEntry, name: str, text: str, is_whole: bool = True) -> str:
        try:
            written = self._delimited(text)
        except ValueError:
            if not entry.was_read:
                raise
            is_verbatim = field_kind(name.lower()) in VERBATIM_KINDS
            text = _with_braces_mended(text, validation.place(entry.key, name), is_verbatim)
            written = self._delimited(text)
        for trigger in self._triggers:
            if trigger in text:
                self._check_vetoes(entry, name, text)
                break
        if _holds_names(name) and is_whole and may_be_refused(text):
            self._check_names(entry, name, text)
        return written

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

    def _check_vetoes(self, entry: NewEntry, name: str, text: str) -> None:
        for dialect in self._dialects:
            if problem := validation.veto(dialect, name, text):
                _reject(problem, entry.was_read, validation.place(entry.key, name))
                return

    def _check_names(self, entry: NewEntry, name: str, text: str) -> None:
        for dialect in self._tools:
            try:
                found = dialect.refiners.names(text).diagnostics
            except ParseError as error:
                found = error.diagnostics
            if errors := [each.message for each in found if has_errors([each])]:
                # Some names can only be spelt in biber's form `family=..., useprefix=true`.
                may_stay = entry.was_read or "family=" in text
                problem = f"{dialect.tool} rejects the names: {errors[0]}"
                _reject(problem, may_stay, validation.place(entry.key, name))
                return

    def _checked_macro(self, name: str) -> str:
        for rereader in self._rereaders:
            validation.check_macro(rereader, name)
        return name

    def _checked_lines(self, names: tuple[str, ...], was_read: bool) -> list[FieldLine]:
        words = [validation.require_text("a field name", name) for name in names]
        words = [self._word("field", word, was_read) for word in words]
        folded = [word.lower() for word in words]
        if not was_read and len(set(folded)) < len(folded):
            repeated = max(folded, key=folded.count)
            raise ValueError(f"the field {quote(repeated)} is given twice")
        # BibTeX tells `Éa` from `éa`, and the other tools do not. Only `keywords` may be repeated.
        taken, seen = UniqueNames(words, str.lower), set[str]()
        for index, same in enumerate(folded):
            if same in seen and same != "keywords":
                words[index] = taken.claim(words[index])
                problem = f"two fields of an entry would have the name {quote(same)}"
                warnings.warn(f"{problem}; one is written as {quote(words[index])}", stacklevel=2)
            seen.add(same)
        return self._arranger.lines(tuple(words))

    def _key(self, entry: NewEntry) -> str:
        key = entry.key
        if not _is_ordinary_key(key):
            key = self._checked_word("key", key, entry.was_read)
        if (same := ascii_lower(nfc(key))) not in self._keys:
            self._keys[same] = key
            return key
        problem = f"two entries have the key {quote(key)}"
        if (first := self._keys[same]) != key:
            problem = f"BibTeX takes the keys {quote(first)} and {quote(key)} for the same"
        if not self._allows_repeated_keys:
            raise ValueError(f"{problem}: give one of the entries another key")
        warnings.warn(f"{problem}; both entries are written", stacklevel=2)
        return key

    def _checked_word(self, role: validation.Role, word: str, was_read: bool) -> str:
        """The key, type or field name. One that only an unusual dialect could read is respelt."""
        validation.check_encoding(word, "utf-8")
        failing = [r for r in self._rereaders if not (word and validation.can_read(r, role, word))]
        if not failing:
            return word
        problem = validation.unreadable(failing[0].dialect, role, word)
        if not was_read or self._is_read_by_any(role, word):
            _reject(problem, was_read)
            return word
        new = re.sub(r"[^\w:./+-]+", "-", word).strip("-")
        new = new if new and self._is_read_by_any(role, new) else f"x-{new}"
        warnings.warn(f"{problem}; it is written as {quote(new)}", stacklevel=2)
        return new

    def _is_read_by_any(self, role: validation.Role, word: str) -> bool:
        return any(validation.can_read(r, role, word, with_warnings=True) for r in self._rereaders)


def _with_braces_mended(text: str, place: str, is_verbatim: bool = False) -> str:
    """Written as it is, such a value would cost the entries after it too."""
    if is_balanced(text):
        return text
    mended = balanced(text, is_verbatim)
    warnings.warn(
        f"{place}the braces do not balance; it is written as {quote(mended)}", stacklevel=2
    )
    return mended
