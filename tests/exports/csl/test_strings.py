import copy
import random

import pytest
from hypothesis import settings

from bibcomb import stringify_csl
from tests.oracles import real_parsebib
from tests.recorded import each_case


@each_case("csl-strings")
def test_recorded(given, expected):
    before = copy.deepcopy(given)
    assert stringify_csl(given) == expected["full"]
    assert stringify_csl(given, year_only=True) == expected["year_only"]
    assert given == before


def test_the_template_and_both_separators_can_be_chosen():
    item = {"author": [{"given": "Ada", "family": "Oak"}, {"family": "Elm"}], "categories": [1, 2]}
    options = {
        "name_template": "{given }<{family}>",
        "name_separator": "; ",
        "field_separator": "|",
    }
    assert stringify_csl(item, **options) == {"author": "Ada <Oak>; <Elm>", "categories": "1|2"}


@pytest.mark.parametrize(
    ("variable", "value", "text"),
    [
        ("issued", {"date-parts": [[2001]], "circa": False}, "2001"),
        ("issued", {"date-parts": [[2001]], "raw": "2001"}, "2001"),
        ("issued", {"date-parts": [[2001]], "literal": "about then"}, "about then"),
        ("issued", {"date-parts": [[2001]], "season": 9}, "9 2001"),
        ("issued", {"date-parts": [2001, 2]}, "2001-2"),
        ("issued", {"date-parts": [[None]]}, ""),
        ("issued", {"date-parts": []}, ""),
        ("note", None, ""),
        ("note", True, "true"),
        ("custom", {"a": ["é"]}, '{"a": ["é"]}'),
        ("host", [{"family": "Oak", "given": "Ada"}], "Oak, Ada"),
        ("author", ["Ada Oak"], "Ada Oak"),
    ],
)
def test_where_parsebib_fails_or_prints_lisp(variable, value, text):
    assert stringify_csl({variable: value}) == {variable: text}


def random_item(pick):
    def text():
        return "".join(pick.choices(["Oak", " ", "é", "{given}", "\\1", "\n", ",", "7"], k=size(3)))

    def size(most):
        return pick.randint(0, most)

    def number():
        fraction = round(pick.uniform(-9, 9), size(17)) * 10.0 ** pick.randint(-25, 25)
        return pick.choice([pick.randint(-99, 2100), 2 ** size(62), fraction, float(size(99))])

    def scalar():
        return pick.choice([text, number])()

    def some(**makers):
        return {name.replace("_", "-"): make() for name, make in makers.items() if size(1)}

    def names():
        parts = "family given suffix literal dropping_particle non_dropping_particle other"
        return [some(**dict.fromkeys(parts.split(), scalar)) for _ in range(size(3))]

    def date():
        points = [[scalar() for _ in range(1 + size(3))], *([[], [0], [9, 8]][size(2)],) * size(2)]
        main = pick.choice(
            [{"date-parts": points}] * 3 + [{"literal": text()}, {"raw": text()}, {}]
        )
        return main | some(
            circa=lambda: pick.choice([True, 1, "yes"]),
            season=lambda: pick.choice([1, 2, 3, 4, text()]),
        )

    return {"id": "x"} | some(
        author=names,
        translator=names,
        editor=scalar,
        issued=date,
        original_date=date,
        accessed=scalar,
        volume=scalar,
        categories=lambda: [scalar() for _ in range(size(3))],
    )


@pytest.mark.needs("parsebib")
@pytest.mark.parametrize("year_only", [False, True])
def test_random_items_agree_with_parsebib(year_only):
    pick = random.Random(6)
    items = [random_item(pick) for _ in range(settings().max_examples * 2)]
    for item, real in zip(items, real_parsebib.csl_strings(items, year_only), strict=True):
        assert stringify_csl(item, year_only) == real, item
