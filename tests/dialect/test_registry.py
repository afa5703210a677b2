"""Finding dialects, and plug-ins as they are really installed."""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import attrs
import pytest

import bibcomb
from bibcomb._dialect import registry

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLE = DOCS / "examples" / "serde-early"
BUILT_IN = ("biber", "bibtex", "bibtex-parse", "intellij", "lenient", "parsebib", "serde")
BROKEN = {
    "raises": ("raise RuntimeError('out of ink')", "out of ink"),
    "exits": ("raise SystemExit(3)", "SystemExit"),
    "unparsable": ("dialect = (", "SyntaxError"),
    "lacking": ("import no_such_module", "no_such_module"),
    "mistyped": ("dialect = 'a string'", "is not a bibcomb.Dialect"),
    "usurper": (
        "import attrs, bibcomb\ndialect = attrs.evolve(bibcomb.get_dialect('serde'), name='biber')",
        "already called",
    ),
}


@pytest.fixture
def own_registry(monkeypatch):
    bibcomb.available_dialects()
    monkeypatch.setattr(registry, "_by_name", dict(registry._by_name))


def python(site, *arguments, stdin=""):
    environment = {**os.environ, "PYTHONPATH": str(site), "COLUMNS": "200"}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, env=environment, input=stdin, capture_output=True, text=True)


@pytest.fixture(scope="module")
def with_example(tmp_path_factory):
    """A folder into which the example package has been installed."""
    folder = tmp_path_factory.mktemp("example")
    source, site = shutil.copytree(EXAMPLE, folder / "source"), folder / "site"
    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    done = python(site, "-m", "pip", "install", *offline, "--target", site, source)
    assert done.returncode == 0, done.stderr
    return site


@pytest.fixture(scope="module")
def with_broken(tmp_path_factory):
    """A folder with one installed package, all of whose plug-ins are broken."""
    site = tmp_path_factory.mktemp("broken")
    for name, (program, _) in BROKEN.items():
        (site / f"{name}_plugin.py").write_text(program)
    info = site / "broken-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: broken\nVersion: 1\n")
    points = "".join(f"{name} = {name}_plugin:dialect\n" for name in BROKEN)
    (info / "entry_points.txt").write_text(f"[bibcomb.dialects]\n{points}")
    return site


def test_the_built_in_dialects_and_their_aliases():
    assert set(bibcomb.available_dialects()) >= set(BUILT_IN)
    found = [bibcomb.get_dialect(name).name for name in ("strict", "BibLaTeX", *BUILT_IN)]
    assert found == ["bibtex", "biber", *BUILT_IN]


@pytest.mark.parametrize("name", ["bibber", "", "bibtex_parse", "../biber"])
def test_an_unknown_name_gets_the_known_ones(name):
    with pytest.raises(ValueError, match=r"unknown dialect .* choose from biber, bibtex,"):
        bibcomb.get_dialect(name)


def test_a_registered_dialect_is_found_by_name_and_free_aliases(own_registry):
    mine = attrs.evolve(bibcomb.get_dialect("serde"), name="mine", aliases=("ours", "strict"))
    bibcomb.register_dialect(mine)
    assert bibcomb.parse("", "mine").dialect is bibcomb.get_dialect("ours") is mine
    assert bibcomb.get_dialect("strict").name == "bibtex"
    assert "mine" in bibcomb.available_dialects()


@pytest.mark.parametrize("name", ["Biber", "strict", "auto"])
def test_a_taken_name_is_refused(own_registry, name):
    with pytest.raises(ValueError, match="is taken"):
        bibcomb.register_dialect(attrs.evolve(bibcomb.get_dialect("serde"), name=name))


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_dialect_pickles_as_its_name(name):
    dialect = bibcomb.get_dialect(name)
    assert pickle.loads(pickle.dumps(dialect)) is dialect


def test_the_manual_shows_the_example_as_it_is():
    manual = (DOCS / "writing-a-dialect.md").read_text("utf-8")
    assert (EXAMPLE / "serde_early.py").read_text("utf-8") in manual


def test_the_manual_explains_every_combinator_and_attribute():
    manual = (DOCS / "writing-a-dialect.md").read_text("utf-8")
    methods = [name for name in vars(bibcomb.combinators.Rule) if not name.startswith("_")]
    classes = bibcomb.Dialect, bibcomb.combinators.Grammar, bibcomb.refiners.Refiners
    modules = bibcomb.combinators, bibcomb.meaning, bibcomb.problems
    names = [
        *(name for module in modules for name in module.__all__),
        *(field.name for cls in classes for field in attrs.fields(cls)),
        *(f".{name}" for name in methods),
    ]
    assert [n for n in names if f"`{n}`" not in manual and f"`{n}(" not in manual] == []


def test_the_installed_example_is_listed(with_example):
    done = python(with_example, "-m", "bibcomb", "dialects")
    assert (done.returncode, done.stderr) == (0, "")
    assert "serde-early" in done.stdout


def test_the_installed_example_is_compared(with_example):
    both = "--dialect", "serde", "--dialect", "serde-early"
    text = "@comment{@book{hidden, year = 1990}}\n"
    done = python(with_example, "-m", "bibcomb", "compare", "-", *both, stdin=text)
    assert done.returncode == 1, done.stderr
    assert "hidden" in done.stdout
    assert "serde-early" in done.stdout


def test_the_installed_example_reads_its_grammar(with_example):
    program = (
        "import sys, bibcomb\n"
        "for text in sys.argv[1:]:\n"
        "    bib = bibcomb.parse(text, 'serde-early', errors='collect').resolve()\n"
        "    print({key: dict(bib[key]) for key in bib} if bib.ok else bib.diagnostics[0].code)"
    )
    readings = {
        '@string{s = "Oak "}\r\n@ comment {open\r\n@ book (k, t = s # {tree} # 2,)': (
            "{'k': {'t': 'Oak tree2'}}"
        ),
        "% @a{o'n}": '{"o\'n": {}}',
        "@string{s}": "missing-equals",
        "@é{k}": "missing-type",
        "@a{k(1)}": "unclosed-entry",
    }
    done = python(with_example, "-c", program, *readings)
    assert done.stdout.splitlines() == list(readings.values()), done.stderr


def test_each_broken_plug_in_is_reported_by_name(with_broken):
    done = python(with_broken, "-m", "bibcomb", "dialects")
    assert all(name in done.stdout for name in BUILT_IN)
    for name, (_, cause) in BROKEN.items():
        [line] = [line for line in done.stderr.splitlines() if f'plug-in "{name}"' in line]
        assert cause in line
    assert "Traceback" not in done.stderr


def test_broken_plug_ins_break_no_other_dialect(with_broken):
    program = (
        "import bibcomb\n"
        "for name in bibcomb.available_dialects():\n"
        "    print(name, *bibcomb.parse('@book{k, a = 1}', name).resolve())\n"
        "print(bibcomb.get_dialect('biber').tool)\n"
        "bibcomb.get_dialect('raises')"
    )
    done = python(with_broken, "-c", program)
    assert set(done.stdout.splitlines()) >= {*(f"{name} k" for name in BUILT_IN), "biber"}
    assert done.stderr.count("RuntimeWarning") == len(BROKEN)
    assert done.stderr.endswith('plug-in "raises" failed to load: RuntimeError: out of ink\n')
