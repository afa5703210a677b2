"""What is public must keep working. Run this module to pin what has been added."""

import ast
import importlib
import inspect
import re
from pathlib import Path

import attrs
import click

import bibcomb
from bibcomb._cli import cli
from bibcomb._exports import FORMATS

ROOT = Path(__file__).parents[1]
PINNED = Path(__file__).with_name("public_surface.txt")
MODULES = ["", "edit", "combinators", "problems", "meaning", "refiners", "repairs"]
MODULES += ["repairs.landmarks", "repairs.values"]
# These come only from functions.
RESULTS = "Bibliography Comparison Difference Document FixResult Record RecordStream Rule Verdict"


def signature(function):
    def shown(parameter):
        default = parameter.default
        is_plain = default is parameter.empty or isinstance(default, str | int | tuple | None)
        default = default if is_plain and "0x" not in repr(default) else ...
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([shown(each) for each in parameters if each.name != "self"]))


def describe(name, value):
    if inspect.isfunction(value):
        yield f"{name}{signature(value)}"
    elif inspect.isclass(value):
        is_built = attrs.has(value) and value.__name__ not in RESULTS.split()
        yield f"{name}{signature(value) if is_built else ''}"
        members = {each.name: None for each in attrs.fields(value)} if attrs.has(value) else {}
        for member, inside in (dict(vars(value)) | members).items():
            if not member.startswith("_") and member != "wrapped_fn":
                yield f"{name}.{member}{signature(inside) if inspect.isfunction(inside) else ''}"
    else:
        yield name


def codes():
    """The first argument of each call that makes a Problem."""
    for path in [*(ROOT / "bibcomb").rglob("*.py"), *(ROOT / "dialects").glob("*.py")]:
        text = path.read_text("utf-8")
        yield from re.findall(r'\b(?:Problem|_?repair|_warning)\(\s*"([a-z-]+)"', text)


def surface():
    for suffix in MODULES:
        module = importlib.import_module(f"bibcomb.{suffix}".rstrip("."))
        for name in module.__all__:
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    for command in cli.commands.values():
        options = (each for each in command.params if isinstance(each, click.Option))
        for option in options:
            choices = getattr(option.type, "choices", [""])
            for flag in option.opts + option.secondary_opts:
                yield from (f"$ bibcomb {command.name} {flag} {each}".strip() for each in choices)
    for name in bibcomb.available_dialects():
        yield from (f"dialect {each}" for each in (name, *bibcomb.get_dialect(name).aliases))
    yield from (f"export {each}" for each in FORMATS)
    yield from (f"code {each}" for each in codes())


def pinned():
    return set(PINNED.read_text("utf-8").splitlines())


def test_nothing_public_has_gone_or_changed():
    assert sorted(pinned() - set(surface())) == []


def test_nothing_is_public_by_accident():
    assert sorted(set(surface()) - pinned()) == []


def test_type_checkers_see_the_same_names():
    tree = ast.parse(Path(bibcomb.__file__).read_text("utf-8"))
    imported = {node.asname for node in ast.walk(tree) if isinstance(node, ast.alias)}
    assert imported - {None} == set(bibcomb.__all__)


def test_the_docs_list_every_code():
    table = (ROOT / "docs/diagnostics.md").read_text("utf-8").partition("## Codes")[2]
    cells = re.findall(r"(?m)^\| (`.*?`) \|", table)
    assert set(re.findall(r"`([a-z-]+)`", " ".join(cells))) == set(codes())


if __name__ == "__main__":
    lines = set(surface()) | (pinned() if PINNED.exists() else set())
    PINNED.write_text("".join(f"{line}\n" for line in sorted(lines)), "utf-8")
