"""Large files to measure with."""

import bibcomb

_WORDS = """
    tide coast salt marsh estuary sediment current basin model flow the of and in with under Größe
    marée 潮汐 приливы {DNA} {North Sea} $\\alpha$ 40\\% naïve analysis seasonal transport boundary
""".replace("{North Sea}", "{North~Sea}").split()
_GIVEN = ["Orla", "Tom", "Ida", "Émile", "Jan", "Mei", "A. K.", "Jean-Luc", "Søren", 'J{\\"o}rg']
_FAMILY = ["Venn", "Ashby", "Körbel", "van Orlen", "Tang", "Dahl", "Ruiz", "Łęcka", "de Souza"]


def modern_entry(number, random):
    """As reference managers export it: braced values, a long abstract, Unicode, little repeated."""

    def words(count):
        return " ".join(random.choices(_WORDS, k=count))

    people = [f"{random.choice(_FAMILY)}, {random.choice(_GIVEN)}" for _ in range(number % 6 + 1)]
    fields = {
        "title": words(10),
        "author": " and ".join(people),
        "journal": words(3),
        "year": random.randint(1950, 2025),
        "volume": random.randint(1, 300),
        "pages": f"{number}--{number + random.randint(1, 30)}",
        "doi": f"10.5555/tide.{number}",
        "url": f"https://example.org/papers/{number}",
        "abstract": words(random.randint(80, 250)),
        "keywords": ", ".join(words(2) for _ in range(4)),
    }
    lines = "".join(f"\t{name} = {{{value}}},\n" for name, value in fields.items())
    return f"@article{{entry{number},\n{lines}}}\n\n"


def modern_library(count, random):
    return "".join(modern_entry(number, random) for number in range(count))


def with_damage(text, share, random):
    """In that share of the entries, one field loses its comma, its `=` or its closing delimiter."""
    entries = bibcomb.parse(text).entries
    cuts = []
    for entry in random.sample(entries, round(len(entries) * share)):
        field = random.choice(entry.fields[:-1])
        equals = text.index("=", field.span.start)
        cuts.append(random.choice([text.index(",", field.span.end), equals, field.span.end - 1]))
    starts, ends = [0, *(cut + 1 for cut in sorted(cuts))], [*sorted(cuts), len(text)]
    return "".join(text[start:end] for start, end in zip(starts, ends, strict=True))
