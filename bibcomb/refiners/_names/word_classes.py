"""The class of each word of a name, as one letter, for the grammars of the forgiving refiner.

U  Venn     capitalised           I  A.  T.R  initials with a dot
P  Van      capitalised particle  A  A   J-P  initials without one
l  vanden   lower case            V  V        an initial, or a Roman numeral
p  van      a well-known particle C  JA       capitals that spell no word
y  y        links family names    W  LI       capitals that may be a word
N  محمد     without case          a  a.       the initial A, as Mendeley writes it
B  {NASA}   a group in braces     S  Jr.      a suffix (s if in lower case)
E  Inc.     ends a company's name D  MD       a degree, or initials (M with dots)
H  花子     Chinese characters    d  MA       initials, or a degree after another
F  林海潮   a whole name in them  f  林海     a whole name, or half of one
h  林       a family name in them
"""

import re
from functools import lru_cache

from bibcomb.refiners._names.capitals import could_be_initials, could_be_word
from bibcomb.refiners._names.forms import COMMA, REMEMBERED_WORDS
from bibcomb.refiners._names.lists import unwrapped
from bibcomb.refiners._names.words import COMMAS, SUFFIXES, Case, case_of, is_initials

_WORDS_OF_CLASS = {
    "P": "Da Dal De Del Della Den Der Di Dos Du El La Le Mac Mc Saint San St. Ten Ter Van Von",
    "p": "af al bin da das de del della den der di do dos du el ibn la le ten ter van von zu",
    "y": "y e i",
    "V": "I V X",
    "a": "a.",
    "E": "Inc Inc. Ltd Ltd. Corp Corp. LLC LLC. GmbH GmbH.",
    "D": "MD MPH MBA DDS DVM RN",
    "M": "M.D. M.D M.P.H. M.B.A. D.D.S. D.V.M. R.N.",
    "d": "BA BS DO JD MA MS MHS MSN MSW",
    COMMA: " ".join(COMMAS),
}
_CLASSES = {word: letter for letter, words in _WORDS_OF_CLASS.items() for word in words.split()}
_CLASSES |= {
    word + dot: "s" if word[0].islower() else "S" for word in SUFFIXES for dot in ("", ".")
}

_HAN = "々\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
_HAN_OR_HANGUL = re.compile(f"([{_HAN}]+|[\uac00-\ud7a3]+)[.。]?")
# The most frequent Chinese family names, simplified and traditional, and the Korean ones.
_FAMILY_CHARACTERS = frozenset(
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林罗高郑梁谢宋唐许韩邓冯曹彭曾肖田董潘袁蔡蒋余于杜叶程魏苏吕丁任卢"
    "姚沈钟姜崔谭陆范汪廖石金韦贾夏付傅方邹熊白孟秦邱侯江尹薛闫段雷龙黎史陶贺毛郝顾龚邵万覃武钱戴严莫孔常汤"
    "張劉陳楊黃趙吳孫馬羅鄭謝許韓鄧馮蕭蔣葉蘇呂盧鍾譚陸賈鄒賀顧龔錢嚴湯賴洪莊"
    "김이박최정강조윤장임한오서신권황안송류홍"
)
# Japanese family names such as 高橋 and 佐々木 mostly end with one of these characters.
_JAPANESE_ENDINGS = frozenset("田川木野山井原村島谷沢澤寺宮保嵐部間屋林瀬橋中子本崎藤口辺場石")
_ALSO_JAPANESE = frozenset("高田石金白江熊武林馬")  # family characters that start such names too


@lru_cache(REMEMBERED_WORDS)
def class_of(word: str) -> str:
    if listed := _CLASSES.get(word):
        return listed
    if len(word) > 1 and word.isalpha() and word.istitle() and word[0] not in "ʻʿ":
        return "U"
    if is_initials(word.removeprefix("-")):  # ADS writes `J. -P.`
        return "I" if "." in word else "A"
    if could_be_initials(capitals := word.removesuffix(".")):  # the dot may end the list
        return "W" if could_be_word(capitals) else "C"
    match case_of(word):
        case Case.UPPER:
            return "U"
        case Case.LOWER:
            return "l"
    if found := _HAN_OR_HANGUL.fullmatch(word):
        return _class_of_characters(found[1])
    return "N" if unwrapped(word) == word else "B"


def _class_of_characters(word: str) -> str:
    ends_as_japanese = len(word) in (2, 3) and word[-1] in _JAPANESE_ENDINGS
    if word[0] in _FAMILY_CHARACTERS and not (ends_as_japanese and word[0] in _ALSO_JAPANESE):
        return {1: "h", 2: "f"}.get(len(word), "F")
    return "H" if len(word) < 3 or ends_as_japanese else "F"
