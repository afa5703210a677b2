"""CSL's types and variables, and their counterparts in a .bib file. Both directions use these."""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

# JSON from elsewhere: its values can be of any kind, whatever the schema says.
Item: TypeAlias = dict[str, Any]
AnyItem: TypeAlias = Mapping[str, Any]


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


NAME_VARIABLES = _words(
    """author chair collection-editor compiler composer container-author contributor curator
    director editor editor-translator editorial-director executive-producer guest host illustrator
    interviewer narrator organizer original-author performer producer recipient reviewed-author
    script-writer series-creator translator"""
)
# Styles know this role, but an item cannot have it: a processor finds it by comparing the two.
COMBINED_ROLES = {"editor-translator": ("editor", "translator")}
MAIN_EDITOR_ROLES = ("editor", "director", *COMBINED_ROLES)
DATE_VARIABLES = _words(
    "accessed available-date container event-date issued original-date submitted"
)
_TEXT_VARIABLES = _words(
    """abstract annote archive archive_collection archive_location archive-place authority
    call-number chapter-number citation-key citation-label collection-number collection-title
    container-title container-title-short dimensions division DOI edition event event-title
    event-place genre ISBN ISSN issue jurisdiction keyword language medium note number
    number-of-pages number-of-volumes original-publisher original-publisher-place original-title
    page page-first part part-title PMCID PMID printing publisher publisher-place references
    reviewed-genre reviewed-title scale section source status supplement title title-short URL
    version volume volume-title volume-title-short year-suffix"""
)
VARIABLE_NAMED = {
    name.lower(): name
    for name in (*NAME_VARIABLES, *DATE_VARIABLES, *_TEXT_VARIABLES)
    if name != "container"  # a date in old files, but nobody's field of that name is one
}
OLD_SPELLINGS = {
    "event": "event-title",
    "journalAbbreviation": "container-title-short",
    "shortTitle": "title-short",
}
# It goes before a variable's name where that name is taken, or means something else to biber.
FIELD_PREFIX = "csl-"

# The first entry type of each is the one that the way back writes.
ENTRY_TYPES = {
    "article-journal": _words("article periodical suppperiodical"),
    "book": _words(
        "book mvbook collection mvcollection proceedings mvproceedings reference mvreference manual"
    ),
    "chapter": _words("incollection inbook bookinbook suppbook suppcollection"),
    "dataset": ("dataset",),
    "document": ("misc",),
    "entry-encyclopedia": ("inreference",),
    "graphic": ("artwork", "image"),
    "legal_case": ("jurisdiction",),
    "legislation": ("legislation",),
    "manuscript": ("unpublished",),
    "motion_picture": ("movie", "video"),
    "pamphlet": ("booklet",),
    "paper-conference": ("inproceedings", "conference"),
    "patent": ("patent",),
    "performance": ("performance",),
    "personal_communication": ("letter",),
    "report": ("report", "techreport"),
    "review": ("review",),
    "software": ("software",),
    "song": ("audio", "music"),
    "standard": ("standard",),
    "thesis": ("thesis", "phdthesis", "mastersthesis"),
    "treaty": ("legal",),
    "webpage": ("online", "electronic", "www"),
}
# Entry types that other styles and exporters add. The way back writes none of them.
OTHER_ENTRY_TYPES = {
    "article": _words("preprint arxiv"),
    "article-newspaper": ("newspaper",),
    "map": ("map",),
    "software": _words("softwareversion softwaremodule codefragment"),
    "speech": _words("presentation talk"),
    "thesis": _words("bachelorsthesis masterthesis"),
    "webpage": ("webpage",),
}
# The CSL types that take an `entrysubtype` to tell apart.
SUBTYPES = {
    "article-magazine": ("article", "magazine"),
    "article-newspaper": ("article", "newspaper"),
    **{
        subtype: (entry_type, subtype)
        for entry_type, subtypes in {
            "book": "classic",
            "inreference": "entry entry-dictionary",
            "legislation": "bill regulation",
            "misc": "article broadcast collection event figure hearing interview map "
            "musical_score speech",
            "online": "post post-weblog",
            "periodical": "periodical",
            "review": "review-book",
        }.items()
        for subtype in subtypes.split()
    },
}
IN_PERIODICALS = _words(
    "article-journal article-magazine article-newspaper periodical review review-book"
)
IN_BOOKS = _words("chapter entry entry-dictionary entry-encyclopedia paper-conference")
WHOLE_WORKS = _words("book pamphlet report thesis")
IN_SERIES = ("book", "classic", *IN_BOOKS)
# The `booktitle` of one of these is another name for the volume itself.
VOLUMES_OF_PAPERS = _words("collection mvcollection proceedings mvproceedings")
OF_CONFERENCES = _words("inproceedings conference proceedings")
OF_EVENTS = ("eventtitle", "eventdate", "venue")

