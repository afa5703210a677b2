"""Telling a whole Chinese, Japanese or Korean name (`林海潮`) from a part of one (`山田`)."""

import unicodedata
from itertools import takewhile

# The most frequent Chinese family names, simplified and traditional, and the Korean ones.
_FAMILY_CHARACTERS = frozenset(
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林罗高郑梁谢宋唐许韩邓冯曹彭曾肖田董潘袁蔡蒋余于杜叶程魏苏吕丁任卢"
    "姚沈钟姜崔谭陆范汪廖石金韦贾夏付傅方邹熊白孟秦邱侯江尹薛闫段雷龙黎史陶贺毛郝顾龚邵万覃武钱戴严莫孔常汤"
    "向温康施樊葛邢齐易乔伍庞颜倪庄聂鲁岳翟殷詹申欧耿关兰焦俞柳甘祝包宁尚符舒阮柯纪梅童凌毕单季裴霍涂苗盛曲"
    "翁冉骆蓝游辛靳柴鲍喻祁蒲滕屈饶牟艾尤穆卓缪项麦褚娄窦戚岑党费卜冷晏卫柏瞿桂佟臧闵邬卞姬仇栾隋刁巫寇甄赖洪萧"
    "張劉陳楊黃趙吳孫馬羅鄭謝許韓鄧馮蕭蔣葉蘇呂盧鍾譚陸賈鄒賀顧龔錢嚴湯賴莊顏歐簡"
    "김이박최정강조윤장임한오서신권황안송류홍"
)
_TWO_CHARACTER_FAMILIES = (
    "欧阳 歐陽 司马 司馬 诸葛 諸葛 上官 夏侯 皇甫 东方 令狐 慕容 司徒 申屠 尉迟"
)
# Japanese family names such as 高橋 and 佐々木 mostly end with one of these characters.
_JAPANESE_ENDINGS = frozenset(
    "田川木野山井原村島谷沢澤寺宮保嵐部間屋林瀬橋中子本崎藤口辺場石浜坂松岡"
)
_ALSO_JAPANESE = frozenset(
    "高田石金白江熊武林馬向柳梅柴柏桂甘蒲常夏黄"
)  # they start such names too


def _is_of(char: str, *scripts: str) -> bool:
    return unicodedata.name(char, "").startswith(scripts)


def _is_han_or_hangul(char: str) -> bool:
    return char == "々" or _is_of(char, "CJK", "HANGUL SYLLABLE")


def east_asian_class(word: str) -> str | None:
    """`F` for a whole name, `f` for a likely one, `h` for a family name, `H` for any other part.

    None if the word is in another script. Katakana alone spells foreign names, so it is one.
    """
    word = word.rstrip(".。")
    start = "".join(takewhile(_is_han_or_hangul, word))
    if start != word or not word:
        if word and not (start or _is_of(word[0], "HIRAGANA")):
            return None
        # A given name in kana follows the family name. A dot joins the parts of a foreign name.
        is_whole = "·" in word or (len(start) > 1 and _is_of(word[len(start)], "HIRAGANA"))
        return "F" if is_whole else "H" if word.isalpha() else None
    if word in _TWO_CHARACTER_FAMILIES.split():
        return "h"
    ends_as_japanese = len(word) in (2, 3) and word[-1] in _JAPANESE_ENDINGS
    if word[0] in _FAMILY_CHARACTERS and not (ends_as_japanese and word[0] in _ALSO_JAPANESE):
        return {1: "h", 2: "f"}.get(len(word), "F")
    return "H" if len(word) < 3 or ends_as_japanese else "F"
