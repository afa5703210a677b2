"""Expanding defined commands in a list of names."""

from collections.abc import Callable

from attrs import evolve

from bibcomb.refiners._names.value import PARTS, Name, Names


def expand_names(names: Names, expand: Callable[[str], str], read: Callable[[str], Names]) -> Names:
    r"""Expand each part of each name, after the list was split as it is written.

    The tools split first too, and `{\noopsort{Dam}}van Dam` counts on that.

    Args:
        names: The list, as a refiner read it.
        expand: What replaces the defined commands in a text.
        read: The refiner. It gets the text of a command that stands for a whole name, or several.

    Returns:
        The list with the commands replaced.

    Raises:
        ParseError: The expansion passes a limit, or the refiner rejects its result.
    """
    people: list[Name] = []
    others = names.others
    for name in names:
        written = {part: getattr(name, part) for part in PARTS}
        parts = {part: expand(text) for part, text in written.items()}
        if parts == written:
            people.append(name)
        elif name.given or name.prefix or name.suffix or name.options:
            people.append(Name(**parts, options=name.options))
        else:
            meant = read(parts["family"])
            people += meant
            others |= meant.others
    return names if people == list(names) else evolve(names, names=people, others=others)
