"""Generated .bib files: sound ones, odd ones and damaged ones.

Each maker takes a `random.Random`, so that a seed decides what it gives.
"""

from collections.abc import Iterator, Sequence
from random import Random

WORDS = [
    *["tide", "Tables", "of", "{DNA}", "{a {b} c}", "Größe", "潮", "50\\%", "5%", "a@b.org"],
    *["x=y", "(draft)", "it's", "C#", "a,b", "$x^{2}$", '{\\"o}', "\\&", "--", "~", "\\{z\\}"],
]
ODD_WORDS = ["\t", "\n  ", "\n\t", "  ", "\xa0", "\r\n", '"', "\\", "e\u0301", "\f", "{}", "(", ")"]
DEEP_WORDS = ["{{{{{deep}}}}}", "{" * 12 + "deeper" + "}" * 12, "\n@misc{in, value = 1}"]
NAMES = ["title", "Title", "year", "note", "NOTE", "journal", "url", "x-shelf", "file2", "month"]
ODD_NAMES = ["größe", "@note", "\\note", "a.b", "_n", "2nd", "a+b"]
MACROS = ["jan", "DEC", "pub", "Pub", "j.opt", "nope", "ü"]
ODD_KEYS = ["", "a)", "a(1)", "o'n", "Müller", "a#1", "a%b", "K1", "k1", "12", "a b", "a\\b", "a@b"]
TYPES = ["book", "ARTICLE", "misc", "data-set", "commentary", "strings"]
JUNK = ["\n", "\n\n", "\n\n", "\n% remark\n", "\nSome words.\n", "\r\n"]
ODD_JUNK = ["", " ", "}\n", ",\n", "% @book{old,}\n", "x% ", "\na@b.org\n", "\ufeff", "\r", "%"]
SIGNS = [*"{}()\",=#@%\\' \n\t", "}}", "\r\n", "@comment", "x", "1", "\x01"]

# A small dialect may read none of the generated entries without an error, but it reads these.
PLAIN_ENTRIES = ["@book{k,title={Tides},note={Salt}}\n", "@book{k,title={Tides}#{Salt}}\n"]

# Deep braces are beyond the patterns, so they show where another choice would step in.
_DEEP = "{" * 12 + "x" + "}" * 12
_DEEP_VALUES = [_DEEP, f'"{_DEEP}"', f'"x){_DEEP}"']
_ITEM_SCRAPS = [
    *'{}()",=#%@\\ \n',
    "k",
    "1",
    "é",
    "\xa0",
    ", t = ",
    "{x}",
    '"y"',
    _DEEP,
    f'"{_DEEP}"',
    "\n@a{j,",
]
_HEADS = ["@a{", "@a{k, t = ", "@a(k, t = ", "@string{s=", "@preamble{", "@comment", "@comment{"]
_SHORT_ITEMS = [
    *["@ a { k , t = {x} , u = 1 }", '@ a { k , t = "x" # m , u = {y} , }', "@ a ( k , t = m )"],
    *["@ string { s = {x} }", '@ preamble { "x" }', "@ comment {x}"],
]


