"""What is public must keep working. Run this module to pin what has been added."""

import ast
import importlib
import inspect
import re
from pathlib import Path

import attrs
import click
import pytest

import bibcomb
from bibcomb._cli import cli
from bibcomb._exports import FORMATS

ROOT = Path(__file__).parents[1]
PINNED = Path(__file__).with_name("public_surface.txt")
MODULES = ["", "edit", "combinators", "problems", "meaning", "refiners", "repairs"]
MODULES += ["repairs.keys", "repairs.landmarks", "repairs.values", "testing"]
# These come only from functions.
RESULTS = """
Bibliography Comparison Difference Document FixResult MergeResult Record RecordStream Rule Verdict
"""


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


def parameters(line):
    """Of a pinned signature: the positional parameters, and the others. Each has its default."""
    listed = re.sub(r"\bEllipsis\b|<[^>]*>", "...", line[line.index("(") :])
    found = ast.parse(f"def f{listed}: pass").body[0].args
    by_position = found.posonlyargs + found.args
    defaults = [None] * (len(by_position) - len(found.defaults)) + found.defaults
    pairs = zip(by_position + found.kwonlyargs, defaults + found.kw_defaults, strict=True)
    described = [(each.arg, default and ast.unparse(default)) for each, default in pairs]
    rest = [(each.arg, "*") for each in (found.vararg, found.kwarg) if each]
    return described[: len(by_position)], described[len(by_position) :] + rest


def still_takes(new, old):
    """Whether a signature has only gained parameters that a caller may leave out."""
    (positional, named), (old_positional, old_named) = parameters(new), parameters(old)
    added = {*positional, *named} - {*old_positional, *old_named}
    return (
        positional[: len(old_positional)] == old_positional
        and {*old_named} <= {*positional, *named}
        and all(default for _, default in added)
    )


def test_nothing_public_has_gone_or_changed():
    current = set(surface())
    signatures = {line.partition("(")[0]: line for line in current if "(" in line}
    assert [
        line
        for line in sorted(pinned() - current)
        if not ((new := signatures.get(line.partition("(")[0])) and "(" in line)
        or not still_takes(new, line)
    ] == []


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("f(a, b=1, c=2, *, d=None, e=3)", True),
        ("f(a, b=2, *, d=None)", False),
        ("f(b, a=1, *, d=None)", False),
        ("f(a, b=1)", False),
        ("f(a, b=1, *, d=None, e)", False),
    ],
)
def test_a_signature_may_only_grow(new, expected):
    assert still_takes(new, "f(a, b=1, *, d=None)") == expected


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
