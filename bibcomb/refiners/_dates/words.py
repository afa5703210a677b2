"""The words that people write for months, seasons and days of the week."""

import re
import unicodedata

from bibcomb.refiners._dates.parts import MONTH_NAMES

# Without accents. "listopad" is left out: it is November in Polish, but October in Croatian.
_MONTHS = (
    " ".join(MONTH_NAMES).lower(),
    "januar/janner februar marz/maerz/mrz april mai juni juli august september oktober november"
    " dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart/mrt april mei juni juli augustus september oktober november december",
    "styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik - grudzien",
    "januar februar marts april maj juni juli augusti september oktober november desember",
    "ocak subat mart nisan mayıs haziran temmuz agustos eylul ekim kasım aralık",
    "январь февраль март апрель маи июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_SEASONS = (
    "spring/spr summer/sum autumn/fall/fal winter/win",
    "fruhling/fruhjahr sommer herbst winter",
    "printemps ete automne hiver",
    "primavera verano otono invierno",
)
# Only English ones are cut short: "mar" would be both March and Tuesday.
_WEEKDAYS = frozenset(
    """
    monday tuesday wednesday thursday friday saturday sunday
    mon tue tues wed weds thu thur thurs fri sat sun
    montag dienstag mittwoch donnerstag freitag samstag sonnabend sonntag
    lundi mardi mercredi jeudi vendredi samedi dimanche
    lunes martes miercoles jueves viernes sabado domingo
    lunedi martedi mercoledi giovedi venerdi sabato domenica
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag
    """.split()
)
_SHORTEST_ABBREVIATION = 3


def _numbered(languages: tuple[str, ...], first: int) -> list[tuple[str, int]]:
    return [
        (word, code)
        for language in languages
        for code, words in enumerate(language.split(), first)
        for word in words.split("/")
    ]


def _codes() -> dict[str, int]:
    meanings: dict[str, set[int]] = {}
    for word, code in _numbered(_MONTHS, 1):
        for length in range(_SHORTEST_ABBREVIATION, len(word) + 1):
            meanings.setdefault(word[:length], set()).add(code)
    months = {word: codes.pop() for word, codes in meanings.items() if len(codes) == 1}
    return months | dict(_numbered(_SEASONS, 21))


_CODES = _codes()


def _without_accents(word: str) -> str:
    return re.sub(r"[^\w]", "", unicodedata.normalize("NFD", word.lower()))


def is_weekday(word: str) -> bool:
    return _without_accents(word) in _WEEKDAYS


def month_or_season(word: str) -> int | None:
    """1 to 12, or 21 to 24, for a word whose accents may be written in TeX."""
    return _CODES.get(_without_accents(word))
