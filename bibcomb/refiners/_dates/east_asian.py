"""Dates as they are written in Chinese, Japanese and Korean: `2011年3月4日`."""

from bibcomb.combinators import Rule, alt, char_in, chars_in, seq, string
from bibcomb.refiners._dates.parts import Number, here, number

_NUMERALS = "〇一二三四五六七八九"
_TO_DIGITS = str.maketrans(_NUMERALS + "零○", "012345678900")
# The first year of each era: those of Japan since 1868, and that of the Republic of China.
_ERAS = {
    "明治": 1868,
    "大正": 1912,
    "昭和": 1926,
    "平成": 1989,
    "令和": 2019,
    "民国": 1912,
    "民國": 1912,
}
_SEASONS = {"春": 21, "夏": 22, "秋": 23, "冬": 24}

blanks = chars_in(" ~\u3000", least=0)
units = char_in(_NUMERALS[1:]).map(_NUMERALS.index)
tens = seq(units.optional(1) << "十", units.optional(0)).combine(
    lambda tens, rest: 10 * tens + rest
)
small_number = number(r"\d\d?") | seq(tens | units, here).combine(Number)

spelt_year = char_in(_NUMERALS + "零○").times(4).text().map(lambda y: int(y.translate(_TO_DIGITS)))
era = alt(*_ERAS).map(_ERAS.__getitem__) << blanks
year_of_era = string("元").result(1) | number(r"\d{1,3}").map(lambda n: n.value) | tens | units
era_year = seq(era, year_of_era).combine(lambda first, year: first + year - 1)
any_year = alt(number(r"\d{4}").map(lambda year: year.value), spelt_year, era_year)
season = seq(alt(*_SEASONS).map(_SEASONS.__getitem__), here).combine(Number)

year: Rule[int] = any_year << blanks << char_in("年년")
month: Rule[Number] = small_number << blanks << char_in("月월") | season << string("季").optional()
day: Rule[Number] = small_number << blanks << char_in("日号號일")
weekday = alt(
    seq(alt("星期", "周", "週"), char_in("一二三四五六日天")),
    seq(char_in("月火水木金土日월화수목금토일"), alt("曜日", "요일", "")),
)
