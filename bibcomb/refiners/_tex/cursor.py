"""Reading the tokens of a TeX text from left to right."""

from bibcomb.combinators import BLANKS
from bibcomb.refiners._tex.pairs import pair_up
from bibcomb.refiners._tex.tokens import tokens_of

_LONGEST_OPTION = 60  # in tokens


class Cursor:
    """The tokens of a text, which of them pair up, and the index of the next one to read."""

    def __init__(self, text: str) -> None:
        self.tokens = tokens_of(text)
        self.closers = pair_up(self.tokens)
        self.closing = set(self.closers.values())
        self.next = 0

    def peek(self, distance: int = 0) -> str:
        """The next token, or one further on or back. Outside the text it is ""."""
        index = self.next + distance
        return self.tokens[index] if 0 <= index < len(self.tokens) else ""

    def skip_blanks(self) -> None:
        """Take the blanks off the start of the next token."""
        if rest := self.peek().lstrip(BLANKS):
            self.tokens[self.next] = rest
        elif self.peek():
            self.next += 1

    def skip_star(self) -> None:
        r"""Pass over the star of `\hspace*{...}`."""
        if self.peek() == "*" and self.peek(1) in ("{", "["):
            self.next += 1

    def group_end(self) -> int | None:
        """If a group starts here, the index of its closing brace."""
        return self.closers.get(self.next) if self.peek() == "{" else None

    def option_end(self) -> int | None:
        """If something in square brackets starts here, the index of the closing one."""
        index = self.next if self.peek() == "[" else len(self.tokens)
        for _ in range(_LONGEST_OPTION):
            index = self.closers.get(index, index) + 1
            if index >= len(self.tokens) or index in self.closing:
                break
            if self.tokens[index] == "]":
                return index
        return None

    def skip_options(self) -> range:
        """Pass over the options before a group, and give the indexes of the tokens in the last."""
        start, last = self.next, range(0)
        for _ in range(3):
            if (end := self.option_end()) is None:
                break
            last, self.next = range(self.next + 1, end), end + 1
        if self.peek() != "{":
            self.next, last = start, range(0)
        return last

    def written_arguments(self, count: int, longest: int) -> list[str] | None:
        """Read a command's last option and its arguments, if they are all there and are short."""
        start, spans, option = self.next, [], range(0)
        for _ in range(count):
            self.next += self.peek().isspace()
            option = self.skip_options() or option
            if (end := self.group_end()) is not None and end - start <= longest:
                spans.append(range(self.next + 1, end))
            elif spans and self.peek()[:1] == "\\" and self.peek()[1:].rstrip().isalpha():
                spans.append(range(end := self.next, end + 1))  # as in `\SI{5}\metre`
            else:
                self.next = start
                return None
            self.next = end + 1
        return ["".join(self.tokens[span.start : span.stop]) for span in (option, *spans)]
