"""Ask the real LaTeX, BibTeX and biber for the tables in bibcomb/_checking/latex_tables.json.

Usage: python -m tests.checking.latex_tables [PART...]

A PART is pdflatex, xelatex, lualatex, biblatex, packages or printed; the default is all. Besides
what .ci/run installs, it needs Debian's texlive-xetex, texlive-luatex, texlive-latex-extra and
texlive-science. Each question is put from inside an entry of a real bibliography, in the
document of tests/oracles/real_latex.py.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import unicodedata
from itertools import groupby
from pathlib import Path

from bibcomb._core.kinds import VERBATIM_KINDS, Kind
from bibcomb._resolving.data_model import BIBLATEX, BIBTEX, FIELD_ALIASES, TYPE_ALIASES, field_kind
from tests.oracles.real_latex import BODY, HEAD

TABLES = Path(__file__).parents[2] / "bibcomb" / "_checking" / "latex_tables.json"
# A command that several packages define is credited to the first of them.
MATH_PACKAGES = "amsmath amssymb latexsym mathrsfs bm upgreek stmaryrd".split()
TEXT_PACKAGES = """
    mathtools gensymb eurosym textalpha textgreek babel hyperref doi csquotes natbib xcolor graphicx
    xspace relsize siunitx mhchem nicefrac xfrac units braket mathscinet hyphenat mflogo metalogo
    hologo pifont wasysym tipa texnames bibnames""".split()
OPTIONS = {"babel": "[english]", "mhchem": "[version=4]"}
NEEDS_MATH = re.compile(r"Missing \$ inserted|allowed only in math mode|Please use \\mathaccent")
UNUSABLE = re.compile(r"unavailable in|not provided in base|only in preamble")
FOR_SETTING_UP = re.compile(
    r"^(if|end|the)|(true|false)$|[a-z][A-Z].*[a-z][A-Z]|^(?=.{12})[A-Z]|.{24}"
)
# These end the run, wait for input, or fail only because of the arguments that they would get.
NOT_TRIED = set(
    "end enddocument stop dump endinput input include read readline loop a ( ) [ ]".split()
)


class Document:
    """A document whose only entry runs the TeX that it is asked about."""

    def __init__(self, folder, engine="pdflatex", backend="bibtex", package=None):
        self.folder, self.engine, self.backend = Path(folder), engine, backend
        head = HEAD if engine == "pdflatex" else HEAD.replace(r"\usepackage[T1]{fontenc}", "")
        head += rf"\usepackage{OPTIONS.get(package, '')}{{{package}}}" if package else ""
        listed = r"\addbibresource{in.bib}" if backend == "biber" else "in"
        self.write("main.tex", head + BODY[backend] % listed)
        for old in ("main.bbl", "main.aux"):
            (self.folder / old).unlink(missing_ok=True)
        if backend == "biber":
            self.latex()
        self.cite(r"@misc{k, note = {\input{question}}}")

    def write(self, name, text):
        (self.folder / name).write_bytes(text.encode(errors="surrogateescape"))

    def _read(self, name):
        return (self.folder / name).read_bytes().decode(errors="surrogateescape")

    def _run(self, *command, seconds=120):
        environment = os.environ | {"max_print_line": "2000", "MKTEXTFM": "0"}
        quiet = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        subprocess.run(
            ["timeout", str(seconds), *command], cwd=self.folder, env=environment, **quiet
        )

    def cite(self, bib):
        """Run the backend on this .bib file, and give the .bbl file."""
        self.write("in.bib", bib)
        self.write("main.bbl", "")
        self.write("main.aux", "\\citation{*}\n\\bibstyle{plain}\n\\bibdata{in}\n")
        self._run(self.backend, "main")
        return self._read("main.bbl")

    def latex(self, question="", seconds=120):
        """The log of a run."""
        self.write("question.tex", question)
        draft = "-no-pdf" if self.engine == "xelatex" else "-draftmode"
        flags = draft, "-recorder", "-no-shell-escape", "-interaction=batchmode"
        self._run(self.engine, *flags, "main", seconds=seconds)
        return self._read("main.log")

    def words(self):
        """Every word in the files that a run reads: any of them may be a command's name."""
        self.latex()
        read = re.findall(
            r"(?m)^INPUT (/.*\.(?:sty|cls|clo|def|tex|[bcl]bx))$", self._read("main.fls")
        )
        kernel = "latex.ltx fontmath.ltx fonttext.ltx expl3-code.tex ts1enc.def ot1enc.def"
        kernel += " omsenc.def omlenc.def t1enc.def tuenc.def utf8.def"
        read += subprocess.check_output(["kpsewhich", *kernel.split()], text=True).split()
        texts = (Path(name).read_text("latin-1") for name in set(read))
        return {word for text in texts for word in re.findall(r"[A-Za-z]+", text)}

    def defined(self, names):
        lines = (rf"\ifdefined\{name}\wlog{{@@{name}}}\fi" for name in names if name[:2] != "if")
        lines = [line for line in lines if not re.match(r"\\ifdefined\\(fi|else|or)\\", line)]
        conditions = (rf"\ifcsname {n}\endcsname\wlog{{@@{n}}}\fi" for n in names if n[:2] == "if")
        log = self.latex("\n".join([*lines, *conditions]))
        return {"fi", "else", "or", *re.findall(r"(?m)^@@([A-Za-z]+)$", log)}

    def first_errors(self, texts):
        """The first error, or "", of setting each text. One that derails TeX costs a new run."""
        errors, size = [], 200
        mark = r"\wlog{@@%d \the\currentgrouplevel/\the\currentiflevel}"
        while len(errors) < len(texts):
            left = texts[len(errors) :][:size]
            boxes = (
                mark % n + rf"\setbox0\vbox{{a {text} b\par}}" + "\n" for n, text in enumerate(left)
            )
            log = self.latex("".join(boxes) + mark % len(left), seconds=5)
            _, *parts = re.split(r"(?m)^@@(\d+) (\S+)$", log)
            for n in range(min(len(parts) // 3, len(left))):
                if (parts[3 * n], parts[3 * n + 1]) != (str(n), parts[1]):
                    break
                errors.append("".join(re.findall(r"(?m)^! .*", parts[3 * n + 2])[:1]))
            # A run that never ends is stopped before it writes its log, so go on one by one.
            if not parts and size == 1:
                errors.append("! It never ends.")
            size = 200 if parts or size == 1 else 1
        return errors

    def errors_of(self, names, around="%s"):
        """The first error of each command, given some arguments."""
        names = sorted(n for n in names if n not in NOT_TRIED and not re.match("if(?!f$)", n))
        uses = [around % rf"\{name}{{q}}{{q}}{{q}}" for name in names]
        return dict(zip(names, self.first_errors(uses), strict=True))


def matching(pattern, errors):
    return {name for name, error in errors.items() if pattern.search(error)}


def joined(names):
    return " ".join(sorted(names))


def as_ranges(points):
    """Code points as `20-7E A0`."""
    runs = (list(run) for _, run in groupby(enumerate(sorted(points)), lambda p: p[1] - p[0]))
    return " ".join(f"{r[0][1]:X}-{r[-1][1]:X}" if len(r) > 1 else f"{r[0][1]:X}" for r in runs)


def characters(document):
    """The characters that the engine sets without an error, and without leaving them out."""
    points = [p for p in range(0x80, 0x20000) if unicodedata.category(chr(p)) not in ("Cs", "Cn")]
    not_in_math = []
    if document.engine == "pdflatex":
        test = r"\ifcsname u8:\detokenize{%s}\endcsname\wlog{@@%d}\fi"
        log = document.latex("\n".join(test % (chr(p), p) for p in points))
        points = [*range(1, 0x20), 0x7F, *map(int, re.findall(r"(?m)^@@(\d+)$", log))]
        errors = document.first_errors([chr(p) for p in points])
        points = [p for p, error in zip(points, errors, strict=True) if not error]
        errors = document.first_errors([f"$a{chr(p)}$" for p in points])
        not_in_math = [p for p, error in zip(points, errors, strict=True) if error and p > 0x7F]
    else:
        test = r"\ifnum\catcode%d=13 \wlog{@@%d}\else\iffontchar\font%d \wlog{@@%d}\fi\fi"
        log = document.latex("\n".join(test % ((p,) * 4) for p in points))
        points = [9, 10, 12, 13, *map(int, re.findall(r"(?m)^@@(\d+)$", log))]
    usable = as_ranges({*range(0x20, 0x7F), *points})
    return {"characters": usable, "text characters": as_ranges(not_in_math)}


def control_symbols(document):
    """The commands of one character that is no letter. Those that are undefined are left out."""
    signs = [chr(point) for point in range(0x21, 0x7F) if not chr(point).isalpha()]
    test = r"\ifcsname\expandafter\csname @gobble\expandafter\endcsname\string\%s\endcsname"
    log = document.latex("\n".join(test % s + rf"\wlog{{@@{ord(s)}}}\fi" for s in signs))
    return {chr(int(point)) for point in re.findall(r"(?m)^@@(\d+)$", log)}


def ask_pdflatex(folder, tables):
    document = Document(folder)
    defined = document.defined(document.words()) | control_symbols(document)
    errors = document.errors_of(defined)
    math, unusable = matching(NEEDS_MATH, errors), matching(UNUSABLE, errors)
    in_formula = document.errors_of((name for name in errors if not errors[name]), "$%s$")
    tables["text commands"] = joined(name for name, error in in_formula.items() if error)
    tables["commands"] = joined(defined - unusable - math)
    tables["math commands"] = joined(math)
    tables["pdflatex"] = characters(document) | {"adds": "", "lacks": ""}


def known(tables):
    return {*tables["commands"].split(), *tables["math commands"].split()}


def ask_unicode_engine(folder, tables, engine):
    document = Document(folder, engine)
    usual = {name for name in known(tables) if name.isalpha()}
    defined = document.defined(document.words() | usual)
    # Only the font encoding differs, so it is the symbols that may have become unusable.
    unusable = matching(UNUSABLE, document.errors_of(n for n in defined if n.startswith("text")))
    tables[engine] = characters(document) | {
        "adds": joined(n for n in defined - unusable - usual if re.match("text|XeTeX|lua", n)),
        "lacks": joined(usual - (defined - unusable)),
    }


def ask_biblatex(folder, tables):
    plain = Document(folder)
    usual = plain.defined(plain.words())
    document = Document(folder, backend="biber")
    added = document.defined(document.words()) - usual
    tables["style commands"] = {"bibtex": "", "biber": joined(added)}
    # Biber replaces some commands by characters. Its own list says which are worth asking about.
    listed = next(Path("/usr/share/perl5").rglob("recode_data.xml")).read_text("utf-8")
    names = sorted(set(re.findall(r"<from[^>]*>([A-Za-z]+|[`'^~=.\"])</from>", listed)))
    entries = (rf"@misc{{k{n}, note = {{(\{name}{{q}})}}}}" for n, name in enumerate(names))
    bbl = document.cite("\n".join(entries))
    notes = re.findall(r"(?s)\\entry\{k(\d+)\}.*?\\field\{note\}\{\((.*?)\)\}\n", bbl)
    decoded = {names[int(n)]: re.sub("[{}]", "", note) for n, note in notes if "\\" not in note}
    decoded = {name: unicodedata.normalize("NFD", text) for name, text in decoded.items()}
    tables["biber's accents"] = {
        n: text[1:] for n, text in decoded.items() if text[0] == "q" != text[-1]
    }
    tables["biber's symbols"] = {
        name: unicodedata.normalize("NFC", text[:-1])
        for name, text in decoded.items()
        if text[-1] == "q"
    }


def ask_packages(folder, tables):
    """Each package's commands, less those whose names show that they only set it up."""
    plain = Document(folder)
    # LaTeX defines `\\Box` and some others only to say that a package is needed.
    placeholders = plain.defined(plain.words()) - known(tables)
    symbols = matching(re.compile("not provided in base"), plain.errors_of(placeholders))
    tables["packages"], errors = {}, {}
    for package in MATH_PACKAGES + TEXT_PACKAGES:
        document = Document(folder, package=package)
        added = document.defined(document.words()) - known(tables)
        environments = {name[3:] for name in document.defined([f"end{name}" for name in added])}
        added = {name for name in added - environments if not FOR_SETTING_UP.search(name)}
        if package in MATH_PACKAGES:
            errors |= document.errors_of(added - placeholders - errors.keys())
            again = document.errors_of(added & symbols)
            added -= placeholders - matching(NEEDS_MATH, again)
        else:
            # hyperref defines hundreds of symbols, but only for the bookmarks of a PDF file.
            symbols_only = (n for n in added if re.match("text|cyr|CYR|.$", n))
            added -= placeholders | matching(UNUSABLE, document.errors_of(symbols_only))
        math = added & (matching(NEEDS_MATH, errors) | placeholders)
        tables["packages"][package] = {"commands": joined(added - math), "math": joined(math)}


def marked_entries(types, names):
    """Entries whose every field says so in the log when it is typeset."""
    usual = ["author", "editor", "title", "volume", "booktitle", "journaltitle", "maintitle"]
    usual = [name for name in [*usual, "series", "issuetitle", "eventtitle"] if name in names]
    # Some fields are printed only beside these, and some only without them. Biber crashes on an
    # entry of about 90 fields, so each gets half of the others.
    others = sorted(names - {*usual})
    halves = [others] if len(others) < 40 else [others[::2], others[1::2]]
    choices = [[*first, *half] for half in halves for first in (usual, usual[1:3], usual[2:])]
    return "\n".join(
        f"@{kind}{{{kind}{n}, eprint = {{1}},"
        + ",".join(rf"{name} = {{x{{{{\seen{{{kind}:{name}}}}}}}}}" for name in chosen)
        + "}"
        for kind in sorted(types)
        for n, chosen in enumerate(choices)
    )


def ask_printed(folder, tables):
    """The fields that plain.bst, and biblatex's default style, typeset for each type."""
    not_text = {Kind.DATE, Kind.DATE_PART, Kind.OPTIONS, *VERBATIM_KINDS}
    # These choose a language, a string or a format by their name, so no marker can stand in them.
    names_something = re.compile(r"presort|langid.*|gender|.+type|.*pagination")
    fields = {
        name
        for name in BIBLATEX.fields - {*FIELD_ALIASES}
        if field_kind(name) not in not_text and not names_something.fullmatch(name)
    }
    questions = {
        "bibtex": marked_entries(BIBTEX.types, BIBTEX.fields - {"crossref"}),
        "biber": marked_entries(
            BIBLATEX.types - {*TYPE_ALIASES, "set", "xdata"}, fields | {"year", "month"}
        ),
    }
    tables["printed"] = {}
    for backend, entries in questions.items():
        document = Document(folder, backend=backend)
        main = document.folder / "main.tex"
        seen = r"\protected\def\seen#1{\wlog{@@#1}}\begin{document}"
        main.write_text(main.read_text().replace(r"\begin{document}", seen))
        document.cite(entries)
        pairs = sorted(set(re.findall(r"(?m)^@@([a-z]+):([a-z]+)$", document.latex())))
        printed = {k: joined(f for _, f in each) for k, each in groupby(pairs, lambda p: p[0])}
        alike = groupby(sorted(printed, key=printed.get), printed.get)
        tables["printed"][backend] = {joined(kinds): names for names, kinds in alike}


PARTS = {
    "pdflatex": ask_pdflatex,
    "xelatex": lambda folder, tables: ask_unicode_engine(folder, tables, "xelatex"),
    "lualatex": lambda folder, tables: ask_unicode_engine(folder, tables, "lualatex"),
    "biblatex": ask_biblatex,
    "packages": ask_packages,
    "printed": ask_printed,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        found = json.loads(TABLES.read_text("utf-8")) if TABLES.exists() else {}
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](scratch, found)
        TABLES.write_text(json.dumps(found, indent=1) + "\n", "utf-8")
