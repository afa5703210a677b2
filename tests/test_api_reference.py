"""docs/api.md is made from the docstrings. Run this module to write it again."""

import ast
import functools
import importlib
import inspect
import re
import sys
from pathlib import Path

import attrs
import pytest

from tests.test_public_surface import MODULES, RESULTS

PAGE = Path(__file__).parents[1] / "docs/api.md"
HEAD = """# API reference

<!-- Made from the docstrings by `python -m tests.test_api_reference`. Edit those, not this. -->

Every public name, by module. The other pages explain them with examples.
"""
SECTION = re.compile(r"(?m)^(Args|Attributes|Returns|Yields|Raises):\n((?:    .*\n?|\n(?=    ))+)")


def public_names():
    for suffix in MODULES:
        module = importlib.import_module(f"bibcomb.{suffix}".rstrip("."))
        yield (
            module,
            {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)},
        )


def own_docstring(value):
    """Without what attrs and NamedTuple make up for a class that has none."""
    text = inspect.cleandoc(value.__doc__ or "")
    return "" if text.startswith(f"{getattr(value, '__name__', '')}(") else text


@functools.cache
def definition(function):
    return ast.parse("if 1:\n" + re.sub(r"(?m)^", " ", inspect.getsource(function))).body[0].body[0]


def parameters(value):
    """As the source writes them, without their types."""
    if inspect.isfunction(value):
        arguments = ast.parse(f"def f({ast.unparse(definition(value).args)}): pass").body[0].args
        for node in ast.walk(arguments):
            if isinstance(node, ast.arg):
                node.annotation = None
        listed = re.sub(r"^(self|cls)(, /)?(, |$)", "", ast.unparse(arguments))
        # A named default is shown as its value, if that is short.
        for name, each in inspect.signature(value).parameters.items():
            if isinstance(each.default, str | int):
                listed = re.sub(rf"\b{name}=[A-Z_]{{2,}}\b", f"{name}={each.default!r}", listed)
        return listed
    return ", ".join(inspect.signature(value).parameters)


def as_markdown(docstring):
    def section(found):
        title, items = found[1], re.split(r"\n(?=    \S)", found[2].strip("\n"))
        if title in ("Returns", "Yields"):
            return f"- *{title}:* {' '.join(found[2].split())}\n"
        lead = "*Raises* " if title == "Raises" else ""
        named = (" ".join(item.split()).partition(": ") for item in items)
        return "".join(f"- {lead}`{name}`: {text}\n" for name, _, text in named)

    return re.sub(r"(?m)^(- .*\n)\n(?=- )", r"\1", SECTION.sub(section, docstring)).strip()


def methods(cls):
    for name, member in vars(cls).items():
        function = getattr(member, "__func__", member)
        if not name.startswith("_") and inspect.isfunction(function):
            yield name, function


def properties(cls):
    for name, member in vars(cls).items():
        is_property = isinstance(member, property | functools.cached_property)
        if is_property and not name.startswith("_") and f"    {name}:" not in own_docstring(cls):
            yield name, " ".join(own_docstring(member).split())


def class_entry(name, cls):
    is_built = cls.__name__ not in RESULTS.split() and (attrs.has(cls) or hasattr(cls, "_fields"))
    yield f"### `{name}`"
    yield as_markdown(own_docstring(cls))
    held = (
        [each.name for each in attrs.fields(cls)] if attrs.has(cls) else getattr(cls, "_fields", ())
    )
    held = held if isinstance(held, list | tuple) else ()
    explained = own_docstring(cls)
    bare = [each for each in held if not each.startswith("_") and f"    {each}:" not in explained]
    bare += [each for each, text in properties(cls) if not text]
    if bare:
        yield (
            f"{'Fields' if is_built else 'Attributes'}: " + ", ".join(f"`{n}`" for n in bare) + "."
        )
    yield "\n".join(f"- `{each}`: {text}" for each, text in properties(cls) if text)
    for method, function in methods(cls):
        yield f"**`{name}.{method}({parameters(function)})`** " + as_markdown(
            own_docstring(function)
        )


def is_documented_function(value):
    return inspect.isfunction(value) and sys.modules[value.__module__].__name__.startswith(
        "bibcomb"
    )


def reference():
    parts, seen = [HEAD.strip()], set()
    for module, names in public_names():
        parts += f"## {module.__name__}", own_docstring(module)
        others = []
        for name, value in names.items():
            if id(value) in seen:
                others.append(name)
            elif inspect.isclass(value) and value.__module__.startswith("bibcomb"):
                seen.add(id(value))
                parts += class_entry(name, value)
            elif is_documented_function(value) and own_docstring(value):
                seen.add(id(value))
                parts += f"### `{name}({parameters(value)})`", as_markdown(own_docstring(value))
            else:
                others.append(name)
        if others:
            parts.append("Values in this module: " + ", ".join(f"`{n}`" for n in others) + ".")
    return "\n\n".join(filter(None, parts)) + "\n"


def public_functions():
    for module, names in public_names():
        for name, value in names.items():
            if is_documented_function(value):
                yield pytest.param(value, id=f"{module.__name__}.{name}")


def test_the_reference_is_current():
    assert PAGE.read_text("utf-8") == reference()


@pytest.mark.parametrize("function", list(public_functions()))
def test_a_docstring_gives_each_argument_and_the_result(function):
    text, signature = own_docstring(function), inspect.signature(function)
    unexplained = [n for n in signature.parameters if not re.search(rf"(?m)^    \**{n}:", text)]
    assert unexplained == []
    assert "Returns:" in text or signature.return_annotation in (None, "None")


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
