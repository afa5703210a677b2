"""Finding the real tools and the real files, where they are installed.

A test that needs one says so: `@pytest.mark.needs("biber", "texlive")`.
"""

import functools
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path


def _output(*command):
    if not shutil.which(command[0]):
        return ""
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    return "" if done.returncode else done.stdout.strip()


@functools.cache
def is_installed(tool):
    match tool:
        case "texlive":
            return bool(_output("kpsewhich", "tugboat.bib"))
        case "biber":
            return bool(shutil.which("biber") and _output("kpsewhich", "biblatex.sty"))
        case "parsebib":
            return bool(_output("emacs", "--batch", "--eval", "(princ (require 'parsebib))"))
        case "bibtex-parse":
            return bool(_output("node", "-p", "typeof require('bibtex-parse')"))
        case "pandoc-3":
            return bool(find_spec("pypandoc"))
        case "typst" | "pybtex":
            return bool(find_spec(tool))
    return bool(shutil.which(tool))


def texlive_file(name):
    return Path(_output("kpsewhich", name))


def texlive_bib_files():
    """Every .bib file of TeX Live's that is UTF-8."""
    files = sorted(texlive_file("tugboat.bib").parents[1].rglob("*.bib"))
    return [path for path in files if "\ufffd" not in path.read_text("utf-8", "replace")]
