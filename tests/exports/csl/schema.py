"""The variables and types that csl-data.json, the schema of CSL 1.0.2, allows."""

TYPES = """
    article article-journal article-magazine article-newspaper bill book broadcast chapter classic
    collection dataset document entry entry-dictionary entry-encyclopedia event figure graphic
    hearing interview legal_case legislation manuscript map motion_picture musical_score pamphlet
    paper-conference patent performance periodical personal_communication post post-weblog
    regulation report review review-book software song speech standard thesis treaty webpage
""".split()
TEXTS = """
    type id citation-key language journalAbbreviation shortTitle abstract annote archive
    archive_collection archive_location archive-place authority call-number chapter-number
    citation-number citation-label collection-number collection-title container-title
    container-title-short dimensions division DOI edition event event-title event-place
    first-reference-note-number genre ISBN ISSN issue jurisdiction keyword locator medium note
    number number-of-pages number-of-volumes original-publisher original-publisher-place
    original-title page page-first part part-title PMCID PMID printing publisher publisher-place
    references reviewed-genre reviewed-title scale section source status supplement title
    title-short URL version volume volume-title volume-title-short year-suffix
""".split()
NAMES = """
    author chair collection-editor compiler composer container-author contributor curator director
    editor editorial-director executive-producer guest host interviewer illustrator narrator
    organizer original-author performer producer recipient reviewed-author script-writer
    series-creator translator
""".split()
DATES = """
    accessed available-date event-date issued original-date submitted
""".split()
NAME_PARTS = {"family", "given", "dropping-particle", "non-dropping-particle", "suffix", "literal"}


def assert_valid(item):
    assert item["type"] in TYPES
    for variable, value in item.items():
        if variable in NAMES:
            assert all(name.keys() <= NAME_PARTS for name in value)
            assert all(type(part) is str for name in value for part in name.values())
        elif variable in DATES:
            assert value.keys() <= {"date-parts", "season", "circa", "literal", "raw"}
            points = value.get("date-parts", [[1]])
            assert len(points) in (1, 2)
            assert all(len(point) in (1, 2, 3) for point in points)
        else:
            assert variable in TEXTS or variable == "custom"
            assert type(value) is (dict if variable == "custom" else str)