class _Maker:
    """Writes one file. `odd` is the chance that any one choice is an unusual one."""

    def __init__(self, random: Random, odd: float) -> None:
        self.random, self.odd, self.count = random, odd, 0

    def pick(self, usual: Sequence[str], unusual: Sequence[str] = ()) -> str:
        return self.random.choice(unusual if unusual and self.random.random() < self.odd else usual)

    def gap(self) -> str:
        return self.pick(["", "", " ", " ", "\n  ", "\t"], ["% why\n", "\r\n", "\r", "\\ ", "\f"])

    def text(self) -> str:
        count = self.random.randint(0, 4)
        words = [self.pick(WORDS, ODD_WORDS * 3 + DEEP_WORDS) for _ in range(count)]
        return "".join(word + self.pick([" "], ["", "\t"]) for word in words).removesuffix(" ")

    def part(self) -> str:
        kind = self.random.random()
        if kind < 0.75:
            return f"{{{self.text()}}}" if kind < 0.5 else f'"{self.text()}"'
        return self.pick(["2011", "007", "pub", "j.opt"], [*MACROS, "12--15", "2001a"])

    def value(self) -> str:
        count = self.random.choice([1, 1, 1, 2, 3])
        return f"{self.gap()}#{self.gap()}".join(self.part() for _ in range(count))

    def assignment(self, name: str) -> str:
        return f"{name}{self.gap()}={self.gap()}{self.value()}"

    def entry_body(self) -> str:
        self.count += 1
        usual = list({name.lower(): name for name in NAMES}.values())
        names = self.random.sample(usual, self.random.randint(0, 4))
        fields = [self.assignment(self.pick([name], NAMES + ODD_NAMES)) for name in names]
        key = self.pick([f"k{self.count}"], ODD_KEYS)
        last = self.pick([",", ""] if fields else [","], ["", ",,"])
        members = [key, *fields]
        before = "".join(f"{member}{self.gap()},{self.gap()}" for member in members[:-1])
        return before + members[-1] + last

    def item(self) -> str:
        kind = self.random.random()
        if kind < 0.15:
            word, body = "string", self.assignment(self.pick(["unused"], MACROS))
        elif kind < 0.2:
            word, body = "Preamble", self.pick(['"\\def\\x{y}"'], [self.value()])
        elif kind < 0.27:
            word, body = "comment", self.pick(["a {b}"], [self.text(), "@book{hidden,}"])
        else:
            word, body = self.pick(TYPES), self.entry_body()
        brackets = self.pick(["{}", "{}", "{}", "()"], ["{)", "(}", "()"])
        head = f"@{self.pick([''], [' ', chr(10)])}{word}{self.pick([''], [self.gap()])}"
        return f"{head}{brackets[0]}{self.gap()}{body}{self.gap()}{brackets[1]}"

    def file(self) -> str:
        items = [self.item() + self.pick(JUNK, ODD_JUNK) for _ in range(self.random.randint(1, 4))]
        strings = '@string{pub = "Salt Press"}\n@string{j.opt = {Tides}}\n'
        return self.pick([""], ODD_JUNK) + self.pick([strings], [""]) + "".join(items)


def sound_file(random: Random) -> str:
    """A file that BibTeX and biber both accept."""
    return _Maker(random, odd=0).file()


def damage(random: Random, text: str, own_signs: Sequence[str] = ()) -> str:
    """The text cut short, or with one sign more or less."""
    at = random.randrange(len(text) + 1)
    kind = random.random()
    if kind < 0.08:
        return text[:at]
    if kind < 0.55:
        return text[:at] + random.choice([*SIGNS, *own_signs]) + text[at:]
    signs = [index for index, char in enumerate(text) if char in SIGNS[:9]] or [0]
    at = random.choice(signs)
    return text[:at] + text[at + 1 :]


def any_file(random: Random) -> str:
    """A file that may be sound, odd, damaged or all three."""
    text = _Maker(random, odd=random.choice([0, 0.03, 0.1, 0.3])).file()
    for _ in range(random.choice([0, 0, 1, 1, 3])):
        text = damage(random, text)
    return text


def odd_item(random: Random, own_signs: Sequence[str] = ()) -> str:
    """The start and the end of an item, with any scraps between them."""
    scraps = random.choices([*_ITEM_SCRAPS, *own_signs], k=random.randint(0, 6))
    return random.choice(_HEADS) + "".join(scraps) + random.choice(["}\n", ")\n", "}", ",}"])


def nearly_sound_item(random: Random, own_signs: Sequence[str] = ()) -> str:
    """A short item with scraps in the place of one token, or beside it."""
    tokens = random.choice(_SHORT_ITEMS).split()
    scraps = [_ITEM_SCRAPS, _ITEM_SCRAPS, own_signs or SIGNS, _DEEP_VALUES]
    odd = "".join(random.choice(random.choice(scraps)) for _ in range(random.choice([1, 1, 2])))
    at = random.randrange(len(tokens) + 1)
    tokens[at : at + random.randint(0, 1)] = [odd]
    return "".join(tokens) + "\n"


def each_substitution(own_signs: Sequence[str] = ()) -> Iterator[str]:
    """Each short item with each of its tokens in turn replaced by deep braces, or by a sign."""
    for tokens in map(str.split, _SHORT_ITEMS):
        for at in range(1, len(tokens)):
            for scrap in [*_DEEP_VALUES, *(sign for sign in own_signs if sign not in SIGNS)]:
                yield "".join([*tokens[:at], scrap, *tokens[at + 1 :], "\n"])
