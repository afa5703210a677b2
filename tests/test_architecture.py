import ast
import re
import subprocess
import sys
import tomllib
from itertools import groupby
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted((ROOT / "bibcomb").rglob("*.py"))


def stages():
    """Each module's stage, from the table in the docs."""
    rows = re.findall(
        r"(?m)^\| [a-z ]+ \| (`.*`) \|", (ROOT / "docs/architecture.md").read_text("utf-8")
    )
    return {name: rank for rank, row in enumerate(rows) for name in re.findall(r"`(\w+)/?`", row)}


def imports(node):
    """The dotted names that are imported when the code runs."""
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{name.name}" for name in node.names)
    elif isinstance(node, ast.Import):
        yield from (name.name for name in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child)


def imports_of(path):
    return list(imports(ast.parse(path.read_text("utf-8"))))


def test_imports_point_one_way():
    rank = stages()
    backward = set()
    for path in SOURCES:
        own = path.relative_to(ROOT).parts[1].removesuffix(".py")
        if not own.startswith("__"):
            used = {name.split(".")[1] for name in imports_of(path) if name.startswith("bibcomb.")}
            backward |= {(own, other) for other in used if rank[other] > rank[own]}
    assert backward == set()


@pytest.mark.parametrize(
    "path", sorted((ROOT / "dialects").glob("[a-z]*.py")), ids=lambda p: p.stem
)
def test_a_built_in_dialect_uses_only_public_names(path):
    assert [name for name in imports_of(path) if "._" in name] == []


def test_the_core_never_asks_which_dialect_it_has():
    asking = r"""(==|!=|\bin) *[\[({]?["'](bibtex|biber|lenient|serde|parsebib|intellij)["']"""
    assert [path.name for path in SOURCES if re.search(asking, path.read_text("utf-8"))] == []


def test_reading_a_file_imports_only_parsy_and_attrs():
    program = (
        "import sys; before = set(sys.modules); import bibcomb\n"
        "bibcomb.parse(b'@a{k, author = {A B}}').resolve()['k'].names()\n"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before})"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    ours = {"bibcomb", "bibcomb_dialects"}
    assert loaded - sys.stdlib_module_names - ours == {"attr", "attrs", "parsy"}


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in SOURCES}
    assert set(listed) == found | {"bibcomb_dialects"}


def test_no_pattern_has_a_possessive_group():
    """Python 3.11.2 mismatches them. Only the module that probes for that may write one."""
    paths = [*SOURCES, *(ROOT / "dialects").glob("*.py")]
    found = [p.name for p in paths if re.search(r"(?<!\\)\)[*+?]\+", p.read_text("utf-8"))]
    assert found == ["syntax.py"]


def private_names_defined_in(paths):
    for node in (node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))):
        if isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield getattr(node, "id", None) or node.attr


def test_no_stage_reaches_into_another():
    """An underscore attribute is used only in the folder that defines it."""
    of_named_tuples = {"_replace", "_asdict", "_make"}
    reached = []
    for _, group in groupby(SOURCES, key=lambda path: path.relative_to(ROOT).parts[1]):
        paths = list(group)
        own = of_named_tuples | set(private_names_defined_in(paths))
        for path in paths:
            nodes = ast.walk(ast.parse(path.read_text("utf-8")))
            used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
            reached += [(path.name, name) for name in used - own if re.match("_[a-z]", name)]
    assert reached == []
