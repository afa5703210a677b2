import json
import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from tests.real_tools import texlive_file


def item_of(fields, **options):
    (item,) = bibcomb.export(bibcomb.parse(f"@article{{k, {fields}}}"), "csl-json", **options)
    return item


def shortened(rich):
    """With the two long tags as `<n>` and `<sc>`."""
    rich = rich.replace('<span style="font-variant:small-caps;">', "<sc>")
    return rich.replace('<span class="nocase">', "<n>").replace("</span>", "</>")


@pytest.mark.parametrize(
    ("tex", "rich"),
    [
        (r"Growth of \emph{Ulva} with {p53}", "Growth of <i>Ulva</i> with <n>p53</>"),
        (r"\textbf{a \textit{b}} \textsc{c}", "<b>a <i>b</i></b> <sc>c</>"),
        (r"{\em a {\bf b} \rm c} d {\scshape e}", "<i>a <b>b</b> </i>c d <sc>e</>"),
        (
            r"CO$_2$, m\textsuperscript{-1}, 7$^{th}$",
            "CO<sub>2</sub>, m<sup>-1</sup>, 7<sup>th</sup>",
        ),
        (r"4$^\circ$C, $\alpha$ and $k$-means", "4°C, α and <n>k</>-means"),
        (r"\ce{CO2} at \SI{2}{\mm}", "<n>CO<sub>2</sub></> at <n>2 mm</>"),
        (r"{{{\emph{Zostera} {x}}}}", "<n><i>Zostera</i> x</>"),
        (r"{\"U}ber {\&} {2} \'{\emph{e}} \emph{}", "Über & 2 <i>é</i>"),
        (r"\url{a.org/b} \texttt{ls}", "<n>a.org/b</> <n>ls</>"),
        (r"$\less$em$\greater$a$\less$/em$\greater$ {\&}amp$\mathsemicolon$", "<i>a</i> &"),
        ("<scp>dna</scp> CO<inf>2</inf> <blink> a < b", "<sc>dna</> CO<sub>2</sub> <blink> a < b"),
        ("The <b> tag", "The <n><</>b> tag"),
        (r"<{}i>a<{}/i>", "<n><</>i>a<n><</>/i>"),
        (r"<i>a \textbf{b</i> c}", "<i>a <b>b</b> c</i>"),
    ],
)
def test_titles(tex, rich):
    assert shortened(item_of(f"title = {{{tex}}}", rich_text=True)["title"]) == rich


def test_only_titles_are_protected_and_only_prose_is_styled():
    fields = r"title = {\emph{Why?}}, subtitle = {A}, note = {{DNA} \emph{a}}, mood = {\emph{b}}"
    item = item_of(fields + r", author = {{\sc Venn}, O.}, edition = {2$^{nd}$}", rich_text=True)
    assert (item["title"], item["note"]) == ("<i>Why?</i> A", "DNA <i>a</i>")
    assert (item["edition"], item["custom"]) == ("2nd", {"mood": "b"})
    assert item["author"] == [{"family": "Venn", "given": "O."}]


def test_plain_text_is_the_default():
    fields = r"title = {\emph{Ulva} {p53} <i>a</i>}"
    assert item_of(fields)["title"] == item_of(fields, rich_text=False)["title"] == "Ulva p53 a"


PIECES = [*"ab<>/ $^", "<i>", "</i>", "<sub>", "</sub>", r"\em ", r"\rm ", r"\textbf", r"\'"]
tex = st.recursive(
    st.sampled_from(PIECES),
    lambda inner: st.lists(inner, max_size=4).map("".join) | inner.map("{{{}}}".format),
)


@given(tex)
def test_tags_always_pair_up(title):
    opened = []
    rich = item_of(f"title = {{x{title} x}}", rich_text=True)["title"]
    for slash, name in re.findall(r"<(/?)(i|b|sub|sup|span)(?: [^<>]*)?>", rich):
        if slash:
            assert opened.pop() == name
        else:
            opened.append(name)
    assert not opened
    assert rich.encode()


def test_deep_nesting_keeps_its_text():
    title = item_of("title = {" + r"\emph{a" * 3000 + "}" * 3001, rich_text=True)["title"]
    assert title == "<i>a" * 10 + "a" * 2990 + "</i>" * 10


def test_rich_text_survives_the_way_back():
    title = '<i>Ulva</i> and <span class="nocase">p53</span> in <span class="nocase"><</span>b>'
    doc = bibcomb.parse(bibcomb.csl_to_bib([{"id": "k", "type": "book", "title": title}]))
    assert bibcomb.export(doc, "csl-json", rich_text=True)[0]["title"] == title


def printed(bibliography):
    command = ["pandoc", "--citeproc", "--wrap=none", f"--bibliography={bibliography}"]
    html = subprocess.check_output(command, input='---\nnocite: "@*"\n---\n', text=True)
    entries = re.findall(r'<div id="ref-(.*?)".*?>(.*?)</div>', html, re.DOTALL)
    return {key: re.sub('<span( class="nocase")?>|</span>', "", text) for key, text in entries}


@pytest.mark.needs("pandoc", "texlive")
@pytest.mark.parametrize("dialect", ["biber", "lenient"])
def test_pandoc_prints_the_examples_as_it_does_from_the_bib_file(dialect, tmp_path):
    path = texlive_file("biblatex-examples.bib")
    items = bibcomb.export(bibcomb.parse_file(path, dialect), "csl-json", rich_text=True)
    (tmp_path / "refs.json").write_text(json.dumps(items))
    theirs, ours = printed(path), printed(tmp_path / "refs.json")
    assert len(theirs) == 92
    # pandoc lowers the capitals of these two titles, and its style does not raise them again.
    assert {key for key in theirs if theirs[key] != ours[key]} <= {"jcg", "sorace"}


def test_the_command_has_the_flag(tmp_path):
    (tmp_path / "refs.bib").write_text(r"@book{k, title = {\emph{Ulva}}}")
    command = [sys.executable, "-m", "bibcomb", "convert", "--to", "csl-json", "--rich-text"]
    output = subprocess.check_output([*command, tmp_path / "refs.bib"])
    assert json.loads(output)[0]["title"] == "<i>Ulva</i>"


def test_numbers_are_spelt_out_as_biblatex_prints_them():
    doc = bibcomb.parse("@article{k, series = 3, volume = 7, part = 2}")
    (item,) = bibcomb.export(doc, "csl-json", rich_text=True)
    assert (item["collection-title"], item["volume"]) == ("3rd series", "7.2")