NAME_FIELDS = {
    "author": "author",
    "editor": "editor",
    "translator": "translator",
    "container-author": "bookauthor",
}
DATE_FIELDS = {
    "issued": "date",
    "accessed": "urldate",
    "event-date": "eventdate",
    "original-date": "origdate",
}
LIST_FIELDS = {
    "publisher": "publisher",
    "publisher-place": "location",
    "original-publisher": "origpublisher",
    "original-publisher-place": "origlocation",
}
# An article's number, as biblatex, ACM, Web of Science and Scopus call it.
ARTICLE_NUMBER_FIELDS = ("eid", "articleno", "article-number", "art_number")
BODY_FIELDS = _words("institution school organization publisher origpublisher")
VERBATIM_FIELDS = {"URL": "url", "DOI": "doi"}
TEXT_FIELDS = {
    "annote": "annotation",
    "call-number": "library",
    "chapter-number": "chapter",
    "citation-label": "shorthand",
    "collection-title": "series",
    "container-title-short": "shortjournal",
    "event-place": "venue",
    "event-title": "eventtitle",
    "genre": "type",
    "keyword": "keywords",
    "number-of-pages": "pagetotal",
    "number-of-volumes": "volumes",
    "original-title": "origtitle",
    "status": "pubstate",
    "title-short": "shorttitle",
}

# In rich text these fields keep their formatting. Only titles need their letter case protected.
TITLE_FIELDS = (
    *_words("series shortjournal shorttitle origtitle eventtitle volume-title part-title"),
    *(
        of + part
        for of in ("", "book", "issue", "journal", "main")
        for part in ("title", "subtitle", "titleaddon")
    ),
)
PROSE_FIELDS = (*BODY_FIELDS, *_words("abstract addendum annotation howpublished note type"))

_PATENT_OFFICES = {"de": "German", "eu": "European", "fr": "French", "uk": "British", "us": "U.S."}
# biblatex prints a phrase for each of these keys, where CSL prints what it is given.
PHRASES = {
    "bathesis": "Bachelor's thesis",
    "mathesis": "Master's thesis",
    "phdthesis": "PhD thesis",
    "candthesis": "Candidate thesis",
    "resreport": "research report",
    "techreport": "technical report",
    "software": "computer software",
    "datacd": "data CD",
    "audiocd": "audio CD",
    "inpreparation": "in preparation",
    "inpress": "in press",
    "prepublished": "pre-published",
    "newseries": "New series",
    "oldseries": "Old series",
    "patent": "patent",
    "patreq": "patent request",
    **{f"patent{code}": f"{adjective} patent" for code, adjective in _PATENT_OFFICES.items()},
    **{f"patreq{code}": f"{adj} patent request" for code, adj in _PATENT_OFFICES.items()},
    "countryde": "Germany",
    "countryep": "European Union",
    "countryeu": "European Union",
    "countryfr": "France",
    "countryuk": "United Kingdom",
    "countryus": "United States of America",
}

# babel's names. Where two share a tag, the way back writes the later.
LANGUAGE_TAGS = dict(
    pair.split(":")
    for pair in _words(
        """english:en usenglish:en-US american:en-US ukenglish:en-GB british:en-GB canadian:en-CA
        australian:en-AU german:de ngerman:de austrian:de-AT naustrian:de-AT nswissgerman:de-CH
        french:fr spanish:es italian:it portuges:pt portuguese:pt brazil:pt-BR brazilian:pt-BR
        dutch:nl danish:da swedish:sv norsk:nb nynorsk:nn finnish:fi icelandic:is polish:pl
        czech:cs slovak:sk slovene:sl croatian:hr serbian:sr bulgarian:bg russian:ru ukrainian:uk
        hungarian:hu romanian:ro estonian:et latvian:lv lithuanian:lt greek:el latin:la turkish:tr
        catalan:ca basque:eu galician:gl hebrew:he arabic:ar japanese:ja chinese:zh korean:ko
        afrikaans:af albanian:sq armenian:hy belarusian:be bengali:bn bosnian:bs breton:br
        esperanto:eo georgian:ka hindi:hi indonesian:id irish:ga macedonian:mk malay:ms marathi:mr
        mongolian:mn newzealand:en-NZ occitan:oc farsi:fa persian:fa romansh:rm sanskrit:sa
        scottish:gd tamil:ta telugu:te thai:th urdu:ur vietnamese:vi welsh:cy"""
    )
)
# PubMed and library catalogues write the three-letter codes of ISO 639-2.
LONG_LANGUAGE_CODES = dict(
    pair.split(":")
    for pair in _words(
        """eng:en ger:de deu:de fre:fr fra:fr spa:es ita:it por:pt dut:nl nld:nl rus:ru pol:pl
        chi:zh zho:zh jpn:ja kor:ko swe:sv dan:da nor:no fin:fi cze:cs ces:cs tur:tr hun:hu"""
    )
)
_LANGUAGE_OF_TAG = {tag.lower(): language for language, tag in LANGUAGE_TAGS.items()}
_LANGUAGE_OF_TAG |= {"no": "norsk"}


def babel_name(tag: str) -> str | None:
    """babel's name for a tag such as `en-GB`. For `fr-CA` it is that of the language alone."""
    if not re.fullmatch("[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*", tag):
        return None
    language, *more = re.split("[-_]", tag.lower())
    language = LONG_LANGUAGE_CODES.get(language, language)
    tags = [*(f"{language}-{region}" for region in more), language]
    return next((_LANGUAGE_OF_TAG[each] for each in tags if each in _LANGUAGE_OF_TAG), None)


SEASONS = ("Spring", "Summer", "Autumn", "Winter")
# ISO 8601-2 numbers the seasons from 21, and these other divisions of the year from 33.
FIRST_SEASON = 21
OTHER_DIVISIONS = dict(enumerate(_words("Q1 Q2 Q3 Q4 QD1 QD2 QD3 S1 S2"), start=33))
